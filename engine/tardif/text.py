"""Comparing words as users type them."""

import re
import unicodedata


def fold(text: str) -> str:
    """Lower case, without accents, with single plain spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(text.casefold().split())


def squeezed(text: str) -> str:
    """As `fold`, and without spaces, hyphens or underscores."""
    return re.sub(r"[ _-]", "", fold(text))
