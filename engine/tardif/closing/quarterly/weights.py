"""Which methods give each origin its ultimate, and with what weights."""

from collections.abc import Mapping, Sequence

import numpy as np

from tardif.closing.quarterly.decision import Decision
from tardif.closing.quarterly.estimates import BY_FORMULA, Estimates, Way
from tardif.closing.quarterly.items import BASES
from tardif.closing.quarterly.rules import Rank
from tardif.closing.quarterly.wording import AT_CASE, EXPECTED
from tardif.errors import InputError
from tardif.notes import Note, Place, info, warning
from tardif.numerics.arrays import Bools, Floats

#: By method, its weight in each origin.
WeightsByWay = Mapping[Way, Floats]

#: Weights typed as 0.333333 three times do add up.
_ROUNDING = 1e-5


def weights_of(estimates: Estimates, notes: list[Note]) -> WeightsByWay:
    """With no row, the chain ladder. A prior row and an event stand at their case reserves."""
    position, rules = estimates.position, estimates.rules
    basis = rules.word("basis", "paid")
    usual = AT_CASE if position.data.part_of is not None else "chain_ladder"
    has_ratio = {own: ~np.isnan(estimates.typed_ratios(own)) for own in BASES}
    weights: dict[Way, Floats] = {}
    candidates = rules.candidates(position, "weight")
    for alike in _weighed_alike(
        candidates, position.is_prior, position.is_part, *has_ratio.values()
    ):
        i = alike[0]
        chosen = narrowest_weights(candidates[i], basis, position.origins[i])
        if position.is_prior[i]:
            chosen = {Way(basis, AT_CASE): 1.0}
        elif position.is_part[i] and (chosen or usual != AT_CASE):
            chosen = _for_part_year(chosen, basis, estimates, notes)
        for way, weight in (chosen or {Way(basis, usual): 1.0}).items():
            # As in LR_RESERVE, a loss ratio that is given replaces the one that it would find.
            finds_ratio = way.method.startswith("lr_") and "counts" not in way.method
            taken = Way(way.basis, EXPECTED) if finds_ratio and has_ratio[way.basis][i] else way
            weights.setdefault(taken, np.zeros(len(position.origins)))[alike] += weight
    return weights


def _weighed_alike(
    candidates: Sequence[Sequence[tuple[Rank, Decision]]], *traits: Bools
) -> list[list[int]]:
    """The origins, in groups that have the same rows and the same traits."""
    groups: dict[object, list[int]] = {}
    for i, own in enumerate(zip(*(trait.tolist() for trait in traits), strict=True)):
        rows = tuple(id(row) for _, row in candidates[i])
        groups.setdefault((rows, own), []).append(i)
    return list(groups.values())


def narrowest_weights(
    rows: Sequence[tuple[Rank, Decision]], basis: str, origin: object
) -> dict[Way, float]:
    """From an origin's narrowest rows, one a basis. Empty if it has none."""
    if not rows:
        return {}
    best = max(place[:-1] for place, _ in rows)
    by_basis: dict[str, Decision] = {}
    for place, row in rows:
        if place[:-1] == best and by_basis.setdefault(row.basis or basis, row) is not row:
            other = by_basis[row.basis or basis]
            raise InputError(f"{other} and {row} both weigh origin {origin}. Keep one.")
    weights = {
        Way(own_basis, method): weight
        for own_basis, row in by_basis.items()
        for method, weight in (row.value if isinstance(row.value, tuple) else ())
    }
    total = sum(weights.values())
    if abs(total - 1) > _ROUNDING:
        sources = " and ".join(row.source for row in by_basis.values() if row.source)
        raise InputError(
            f"The weights of origin {origin} add up to {total:g}, not to 1. Mend "
            f"{sources or 'them'}."
        )
    return {way: weight / total for way, weight in weights.items() if weight}


def _for_part_year(
    chosen: dict[Way, float], basis: str, estimates: Estimates, notes: list[Note]
) -> dict[Way, float]:
    """By default Bornhuetter-Ferguson, on Cape Cod's ratio if it has no other."""
    position = estimates.position
    origin, place = position.origins[-1], Place(origins=position.origins[-1:])
    has_premium = not np.isnan(estimates.premium[-1])
    weights: dict[Way, float] = {}
    for way, weight in (chosen or {Way(basis, ""): 1.0}).items():
        method = way.method
        has_prior = not np.isnan(estimates.typed_expected(way.basis)[-1])
        if not method or (method not in BY_FORMULA and not position.is_on_diagonal):
            method = "bf" if has_premium or has_prior else "chain_ladder"
            if method == "bf":
                message = f"Origin {origin} is a part year, so it takes Bornhuetter-Ferguson."
                notes.append(info("part_year_bf", message, place))
        if method in ("bf", "benktander") and has_premium and not has_prior:
            method = "cape_cod"
            message = f"Origin {origin} has no loss ratio, so it takes Cape Cod's."
            notes.append(info("part_year_cape_cod", message, place))
        taken = Way(way.basis, method)
        weights[taken] = weights.get(taken, 0.0) + weight
    if any(way.method == "chain_ladder" for way in weights) and not position.underwriting:
        mend = "Weigh it on bf" if has_premium else "Give its premium earned to date"
        message = (
            f"origin {origin} is {position.ages[-1]} months old and takes the chain ladder, which "
            f"rests on very little. The reserve is that of its accidents to date. {mend}."
        )
        notes.append(warning("part_year_chain_ladder", message, place))
    return weights
