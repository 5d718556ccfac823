"""From a segment's last closing to today's, origin by origin, gross and ceded."""

from collections.abc import Sequence
from dataclasses import fields
from typing import NamedTuple

import numpy as np

from tardif.closing.quarterly.ceded import as_ceded, known_amounts
from tardif.closing.quarterly.closed_segment import ClosedSegment
from tardif.closing.quarterly.estimates import Estimate
from tardif.closing.quarterly.frozen import frozen
from tardif.closing.quarterly.items import BASES
from tardif.closing.quarterly.position import Position
from tardif.closing.quarterly.reserves import Reserves, Selected
from tardif.closing.quarterly.signed import SignedSegment, SignedView
from tardif.closing.quarterly.steps import Emergence, Movement, Steps
from tardif.closing.quarterly.treaties import Treaties
from tardif.errors import InputError
from tardif.notes import Label
from tardif.numerics.arrays import Bools, Floats, Ints, times
from tardif.outcomes import attempt

GONE = -1


class _Stages(NamedTuple):
    """UA, UB and N, by origin of today."""

    frozen: Floats
    reweighted: Floats
    earned: Floats


class _Source(NamedTuple):
    """A segment of the last closing. A merged one has several."""

    then: SignedSegment
    #: Today's place of each of its origins, or `GONE`.
    rows: Ints

    def laid(self, values: Floats, count: int) -> Floats:
        """Its values by origin of today, with 0 for the new ones."""
        kept = self.rows != GONE
        return np.bincount(self.rows[kept], values[kept], count).astype(np.float64)


def places_today(then: SignedSegment, now: Position) -> Ints:
    """An origin older than today's first has joined the prior row, if there is one."""
    if then.span != now.span:
        raise InputError("The last closing has origins of another length. Group both alike.")
    place = {start: i for i, start in enumerate(now.starts.tolist()) if not now.is_prior[i]}
    rows = np.array([place.get(start, GONE) for start in then.starts.tolist()])
    is_older = then.starts < now.data.starts[0]
    is_older[0] |= then.has_prior
    return np.where(is_older, 0 if now.is_prior[0] else GONE, rows)


def movement(now: ClosedSegment | None, last: Sequence[SignedSegment], date: int) -> Movement:
    """`date` is that of the last closing. `now` is None for a segment that is closed and gone."""
    if now is None:
        sources = [_Source(then, np.full(len(then.origins), GONE)) for then in last]
        return _with_gone(_nothing(), sources)
    position, count = now.position, len(now.position.origins)
    sources = [_Source(then, places_today(then, position)) for then in last]
    is_new = np.ones(count, bool)
    for source in sources:
        is_new[source.rows[source.rows != GONE]] = False
    is_new &= ~position.is_prior | (not sources)

    months = position.date - date
    views = [source.then.gross for source in sources]
    gross, expected = _stages(now.gross, sources, views, months)
    ceded = _ceded_stages(now, sources, gross, months)
    gross_then, ceded_then = (_summed(sources, view, count) for view in ("gross", "ceded"))
    emergence = {}
    for basis in BASES:
        actual = getattr(now.gross.reserves, basis) - getattr(gross_then, basis)
        emergence[basis] = Emergence(*np.where(is_new, np.nan, [expected[basis], actual]))
    found = Movement(
        position.origins,
        position.starts.astype(np.float64),
        is_new,
        _steps(now.gross.reserves, gross_then, gross, is_new, position.at("paid", date)),
        _steps(now.ceded.reserves, ceded_then, ceded, is_new, position.at("ceded_paid", date)),
        emergence,
        gross_then.selected - gross_then.paid,
    )
    return _with_gone(found, sources)


def _summed(sources: Sequence[_Source], view: str, count: int) -> Reserves:
    totals = np.zeros((len(fields(Reserves)), count))
    for source in sources:
        reserves = source.then.reserves(view)
        totals += [source.laid(getattr(reserves, field.name), count) for field in fields(Reserves)]
    return Reserves(*totals)


def _stages(
    now: Selected, sources: Sequence[_Source], views: Sequence[SignedView], months: int
) -> tuple[_Stages, dict[str, Floats]]:
    """With what was expected on each basis."""
    position, selected = now.position, now.reserves.selected
    count = len(selected)
    on_frozen, earned, still_to_pay = np.zeros((3, count))
    expected = {basis: np.zeros(count) for basis in BASES}
    for source, view in zip(sources, views, strict=True):
        found = frozen(source.then, view, position, source.rows, months)
        on_frozen += source.laid(found.ultimate, count)
        earned += source.laid(found.earned, count)
        for basis in BASES:
            expected[basis] += source.laid(found.expected[basis], count)
        run_off = view.reserves.paid + np.nan_to_num(found.expected["paid"])
        still_to_pay += source.laid(view.reserves.selected + found.earned - run_off, count)
    if len(sources) == 1:
        reweighted = _on_weights_of_then(now, sources[0], views[0])
    else:  # merged: the frozen methods cannot be applied to amounts that are no longer apart
        on_frozen, reweighted = now.reserves.paid + still_to_pay, selected
    on_frozen, reweighted = np.where(position.is_prior, selected, [on_frozen, reweighted])
    return _Stages(on_frozen, reweighted, earned), expected


