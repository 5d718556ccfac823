"""The methods on counts and case reserves, against Friedland's examples."""

from functools import cache

import numpy as np
import pandas as pd
from pytest import approx

from support import PEER_DATA, STUDIES, cells, labelled, records, table, value

XYZ = "xyz_auto_bi"
PAID, INCURRED = "Paid Claims", "Reported Claims"
COUNTS, CLOSED = "Reported Claim Counts", "Closed Claim Counts"


@cache
def amounts(name, column, first=0):
    data = pd.read_csv(PEER_DATA / f"friedland_{name}.csv")
    data = data[data["Accident Year"] >= first]
    data = data.assign(age=data["Calendar Year"] - data["Accident Year"])
    return data.pivot(index="Accident Year", columns="age", values=column)


def ranges(name, *columns, first=0):
    frames = [amounts(name, column, first) for column in columns]
    return [labelled(cells(frame), int(frame.index[0])) for frame in frames]


def assert_gives(key, *found):
    """Each figure of the row, to its last digit."""
    (row,) = (r for r in records(STUDIES / "closing" / "figures.csv") if r["id"] == key)
    for figure, written in zip(found, row["recomputed"].split("|"), strict=True):
        assert f"{figure:.{len(written.partition('.')[2])}f}" == written


def rounded(links, again=True):
    """The links that Friedland's rounding leaves: to 3 decimals, then `again` once multiplied."""
    to_ultimate = np.cumprod(np.round(links, 3)[::-1])[::-1]
    to_ultimate = np.round(to_ultimate, 3) if again else to_ultimate
    return [(to_ultimate / np.append(to_ultimate[1:], 1)).tolist()]


def ultimates(triangle, options=None, factors=None):
    return np.array(table("CL_TABLE", triangle, None, options, None, factors)["ultimate"][:-1])


def column(numbers):
    return [[float(number)] for number in numbers]


def test_case_outstanding_development():
    paid, incurred = (amounts("us_industry_auto", name) for name in (PAID, INCURRED))
    data = cells(paid), cells(incurred - paid)
    options = "average=simple; last=3; last_case=1.10"
    assert_gives("Q12", *table("PCE_TABLE", *data, "parameters", options)["paid_share"][:3])
    assert_gives("Q13", value("PCE_RESERVE", *data, options))


def test_the_diagnostics():
    data = ranges(XYZ, PAID, COUNTS, CLOSED, INCURRED)
    premiums = column(amounts(XYZ, "Earned Premium")[0])

    def of_2007(show):
        return table("DIAGNOSTIC_TABLE", *data, premiums, show)[24][-2]

    assert_gives("Q27", *map(of_2007, ("paid_to_incurred", "average_case", "closure_rate")))
    assert of_2007("average_paid") == approx(11865 / 791)
    assert of_2007("incurred_to_premium") == approx(31732 / 62438)


def rounded_counts(name, again):
    (counts,) = ranges(XYZ, name)
    links = table("CL_TABLE", counts, "factors", "last=2")["factor"][:-1]
    return ultimates(counts, None, rounded(links, again))


def rounded_severity_factors(data, again):
    found = table("FREQSEV_TABLE", *data, "factors", "average=simple; last=2")
    return rounded(found["factor"][:-1], again)


def test_counts_and_severities_developed_apart():
    data = ranges(XYZ, PAID, COUNTS, INCURRED)
    counts = column((rounded_counts(COUNTS, True) + rounded_counts(CLOSED, True)) / 2)
    factors = rounded_severity_factors(data, True)
    found = table("FREQSEV_TABLE", *data, *[None] * 6, factors, counts)
    assert_gives("Q28", found["ultimate"][-1])
    assert found["latest"][-1] == 330627


