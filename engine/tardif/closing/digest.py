"""The form of a fingerprint. Users file it with their figures, so it must never change."""

import hashlib
from collections.abc import Iterable


def digest(lines: Iterable[str]) -> str:
    """Sixteen digits in four groups. The order of the lines plays no part."""
    digits = hashlib.sha256("\n".join(sorted(lines)).encode("utf-8", "replace")).hexdigest()
    return "-".join(digits[k : k + 4] for k in range(0, 16, 4))
