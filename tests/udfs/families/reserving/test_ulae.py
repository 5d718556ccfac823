"""The reserve for claims handling expenses."""

import numpy as np
import pytest

from support import STUDIES, records, refusal, table, value
from tardif import UlaeSettings, ulae, ulae_ratio, ulae_reserve
from tardif_udfs.catalogue import outcome

FIGURES = {row["id"]: row["recomputed"] for row in records(STUDIES / "closing" / "figures.csv")}
TOTALS = (300, 3000, 1200, 800)
EXPENSES = [["Exercice", "Frais de gestion"], [2024, "52,5"], [2023, 41], [2022, 24]]
PAID = [["Année", 2021, 2022, 2023, 2024], ["Sinistres payés", 250, 450, 587, 824]]


def test_the_ratio_of_conger_and_nolibos():
    expenses = [[1978, 4820, 8558, 12039, 13143, 15286]]
    paid = [[4590, 14600, 38390, 58297, 86074, 105466]]
    assert f"{ulae_ratio(expenses[0], paid[0]):.3f}" == FIGURES["Q36"]
    assert f"{dict(value('ULAE_TABLE', expenses, paid, 0, 0))['ratio']:.3f}" == FIGURES["Q36"]


def test_the_reference_reserves():
    general = "method=generalised; weights=0.6|0.3|0.1; unreported=600; closed_cost=2600; ratio=8%"
    forms = [f"{general}; form={form}" for form in ("bf", "expected", "development")]
    found = [
        value("ULAE_RESERVE", *TOTALS, options)
        for options in (None, "unreported_share=75%", "method=kittel", *forms)
    ]
    assert "|".join(f"{reserve:.2f}" for reserve in found) == FIGURES["Q37"]


@pytest.mark.parametrize("seed", range(4))
def test_the_methods_agree_where_they_should(seed):
    rng = np.random.default_rng(seed)
    expenses, paid = rng.uniform(5, 10, 4), rng.uniform(80, 120, 4)
    case, ibnr = rng.uniform(20, 60, (2, 3))
    unreported = rng.uniform(size=3) * ibnr

    def reserve(method, **more):
        settings = UlaeSettings(method, unreported=unreported.sum(), **more)
        return ulae(expenses, paid, case.sum(), ibnr.sum(), settings).reserve

    by_origin = ulae_reserve(ulae_ratio(expenses, paid), case, ibnr, unreported)
    assert by_origin.sum() == pytest.approx(reserve("classical"))
    # In a steady state, the claims incurred are those paid.
    assert reserve("kittel", opening=case.sum() + ibnr.sum()) == pytest.approx(by_origin.sum())
    assert reserve("generalised", ratio=0.07) == pytest.approx(reserve("classical", ratio=0.07))
    for form in ("expected", "development"):
        assert reserve("generalised", form=form) == pytest.approx(reserve("generalised"))


def test_years_are_matched_and_chosen_by_their_labels():
    assert "choose among them with years" in refusal("ULAE_RESERVE", EXPENSES, PAID, 600, 400)
    case = [["Survenance", "D/D"], [2023, 200], [2024, 400], ["Total", 600]]
    options = "years=2023|2024; strict=yes"
    assert value("ULAE_RESERVE", EXPENSES, PAID, case, 400, options) == pytest.approx(
        700 * 93.5 / 1411
    )
    kittel, incurred = f"{options}; method=kittel", [[2024, 1000], [2023, 789]]
    assert value("ULAE_RESERVE", EXPENSES, PAID, 600, 400, kittel, incurred) == pytest.approx(
        700 * 93.5 / 1600
    )
    by_year = table("ULAE_TABLE", EXPENSES, PAID, 600, 400, "years", kittel, incurred)
    assert by_year["incurred"] == [789, 1000, 1789]
    assert by_year["paid_to_paid"] == pytest.approx([41 / 587, 52.5 / 824, 93.5 / 1411])


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ((*TOTALS, "unreported=75%"), "looks like a share"),
        ((*TOTALS, "unreported=2500"), "whole reserve"),
        ((*TOTALS, "ratio=8"), "write 8%"),
        ((*TOTALS, "method=generalised; weights=0.6|0.3|0.2"), "add up to 1"),
        ((*TOTALS, "method=generalised; weights=0.6|0.3|0.1"), "needs closed_cost"),
        ((EXPENSES, PAID, 600, 400, "method=kittel; years=2024"), "every year"),
        ((300, [[100], [200]], 600, 400), "same years"),
        ((300, [[2022, 10, 20], [2023, 30, 40]], 600, 400), "no triangle"),
        ((300, 3000, [["Inventaire", "D/D"], [2023, 9], [2024, 8]], 800), "latest closing"),
        (([["Frais (k€)"], [300]], [["Payés (M€)"], [3]], 1200, 800), "different units"),
    ],
)
def test_what_would_be_misread_is_refused(arguments, said):
    assert said in refusal("ULAE_RESERVE", *arguments)


@pytest.mark.parametrize(
    ("arguments", "codes"),
    [
        (TOTALS, []),
        ((*TOTALS, "method=kittel; opening=0"), []),
        ((*TOTALS, "method=kittel"), ["ulae_no_opening"]),
        ((*TOTALS, None, 5000), ["incurred_not_used"]),
        ((3000, 300, 1200, 800), ["ulae_ratio_high"]),
        ((300, 3000, 1200, -80), ["ulae_negative_ibnr"]),
        ((300, 3000, [[2023, 9], [2024, 8]], 800), ["lines_taken_as_origins"]),
        ((300, 3000, [[9], [8], [17]], 800), ["row_may_be_total"]),
    ],
)
def test_the_warnings(arguments, codes):
    found = outcome("ULAE_RESERVE", arguments)
    assert [note.code for note in found.notes if note.is_warning] == codes
