"""Salvage or claim expenses, as a ratio to the claims paid that is developed to ultimate.

See Friedland, "Estimating unpaid claims using basic techniques", chapters 14 and 16.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tardif.errors import InputError, NoSolutionError, require_choice
from tardif.frames import Columns, Result
from tardif.notes import Note, info, warning, warnings_among, warns, within
from tardif.numerics.arrays import Floats, frozen, ratio, times
from tardif.reserving.chain_ladder import chain_ladder
from tardif.reserving.claim_counts import beside, typed_by_origin
from tardif.reserving.column_means import column_means
from tardif.reserving.factors import Selection, estimate_factors, link_weights
from tardif.reserving.projection import Projection, require_development
from tardif.reserving.spreading import at_ultimate
from tardif.triangles.triangle import Triangle, TriangleLike, as_triangle

STEPS = ("factors", "additive")
#: A typed ratio is doubted beyond this multiple of the developed one.
_FAR = 10


@dataclass(frozen=True, eq=False, repr=False)
class DevelopedRatios(Result):
    """The ratio of some amounts to the claims paid. NaN stands where the data gives none."""

    amounts: Triangle
    paid: Triangle
    #: "factors" or "additive": whether `links` and `to_ultimate` multiply a ratio or add to it.
    steps: str
    #: By origin and age.
    ratios: Floats
    #: By link, then by age. There is no tail.
    links: Floats
    to_ultimate: Floats
    #: By origin.
    latest: Floats
    ultimate: Floats
    notes: tuple[Note, ...]

    def _columns(self) -> Columns:
        return {"origin": self.amounts.origins, "latest": self.latest, "ultimate": self.ultimate}


@warns
def developed_ratios(
    amounts: TriangleLike,
    paid: TriangleLike,
    selection: Selection | None = None,
    steps: str = "factors",
) -> DevelopedRatios:
    """With R = amounts / paid, R[j+1] = f[j] R[j] by `factors`, or R[j] + d[j] if `additive`.

    f is the chain ladder's factor on R, and d the average of R[j+1] - R[j]. The `volume` average
    weights each such step by the claims paid at its end.
    """
    require_choice("steps", steps, STEPS)
    own = as_triangle(amounts)
    require_development(own)
    selection = selection or Selection()
    notes = list(own.notes)
    claims = beside(own, paid, "paid", notes)
    if own.latest.sum() < 0:
        raise InputError("The amounts add up to less than zero. Give salvage as positive amounts.")
    if own.latest.sum() > claims.latest.sum():
        message = "the amounts exceed the claims paid. Check that the claims come second."
        notes.append(warning("amounts_exceed_claims", message))
    ratios = ratio(own.values, claims.values)
    latest = ratio(own.latest, claims.latest)

    if steps == "factors":
        estimate = estimate_factors(own.with_values(ratios), selection)
        notes += estimate.notes
        links = estimate.values
        to_ultimate = np.cumprod(np.append(links, 1.0)[::-1])[::-1]
        ultimate = times(latest, to_ultimate[own.latest_age])
    else:
        volumes = claims.values[:, 1:]
        weights = link_weights(own, selection, notes)
        links = column_means(own, np.diff(ratios, axis=1) * volumes, volumes, weights, selection)
        to_ultimate = np.cumsum(np.append(links, 0.0)[::-1])[::-1]
        ultimate = latest + to_ultimate[own.latest_age]
    return DevelopedRatios(
        own,
        claims,
        steps,
        frozen(ratios),
        frozen(links),
        frozen(to_ultimate),
        frozen(latest),
        frozen(ultimate),
        tuple(notes),
    )


@warns
def ratio_to_paid(
    developed: DevelopedRatios,
    ultimate_claims: ArrayLike | None = None,
    ratios: ArrayLike | None = None,
) -> Projection:
    """Ultimate = the ultimate ratio * the ultimate claims. The reserve is what is still to come.

    `ultimate_claims` and `ratios` are by origin. A NaN keeps the estimate, which for the claims is
    the plain chain ladder on paid. The parameters are `latest_ratio`, `developed_ratio`,
    `selected_ratio` and `ultimate_claims` by origin, `links`, `to_ultimate`, and the grid `ratios`.
    """
    own, notes = developed.amounts, list(developed.notes)
    claims = _ultimate_claims(developed.paid, ultimate_claims, notes)
    typed = typed_by_origin(own, ratios, "ratios", notes)
    highest = np.fmax.reduce(developed.ultimate)
    if (percentages := (typed > 1) & (typed > _FAR * highest)).any():
        raise InputError(
            f"ratios: that of origin {own.origins_where(percentages)} is far above the triangle's, "
            f"which reach {highest:.4g}. Write 35% as 0.35."
        )
    selected = np.where(np.isnan(typed), developed.ultimate, typed)
    ultimate = times(claims, selected)
    if (unknown := np.isnan(ultimate)).any():
        raise NoSolutionError(
            f"Origin {own.origins_where(unknown)} has no ratio to develop: no claim is paid, or a "
            "link has no average. Give its ratio in ratios, or try steps=additive."
        )
    if (idle := np.isnan(typed) & (selected == 0) & (claims != 0) & own.future[:, -1]).any():
        message = (
            f"the ratio of origin {own.origins_where(idle)} stands at zero, so nothing is "
            "expected. Give its ratio, or use steps=additive."
        )
        notes.append(warning("ratio_at_zero", message, own.where(idle)))
    parameters = {
        "ratios": developed.ratios,
        "links": developed.links,
        "to_ultimate": developed.to_ultimate,
        "latest_ratio": developed.latest,
        "developed_ratio": developed.ultimate,
        "selected_ratio": selected,
        "ultimate_claims": claims,
    }
    return at_ultimate(own, ultimate, parameters, notes)


def _ultimate_claims(paid: Triangle, given: ArrayLike | None, notes: list[Note]) -> Floats:
    typed = typed_by_origin(paid, given, "ultimate_claims", notes)
    if (short := typed < 0.5 * paid.latest).any():
        message = (
            f"the ultimate claims of origin {paid.origins_where(short)} are less than half of "
            "what is paid. Give ultimates and not reserves, in the triangle's unit."
        )
        notes.append(warning("ultimate_below_paid", message, paid.where(short)))
    estimated = np.isnan(typed)
    if not estimated.any():
        return typed
    try:
        ladder = chain_ladder(paid)
    except NoSolutionError as error:
        raise NoSolutionError(f"paid: {error} Or give ultimate_claims.") from None
    notes += within("paid", [n for n in warnings_among(ladder.notes) if n not in paid.notes])
    message = (
        f"The ultimate claims of origin {paid.origins_where(estimated)} are those of the "
        "volume-weighted chain ladder on paid, with no tail."
    )
    notes.append(info("claims_by_chain_ladder", message, paid.where(estimated)))
    return np.where(estimated, ladder.ultimate, typed)
