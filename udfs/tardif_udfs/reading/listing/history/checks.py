"""Which measures a listing gives at a valuation, and what must be said of them."""

from typing import Literal

from tardif.closing.extract import date_of, last_day
from tardif.errors import InputError
from tardif.notes import Note, info, warning
from tardif_udfs.reading.listing.columns import AMOUNTS
from tardif_udfs.reading.listing.history.sums import CHOSEN, IN_USE, KNOWN, Cut, Sums
from tardif_udfs.reading.listing.listing import HARMLESS, RULE_NAMES

#: A measure is known at every date, or at the valuation alone.
Reach = Literal["history", "valuation"]

_TALLIED = {
    "closed_with_case": "closed claims hold a case reserve, which is kept",
    "negative_case": "claims have a case reserve below zero",
    "missing_with_case": "claims are not in the last snapshot, and keep an earlier case reserve",
}


def check_rows(cut: Cut, notes: list[Note]) -> None:
    """Say what is left out, and refuse a mix of currencies among the rest."""
    history, day = cut.history, last_day(cut.valuation)
    after = RULE_NAMES.index("after_valuation")
    audit = cut.run(
        f"""SELECT coalesce(rule, IF({KNOWN}, NULL, {after})), count(*),
            fsum(IF(isfinite(paid + expenses), paid + expenses, 0))
        FROM history WHERE {CHOSEN} GROUP BY 1 ORDER BY 1"""
    )
    for number, rows, amount in audit:
        if number is None:
            continue
        rule = RULE_NAMES[number]
        size = "" if history.of_snapshots else f", for {amount:,.2f},"
        message = f"{rows:,} rows{size} are left out: {rule}."
        is_harmless = rule in HARMLESS
        notes.append(
            info("rows_left_out", message) if is_harmless else warning("rows_rejected", message)
        )
    if all(number is not None for number, _, _ in audit):
        raise InputError(f"listing: no row is kept at {day}. Check the option valuation.")

    if history.currencies.columns:  # the closing adds the segments up, so they are taken as one
        size = "abs(paid) + abs(expenses) + abs(recoveries) + abs(coalesce(reserve, 0))"
        amounts = ", ".join(f"{size if name == 'paid' else 0} AS {name}" for name in AMOUNTS)
        cells = ", ".join(f"c{k}" for k in history.currencies.columns)
        rows = f"""(SELECT '' AS segment, true AS is_payment, false AS is_spare, {amounts},
            {cells} {IN_USE})"""
        notes += history.currencies.among(rows, cut.run).notes
    if "claim" in history.fields:
        notes += _repeats(cut)


def _repeats(cut: Cut) -> list[Note]:
    history = cut.history
    numbered = f"{IN_USE} AND claim IS NOT NULL"
    notes = []
    if history.of_payments and not history.has_totals:
        test = f"GROUP BY claim, segment HAVING min({cut.origin}) < max({cut.origin})"
        code, text = "claims_in_two_origins", "claims have rows in two origins, and count in each"
    elif history.of_payments:
        return []
    else:
        test = "GROUP BY claim, segment, day HAVING count(*) > 1"
        code, text = "claims_repeated", "claims are repeated, and each of their rows counts"
    if count := cut.run(f"SELECT count(*) FROM (SELECT 1 {numbered} {test})")[0][0]:
        notes.append(warning(code, f"{count:,} {text}."))
    if history.of_snapshots:
        ((moved,),) = cut.run(
            f"""SELECT count(*) FROM (SELECT 1 FROM (SELECT claim, max(day) AS last FROM history
                WHERE rule IS NULL AND {KNOWN} GROUP BY claim, segment)
            GROUP BY claim HAVING min(last) < max(last))"""
        )
        if moved:
            message = (
                f"{moved:,} claims count at two snapshots, since a segment of theirs is not in "
                "the later one. If they changed segment, they count twice."
            )
            notes.append(warning("claims_at_two_snapshots", message))
    return notes


