"""The reserve for unallocated claims handling expenses (ULAE; frais de gestion des sinistres).

A ratio W of expenses to claims is applied to the handling still to do. The formulas follow
secondary sources, such as the slides of Conger and Nolibos on estimating ULAE liabilities (2005),
and not the original papers. The claims are gross of reinsurance.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tardif.errors import InputError, NoSolutionError, require_choice
from tardif.frames import Columns, Result, items
from tardif.notes import Note, info, warning, warns
from tardif.numerics.arrays import Floats

METHODS = ("classical", "kittel", "generalised")
#: Of the generalised reserve: W (U - B), W U - M, and M (U / B - 1).
FORMS = ("bf", "expected", "development")
#: Half of the work falls when a claim is reported, and half as it is paid.
CLASSICAL_WEIGHTS = (0.5, 0.5, 0.0)
#: A higher ratio gets a warning.
_HIGH_RATIO = 0.5


@dataclass(frozen=True)
class UlaeSettings:
    method: str = "classical"
    #: W, in place of the estimate.
    ratio: float | None = None
    #: The part of the IBNR that is for claims not yet reported. By default it is all of it.
    unreported: float | None = None
    #: For kittel, where the incurred claims are not given: case reserves plus IBNR at the start
    #: of the first year.
    opening: float | None = None
    #: For generalised: the shares of the work that go to opening, paying and closing a claim.
    weights: Sequence[float] = CLASSICAL_WEIGHTS
    #: For generalised: the ultimate cost of the claims closed to date.
    closed_cost: float | None = None
    form: str = "bf"

    def __post_init__(self) -> None:
        require_choice("method", self.method, METHODS)
        require_choice("form", self.form, FORMS)
        if self.ratio is not None and not 0 <= self.ratio <= 1:
            raise InputError(f"ratio is a share from 0 to 1, such as 0.08, not {self.ratio:g}.")


@dataclass(frozen=True, eq=False, repr=False)
class UlaeReserve(Result):
    method: str
    #: M, the expenses paid, and the claims that they are set against.
    expenses: float
    base: float
    #: W, typed or M over the base.
    ratio: float
    case_reserve: float
    ibnr: float
    unreported: float
    reserve: float
    notes: tuple[Note, ...]

    @property
    def figures(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "notes"}

    def _columns(self) -> Columns:
        return items(**self.figures)


def ulae_ratio(expenses: ArrayLike, paid: ArrayLike, incurred: ArrayLike | None = None) -> float:
    """W = sum(expenses) / sum(claims paid), over the calendar years given.

    With the claims `incurred` in those years, which include the change in IBNR, it is Kittel's:
    the claims are the mean of paid and incurred.
    """
    years = _yearly(expenses, "expenses")
    claims = _yearly(paid, "paid", len(years)).sum()
    if incurred is not None:
        claims = (claims + _yearly(incurred, "incurred", len(years)).sum()) / 2
    return _ratio(float(years.sum()), float(claims))


def ulae_reserve(
    ratio: ArrayLike, case: ArrayLike, ibnr: ArrayLike, unreported: ArrayLike | None = None
) -> Floats:
    """W (Y + (case + IBNR - Y) / 2): half of the work on a reported claim is already done.

    Y is the `unreported` part of the IBNR, by default all of it. The arguments broadcast.
    """
    outstanding = np.add(case, ibnr, dtype=np.float64)
    unopened = np.asarray(ibnr if unreported is None else unreported, np.float64)
    return np.asarray(np.multiply(ratio, unopened + (outstanding - unopened) / 2))


@warns
def ulae(
    expenses: ArrayLike,
    paid: ArrayLike,
    case_reserve: float,
    ibnr: float,
    settings: UlaeSettings | None = None,
    incurred: ArrayLike | None = None,
) -> UlaeReserve:
    """The reserve, from the expenses and the claims paid in each calendar year.

    `classical` and `kittel` are `ulae_reserve` at the ratio of `ulae_ratio`. Without `incurred`,
    Kittel's incurred claims are those paid, plus today's reserves, less the `opening` ones.

    `generalised` takes the amounts of every year since the first origin. With U the ultimate
    claims, M the expenses paid and u the `weights`, the base is

        B = u1 (U - unreported) + u2 paid + u3 closed_cost

    and W = M / B. The reserve has three `FORMS`, which agree unless W is typed.
    """
    settings = settings or UlaeSettings()
    by_year = _yearly(expenses, "expenses")
    spent, claims_paid = float(by_year.sum()), float(_yearly(paid, "paid", len(by_year)).sum())
    outstanding = case_reserve + ibnr
    unreported = ibnr if settings.unreported is None else settings.unreported
    notes = _checked_reserves(case_reserve, ibnr, settings.unreported)
    ultimate = claims_paid + outstanding

    if settings.method == "classical":
        base = claims_paid
    elif settings.method == "generalised":
        base = _generalised_base(claims_paid, ultimate - unreported, settings)
        message = (
            f"The ultimate claims are {ultimate:.6g}: the claims paid plus the reserves. The "
            "expenses and the payments must cover the same origins, from their start."
        )
        notes.append(info("ulae_since_start", message))
    elif incurred is not None:
        base = (claims_paid + float(_yearly(incurred, "incurred", len(by_year)).sum())) / 2
    else:
        base = (claims_paid + ultimate - (settings.opening or 0.0)) / 2
        if settings.opening is None and settings.ratio is None:
            notes.append(_NO_OPENING)

    ratio = _ratio(spent, base) if settings.ratio is None else settings.ratio
    if settings.method == "generalised":
        reserve = _generalised_reserve(ratio, ultimate, base, spent, settings.form)
    else:
        reserve = float(ulae_reserve(ratio, case_reserve, ibnr, unreported))
    found = f"{spent:.6g} of expenses over {base:.6g} of claims"
    how = found if settings.ratio is None else f"yours, where there are {found}"
    notes.append(info("ulae_ratio", f"The ratio is {ratio:.4%}: {how}."))
    notes += _doubts(ratio, reserve)
    return UlaeReserve(
        settings.method, spent, base, ratio, case_reserve, ibnr, unreported, reserve, tuple(notes)
    )


_NO_OPENING = warning(
    "ulae_no_opening",
    "the incurred claims are taken as the payments plus today's reserves, which holds only if the "
    "years go back to the start of the business. If they do, write opening=0. If not, give the "
    "reserves at the start of the first year as opening, or give `incurred`.",
)


def _generalised_base(paid: float, reported_cost: float, settings: UlaeSettings) -> float:
    weights = np.asarray(settings.weights, np.float64)
    if weights.shape != (3,) or not (weights >= 0).all() or abs(weights.sum() - 1) > 1e-9:
        raise InputError(
            "weights takes three shares that add up to 1, for opening, paying and closing a "
            "claim, such as 0.6|0.3|0.1."
        )
    if weights[2] and settings.closed_cost is None:
        raise InputError(
            "The third weight needs closed_cost, the ultimate cost of the claims closed to date."
        )
    closed_cost = settings.closed_cost or 0.0
    if weights[2] and not 0 <= closed_cost <= reported_cost:
        raise InputError(
            f"closed_cost is {closed_cost:g}, but all the claims reported cost {reported_cost:g}. "
            "Give it in the unit of the claims, and the payments of every year."
        )
    return float(weights @ [reported_cost, paid, closed_cost])


def _generalised_reserve(
    ratio: float, ultimate: float, base: float, spent: float, form: str
) -> float:
    if form == "expected":
        return ratio * ultimate - spent
    if form == "development":
        return _ratio(spent, base) * (ultimate - base)
    return ratio * (ultimate - base)


def _yearly(given: ArrayLike, name: str, count: int | None = None) -> Floats:
    values = np.atleast_1d(np.asarray(given, np.float64))
    if values.ndim != 1 or not values.size or not np.isfinite(values).all():
        raise InputError(f"{name}: give one amount for each calendar year, none blank.")
    if count not in (None, len(values)):
        raise InputError(
            f"{name}: it has {len(values)} amounts, and expenses has {count}. Give the same years."
        )
    return values


def _ratio(expenses: float, claims: float) -> float:
    if expenses < 0:
        raise InputError("expenses: they add up to less than zero. Give them as positive amounts.")
    if claims <= 0:
        raise NoSolutionError(
            f"The claims add up to {claims:g}, so the expenses have no ratio to them. Choose other "
            "years, or give the ratio."
        )
    return expenses / claims


def _checked_reserves(case_reserve: float, ibnr: float, unreported: float | None) -> list[Note]:
    if not np.isfinite([case_reserve, ibnr]).all():
        raise InputError("case_reserve and ibnr each need an amount.")
    if unreported is not None and not 0 <= unreported <= max(case_reserve + ibnr, 0):
        raise InputError(
            f"The unreported claims cost {unreported:g}, which is not between 0 and the whole "
            f"reserve of {case_reserve + ibnr:g}. Give an amount in the unit of the reserves."
        )
    notes = []
    if case_reserve < 0:
        message = "the case reserves are negative. Check their sign."
        notes.append(warning("ulae_negative_case", message))
    if unreported is None and ibnr < 0:
        message = (
            "the IBNR is negative, and is taken for the cost of the claims not yet reported. Give "
            "that cost as unreported, if only as 0."
        )
        notes.append(warning("ulae_negative_ibnr", message))
    return notes


def _doubts(ratio: float, reserve: float) -> list[Note]:
    notes = []
    if ratio > _HIGH_RATIO:
        message = (
            f"the expenses are {ratio:.0%} of the claims. Check that both are in one unit, and "
            "that the expenses come first."
        )
        notes.append(warning("ulae_ratio_high", message))
    if reserve < 0:
        notes.append(warning("ulae_negative", "the reserve for expenses is negative."))
    return notes
