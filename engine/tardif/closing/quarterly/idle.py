"""The decisions that match something in a segment, and still change none of its figures."""

from collections.abc import Iterator

from tardif.closing.quarterly.closed_segment import ClosedSegment
from tardif.closing.quarterly.decision import Decision
from tardif.closing.quarterly.items import BASES, SIDE_BASES
from tardif.closing.quarterly.other_methods import pattern_basis
from tardif.closing.quarterly.wording import EXPECTED

_TYPED = ("factor", "to_ultimate", "share", "tail", "tail_curve")


def idle_decisions(segment: ClosedSegment) -> dict[Decision, str]:
    """Each with why. A loss ratio kept for an old origin is no fault while another serves."""
    return {row: why for row, why in _idle(segment) if not row.is_default and row.view is None}


def _idle(segment: ClosedSegment) -> Iterator[tuple[Decision, str]]:
    rules, position = segment.rules, segment.position
    views = filter(None, (segment.gross, segment.ceded.projected))
    ways = [way for view in views for way in view.weights]
    taking = {way.basis for way in ways if way.method in ("bf", "benktander", EXPECTED)}
    on_counts = any(way.method.endswith("_counts") for way in ways)
    for row in rules.rows("loss_ratio", "current_loss_ratio", "prior"):
        if not (taking & ({row.basis} if row.basis else set(BASES)) or on_counts):
            yield row, "no method in use takes a loss ratio on its basis. Weigh an origin on bf"
    if all(pattern_basis(*way) != "incurred" for way in ways):
        for row in (row for row in rules.rows(*_TYPED) if row.basis == "incurred"):
            yield row, "no method in use runs on incurred. Set basis, or add a weight"
    for basis in SIDE_BASES:
        methods = [row.value_shown for row in rules.rows("weight", basis=basis)]
        if "chain_ladder" not in str(methods):
            for row in rules.rows(*_TYPED, basis=basis):
                yield row, "a ratio to the claims takes none. Weigh them on chain_ladder"
    if not any(row.item == "tail_curve" for row in rules.decisions):
        yield from (
            (row, "there is no tail_curve")
            for row in rules.rows("bondy", "tail_first", "tail_last")
        )
    if not position.is_on_diagonal:
        yield from ((row, "it goes with quarterly valuations") for row in rules.rows("earned"))