def _on_weights_of_then(now: Selected, source: _Source, view: SignedView) -> Floats:
    """Today's selection stands in where one of those methods no longer runs."""
    count = len(now.position.origins)
    ultimate = np.zeros(count)
    for way, weight in view.weights.items():
        estimate = attempt(now.estimates.of, way)
        own = estimate.ultimate if isinstance(estimate, Estimate) else np.full(count, np.nan)
        ultimate += times(source.laid(weight, count), own)
    return np.where(np.isnan(ultimate), now.reserves.selected, ultimate)


def _ceded_stages(
    now: ClosedSegment, sources: Sequence[_Source], gross: _Stages, months: int
) -> _Stages:
    count, ceded = len(gross.frozen), now.ceded
    known = known_amounts(now.gross.reserves, ceded.reserves)
    ceded_known = known_amounts(ceded.reserves, ceded.reserves)
    treaties = _treaties_then(sources[0], ceded.treaties) if len(sources) == 1 else ceded.treaties

    views = [source.then.projected for source in sources if source.then.projected]
    view = ceded.projected.estimates.rules.view if ceded.projected else ""
    is_projected_alike = len(views) == len(sources) and all(own.view == view for own in views)
    if ceded.projected and is_projected_alike:
        own, _ = _stages(ceded.projected, sources, views, months)
        found = _Stages(*(as_ceded(a, b, view) for a, b in zip(own, gross, strict=True)))
    else:
        unmoved = _summed(sources, "ceded", count).selected
        found = _Stages(unmoved, unmoved, np.zeros(count))
    is_same_kind = np.isnan(treaties.share) == np.isnan(ceded.treaties.share)
    on_todays_terms = ceded.treaties.ceded(gross.reweighted, known, ceded_known, found.reweighted)
    on_old_terms = treaties.ceded(gross.reweighted, known, ceded_known, found.reweighted)
    last, nothing = _summed(sources, "gross", count).selected, np.zeros(count)
    with_earned = treaties.ceded(last + gross.earned, known, ceded_known, found.earned)
    return _Stages(
        treaties.ceded(gross.frozen, known, ceded_known, found.frozen),
        np.where(is_same_kind, on_todays_terms, on_old_terms),
        with_earned - treaties.ceded(last, known, ceded_known, nothing),
    )


def _treaties_then(source: _Source, today: Treaties) -> Treaties:
    """By origin of today. A new one has today's."""
    kept = source.rows != GONE
    terms = []
    for field in fields(Treaties):
        values = getattr(today, field.name).copy()
        values[source.rows[kept]] = getattr(source.then.treaties, field.name)[kept]
        terms.append(values)
    return Treaties(*terms)


def _steps(
    now: Reserves, then: Reserves, stages: _Stages, is_new: Bools, paid_by_then: Floats
) -> Steps:
    def of_old(amounts: Floats) -> Floats:
        return np.where(is_new, 0.0, amounts)

    return Steps(
        opening=then.reserve,
        payments=then.paid - now.paid,
        experience=of_old(stages.frozen - then.selected - stages.earned),
        new_origins=np.where(is_new, now.selected, stages.earned),
        assumptions=of_old(stages.reweighted - stages.frozen),
        method=of_old(now.selected - stages.reweighted),
        manual=now.manual - then.manual,
        closing=now.reserve,
        restated=np.nan_to_num(then.paid - paid_by_then),
    )


def _nothing() -> Movement:
    none = np.empty(0)
    steps = Steps(*[none] * len(fields(Steps)))
    emergence = {basis: Emergence(none, none) for basis in BASES}
    return Movement((), none, np.empty(0, bool), steps, steps, emergence, none)


def _with_gone(found: Movement, sources: Sequence[_Source]) -> Movement:
    """An origin that is gone pays nothing more, so its reserve is released."""
    for source in sources:
        gone = source.rows == GONE
        if not gone.any():
            continue
        labels: list[Label] = [source.then.origins[i] for i in np.flatnonzero(gone)]
        nothing = np.zeros(len(labels))
        found = Movement(
            (*found.origins, *labels),
            np.append(found.starts, source.then.starts[gone]),
            np.append(found.is_new, nothing.astype(bool)),
            _released(found.gross, source.then.reserves("gross"), gone),
            _released(found.ceded, source.then.reserves("ceded"), gone),
            {
                basis: Emergence(np.append(own.expected, nothing), np.append(own.actual, nothing))
                for basis, own in found.emergence.items()
            },
            np.append(found.selected_opening, nothing),
        )
    return found


def _released(steps: Steps, then: Reserves, gone: Bools) -> Steps:
    moves = {
        "opening": then.reserve,
        "experience": then.paid - then.selected,
        "manual": -then.manual,
    }
    nothing = np.zeros(len(gone))
    names = (field.name for field in fields(Steps))
    return Steps(
        *(np.append(getattr(steps, name), moves.get(name, nothing)[gone]) for name in names)
    )