def measures_of(cut: Cut, at_closing: bool, notes: list[Note]) -> dict[str, Reach]:
    """The measures that the listing gives. `at_closing` is the option by=close."""
    history = cut.history
    paid = _payments(cut, at_closing, notes)
    reach: dict[str, Reach] = {"paid": paid}
    if history.has_recoveries:
        reach["recoveries"] = paid
    if "fees" in history.fields:
        reach["expenses"] = paid
        message = f"'{history.heading('fees')}' is in the column expenses, and not in paid."
        notes.append(info("expenses_apart", message))

    forms = {"case": history.case}
    if history.of_claims or not cut.run(f"SELECT 1 {IN_USE} AND claim IS NULL LIMIT 1"):
        forms["reported_count"] = "date" if history.columns.has_reports else None
        forms["closed_count"] = history.closure
    elif cut.large is not None:
        raise InputError("listing: the option large needs a claim's number on every row.")
    elif history.columns.has_reports or history.closure:
        notes.append(info("no_counts", "The counts need a claim's number on every row."))
    for measure, form in forms.items():
        if form == "latest":
            where = "before the valuation" if cut.is_current else "at this earlier valuation"
            message = f"The listing only gives today's {measure}, so it is blank {where}."
            notes.append(info("no_history", message))
            if cut.is_current:
                reach[measure] = "valuation"
        elif form:
            reach[measure] = "history"
    notes += _doubts(cut, reach)
    return reach


def _payments(cut: Cut, at_closing: bool, notes: list[Note]) -> Reach:
    history = cut.history
    if not history.of_claims:
        if at_closing:
            raise InputError("options: the listing dates its own payments. Remove by=close.")
        return "history"
    if at_closing:
        history.require("close")
    pays_while_open = history.has_rows("close IS NULL AND (paid <> 0 OR expenses <> 0)")
    ((later, amount),) = cut.run(f"SELECT count(*), fsum(paid) {IN_USE} AND close > $valuation")
    if later:
        message = (
            f"{later:,} claims closed later. They are open, and their {amount:,.2f} is unpaid."
        )
        notes.append(info("closed_after_valuation", message))
    if at_closing and pays_while_open:
        fate = "stand at the valuation alone" if cut.is_current else "are left out"
        message = f"the payments on open claims have no date, and {fate}. This bends the pattern."
        notes.append(warning("open_payments_undated", message))
    if at_closing:
        return "history"
    if "close" in history.fields and not pays_while_open:
        message = (
            "the listing has no payment dates, so each claim is taken as paid on the day that it "
            "closed. Add by=close if that is so."
        )
        notes.append(warning("paid_at_closing", message))
        return "history"
    if not cut.is_current:
        last = history.today
        raise InputError(
            f"listing: it runs to {last} and has no payment dates, so it cannot say what was paid "
            f"at {last_day(cut.valuation)}. Add valuation={last_day(date_of(last))} if it was "
            "drawn then, or by=close to date each cost at its closing."
        )
    message = (
        "the listing has no payment dates, so paid is blank before the valuation. Give its "
        "payments, or add by=close to date each cost at its closing."
    )
    notes.append(warning("no_paid_history", message))
    return "valuation"


def _doubts(cut: Cut, reach: dict[str, Reach]) -> list[Note]:
    history, notes = cut.history, []
    is_bare_ledger = history.of_payments and history.case not in ("balance", "movement")
    if is_bare_ledger and "reported_count" in reach and not history.has_rows("paid = 0"):
        message = "each row is a payment, so the counts lack the claims that have had none yet."
        notes.append(warning("counts_of_paid_claims", message))
    if history.closure == "date" and history.of_claims:
        if "reported_count" in reach and not history.has_rows("close IS NULL"):
            message = "every claim is closed, so the reported counts may lack the open ones."
            notes.append(warning("counts_of_closed_claims", message))
        ((undated,),) = cut.run(f"SELECT count(*) {IN_USE} AND closed AND close IS NULL")
        if undated:
            message = f"{undated:,} claims are marked closed with no close date, and count as open."
            notes.append(warning("closed_without_date", message))
    if history.columns.is_incurred and "case" in reach:
        message = f"The case reserve is '{history.heading('case_reserve')}' less paid."
        if "expenses" in reach or "recoveries" in reach:
            message += " It is wrong if that includes expenses or is net of recoveries."
            notes.append(warning("incurred_beside_expenses", message))
        else:
            notes.append(info("case_from_incurred", message))
    if cut.large is not None:
        basis = {"history": "incurred", "valuation": "paid, or today's incurred,"}
        tested = basis[reach["case"]] if "case" in reach else "paid"
        message = f"A claim is large if its {tested} has reached {cut.large:,.12g}."
        notes.append(info("large_claims", message))
    return notes


def tallied(sums: Sums) -> list[Note]:
    counts = {code: round(sums.changes[code].sum()) for code in _TALLIED}
    return [
        warning(f"claims_{code}", f"{count:,} {_TALLIED[code]}.")
        for code, count in counts.items()
        if count
    ]