def test_trended_frequency_and_severity():
    data = ranges(XYZ, PAID, COUNTS, INCURRED)
    index = np.cumprod([1, *[1.02] * 4, 1.05, 1.075, 1.15, 1.1, 0.8, 0.8])
    more = (
        column(amounts(XYZ, "Earned Premium")[0]),
        column(index[-1] / index),
        [*([year, 0.67] for year in range(1998, 2006)), [2006, 0.75]],
        None,
        rounded_severity_factors(data, False),
        column(rounded_counts(COUNTS, False)),
    )
    options = "severity_trend=5%; severity_average=medial; frequency_trend=-1.5%"
    mean = f"{options}; frequency_average=simple; frequency_last=2"
    found = table("FREQSEV_TABLE", *data, "parameters", mean, *more)
    frequency = found["ultimate_counts"][-1] / 47797
    assert frequency == approx(np.mean(found["trended_frequency"][-4:-2]))
    typed = f"{options}; frequency={frequency:.4f}"
    assert_gives("Q29", 1000 * table("FREQSEV_TABLE", *data, None, typed, *more)["ultimate"][-2])


def test_disposal_rates():
    data = ranges("gl_insurer", PAID, COUNTS, CLOSED)
    options = "severity_trend=5%; average=simple; last=3; pool_from=72; counts_data=cumulative"
    rates = [[0.2, 0.433, 0.585, 0.71, 0.791, 0.862, 0.882, 0.912]]
    more = options, None, rates, column([873, 720, 626, 629, 588, 553, 438, 609])
    severities = table("DISPOSAL_TABLE", *data, "parameters", *more)["severity"]
    ultimate = table("DISPOSAL_TABLE", *data, None, *more)["ultimate"][-2]
    assert_gives("Q30", severities[1], severities[5], ultimate)


def test_the_case_adjustment():
    paid, still_open, incurred = ranges("med_mal", PAID, "Open Claim Counts", INCURRED)
    data, options = (paid, still_open, None, incurred), "severity_trend=15%; counts_data=open"
    links = table("BERQUIST_TABLE", *data, "factors", f"{options}; average=simple")["factor"]
    found = table("BERQUIST_TABLE", *data, None, options, None, rounded(links[:-1]))
    restated = table("BERQUIST_TABLE", *data, "restated", options)
    assert_gives("Q31", restated[12][0], found["ultimate"][-1])
    paid_to_date = sum(row[-1 - i] for i, row in enumerate(paid[1:]))
    assert found["reserve"][-1] == approx(found["ultimate"][-1] - paid_to_date)


def test_the_settlement_adjustment():
    data = *ranges("berq_sher_auto", PAID, COUNTS, CLOSED), None
    restated = table("BERQUIST_TABLE", *data, "restated", "adjust=settlement")
    found = table("BERQUIST_TABLE", *data, None, "adjust=settlement")
    assert_gives("Q32", restated[12][0], restated[24][0], found["ultimate"][-1])


def test_both_adjustments():
    data = ranges(XYZ, PAID, COUNTS, CLOSED, INCURRED, first=2001)
    options = "adjust=both; severity_trend=5%; strict=yes"
    restated = table("BERQUIST_TABLE", *data, "restated", options)
    found = table("BERQUIST_TABLE", *data, None, options)
    assert_gives("Q33", restated[12][0], found["ultimate"][-1])


def test_salvage_by_its_ratio():
    received, paid, incurred = ranges(
        "auto_salsub", "Received Salvage and Subrogation", PAID, INCURRED
    )
    claims = column((ultimates(paid, "last=5") + ultimates(incurred, "last=5")) / 2)
    more = "average=medial; last=5", claims, [[2008, 0.345]]
    developed = table("RATIO_TABLE", received, paid, "parameters", *more)["developed_ratio"]
    found = table("RATIO_TABLE", received, paid, None, *more)
    assert_gives("Q34", developed[-1], found["ultimate"][-2] / 1000)


def test_expenses_by_their_ratio():
    expenses, paid, incurred = ranges("autoprop", "Paid ALAE", PAID, INCURRED)
    claims = column(ultimates(incurred))
    options = [f"average=simple; steps={steps}" for steps in ("factors", "additive")]
    assert_gives("Q35", *(value("RATIO_RESERVE", expenses, paid, text, claims) for text in options))
