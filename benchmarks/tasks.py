"""What is timed. A side imports its library, then gives the call to repeat."""

import csv
import importlib.util
import math
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Task = Callable[[], float]
_CAS_COLUMNS = ("AccidentYear", "DevelopmentYear", "CumPaidLoss")


def _triangle(size: int) -> NDArray[np.float64]:
    """Taylor and Ashe's for 10, and else random gamma increments."""
    rng = np.random.default_rng(0)
    square = np.cumsum(rng.gamma(8, 100 * 0.97 ** np.arange(size), (size, size)), axis=1)
    if size == 10:
        spec = importlib.util.find_spec("chainladder")
        file = Path(str(spec and spec.origin)).parent / "utils" / "data" / "genins.csv"
        data = np.genfromtxt(file, delimiter=",", names=True)
        origin, year = (data[name].astype(int) for name in ("origin", "development"))
        square[origin - origin.min(), year - origin] = data["values"]
    square[np.add.outer(np.arange(size), np.arange(size)) >= size] = np.nan
    return square


def _cells(size: int) -> list[list[float | None]]:
    """As a host sends them."""
    return [[None if math.isnan(x) else x for x in row] for row in _triangle(size).tolist()]


def _formula(name: str, size: int, options: str = "") -> Task:
    return _called(name, _cells(size), options)


def _called(name: str, *arguments: object) -> Task:
    from tardif_udfs import call
    from tardif_udfs.core.cache import CACHE

    def task() -> float:
        CACHE.clear()
        result = call(name, *arguments)
        if not isinstance(result, float):
            raise TypeError(result)
        return result

    return task


def _forecast() -> Task:
    """With all its data. An origin's quantile needs the draws, where the total's does not."""
    paid = _cells(10)
    incurred = [[x and x * (1 + 2 * 0.6**age) for age, x in enumerate(row)] for row in paid]
    return _called("FORECAST_QUANTILE", paid, 0.995, "origin=10", incurred, [[7e6]] * 10)


def _peer(size: int, figure: Callable[[Any, Any], Any]) -> Task:
    import chainladder
    import pandas as pd

    square = _triangle(size)
    i, j = np.nonzero(~np.isnan(square))
    starts = pd.date_range("2001-01-01", periods=size, freq="YS" if size == 10 else "MS")
    frame = pd.DataFrame({"origin": starts[i], "valuation": starts[i + j], "paid": square[i, j]})

    def task() -> float:
        triangle = chainladder.Triangle(frame, "origin", "valuation", "paid", cumulative=True)
        return float(figure(chainladder, triangle))

    return task


def _peer_mack(cl: Any, triangle: Any) -> Any:
    pattern = cl.Development(sigma_interpolation="mack").fit_transform(triangle)
    return cl.MackChainladder().fit(pattern).total_mack_std_err_.values.item()


def _peer_bootstrap(cl: Any, triangle: Any) -> Any:
    draws = cl.BootstrapODPSample(n_sims=10_000, random_state=1).fit_transform(triangle)
    return np.nansum(cl.Chainladder().fit(draws).ibnr_.values, axis=(1, 2, 3)).std()


def _random_numbers(size: int) -> Task:
    """Those of 10,000 draws, as a yardstick where the other side would run out of memory."""

    def task() -> float:
        rng = np.random.default_rng(0)
        for _ in range(100):
            rng.integers(size, size=100 * size * (size + 1) // 2)
            rng.standard_gamma(np.full(100 * size * (size - 1) // 2, 8.0))
        return float("nan")

    return task


def _payments() -> str:
    """A CSV file of 24 million payments, about 1 GB, which stays in the temporary folder."""
    path = Path(tempfile.gettempdir()) / "tardif-benchmark-payments.csv"
    if not path.exists():
        import duckdb

        rows: Any = duckdb.sql(
            """SELECT i AS claim_id, ['BI', 'PD', 'OD'][1 + i % 3] AS cover, day AS accident_date,
                day + (hash(i + 1) % 400)::INTEGER AS payment_date,
                (hash(i + 2) % 300000) / 100 AS amount
            FROM (SELECT i, DATE '2012-01-01' + (hash(i) % 4700)::INTEGER AS day
                FROM range(24000000) AS rows(i))"""
        )
        rows.write_csv(str(draft := path.with_suffix(".part")))
        draft.rename(path)
    return str(path)


def _triangles() -> Task:
    from tardif_udfs import call
    from tardif_udfs.core.cache import CACHE

    def task() -> float:
        CACHE.clear()
        rows = call("LISTING_TRIANGLE", _payments(), 2025, "stack", "grain=quarter")
        if not isinstance(rows, list):
            raise TypeError(rows)
        return sum(max(x for x in row[2:] if isinstance(x, float)) for row in rows[1:])

    return task


def _plain_aggregation() -> Task:
    import duckdb

    sql = """SELECT cover, date_trunc('quarter', accident_date),
        date_trunc('quarter', payment_date), sum(amount) FROM read_csv(?) GROUP BY ALL"""
    return lambda: sum(row[-1] for row in duckdb.connect().execute(sql, [_payments()]).fetchall())


def _censored_fit(law: str, ours: bool) -> Task:
    rng = np.random.default_rng(0)
    cost, reached = 7297 * rng.weibull(0.72, 10**6), rng.exponential(12_000, 10**6)
    amounts, closed = np.minimum(cost, reached), cost <= reached
    if ours:
        from tardif import fit_severity

        return lambda: fit_severity(amounts, law, closed).severity.mean
    from scipy import stats

    peer = {"weibull": stats.weibull_min, "gamma": stats.gamma}[law]
    data = stats.CensoredData.right_censored(amounts, ~closed)
    return lambda: float(peer.mean(*peer.fit(data, floc=0)))


def _simulated_tvar(family: str, theta: float, ours: bool) -> Task:
    laws, count = [(7.847, 1.434), (6.881, 1.08)], 10**6
    if ours:
        risks = [["lognormal", *law] for law in laws]
        return _called(
            "COPULA_TVAR", risks, 0.995, family, theta, f"method=simulation;sims={count}"
        )
    from scipy.stats import lognorm
    from statsmodels.distributions.copula import api

    sampler = getattr(api, f"{family.capitalize()}Copula")(theta)

    def task() -> float:
        u = sampler.rvs(count, random_state=1).T
        total = sum(lognorm.ppf(x, s, scale=np.exp(m)) for x, (m, s) in zip(u, laws, strict=True))
        return float(np.partition(total, -count // 200)[-count // 200 :].mean())

    return task


def _simulated_layer(ours: bool) -> Task:
    if ours:
        from tardif import FittedLosses, Layer, Severity
        from tardif.reinsurance.pricing import simulate

        layer = Layer(100, 100, reinstatements=1, rates=(1.0,))
        losses = FittedLosses(0.5, Severity("pareto", 1.2, 100))
        return lambda: simulate([layer], losses, sims=100_000)[0].upfront
    import gemact
    import twiggy

    twiggy.emitters.clear()

    def task() -> float:
        terms = gemact.Layer(cover=100, deductible=100, n_reinst=1, reinst_percentage=1)
        model = gemact.LossModel(
            gemact.Severity("genpareto", {"loc": 100, "scale": 100 / 1.2, "c": 1 / 1.2}),
            gemact.Frequency("poisson", {"mu": 0.5}),
            gemact.PolicyStructure(terms),
            "mc",
            100_000,
            random_state=1,
        )
        return float(model.pure_premium_dist[0])

    return task


def _large_claims(ours: bool) -> Task:
    if not ours:  # a chance and a size for each claim and year
        rng = np.random.Generator(np.random.SFC64(0))

        def draws() -> float:
            for _ in range(1_000):
                rng.random((10, 1_150, 35)), rng.weibull(0.7, (10, 1_150, 35))
            return math.nan

        return draws
    from tardif_templates.kit.synthetic import YIELDS, large_claims

    b = large_claims(65, 15)
    late = [[2023, 25], [2024, 35], [2025, 1_150 - 60 - int(str(b["payments"][-1][0]))]]
    ranges = b["annuities"], late, b["treaties"], YIELDS, b["prices"], b["wages"]
    return _called("LARGE_RESERVE", b["payments"], "part=net; horizon=35", *ranges)


def _portfolio(ours: bool) -> Task:
    """The figure is the sum of the errors of the triangles that are positive throughout."""
    spec = importlib.util.find_spec("chainladder")
    with (Path(str(spec and spec.origin)).parent / "utils" / "data" / "clrd.csv").open() as file:
        cells: list[Any] = [
            (f"{r['LOB']} {r['GRCODE']}", *(int(r[key]) for key in _CAS_COLUMNS))
            for r in csv.DictReader(file)
        ]
    positive = {c[0] for c in cells} - {name for name, *_, paid in cells if paid <= 0}
    if ours:
        from tardif_udfs import call
        from tardif_udfs.core.cache import CACHE

        lines: dict[tuple[str, int], list[object]] = {}
        for name, origin, year, paid in sorted(cells):
            line = lines.setdefault((name, origin), [name, float(origin), *[None] * 10])
            line[2 + year - origin] = float(paid)
        stack = [["segment", "origin", *range(10)], *lines.values()]

        def task() -> float:
            CACHE.clear()
            rows: Any = call("CLOSING_TABLE", stack, None, "data=cumulative")
            return float(sum(row[5] for row in rows if row[0] in positive))

        return task
    import chainladder as cl
    import pandas as pd

    frame = pd.DataFrame(cells, columns=["name", "origin", "year", "paid"])

    def peer() -> float:
        t = cl.Triangle(frame, "origin", "year", "paid", "name", cumulative=True)
        pattern = cl.Development(sigma_interpolation="mack").fit_transform(t)
        errors = cl.MackChainladder().fit(pattern).total_mack_std_err_.values.ravel()
        return float(np.nansum(errors[t.index["name"].isin(positive)]))

    return peer


#: What a task needs before it is timed.
PREPARE: dict[str, Callable[[], object]] = {"LISTING_TRIANGLE": _payments}
#: By title: ours, the other side, and how far apart their figures may be.
PAIRS: dict[str, tuple[Callable[[], Task], Callable[[], Task], float]] = {
    "CL_RESERVE, 10x10": (
        lambda: _formula("CL_RESERVE", 10),
        lambda: _peer(10, lambda cl, t: cl.Chainladder().fit(t).ibnr_.sum()),
        1e-9,
    ),
    "MACK_SE, 10x10": (lambda: _formula("MACK_SE", 10), lambda: _peer(10, _peer_mack), 1e-9),
    "MACK_SE, 120x120": (lambda: _formula("MACK_SE", 120), lambda: _peer(120, _peer_mack), 1e-9),
    "CLOSING_TABLE, Mack on 779 triangles": (
        partial(_portfolio, True),
        partial(_portfolio, False),
        1e-6,
    ),
    "RESERVE_QUANTILE, 10x10, beside the bootstrap of 10,000 draws": (
        lambda: _called("RESERVE_QUANTILE", _cells(10), 0.995),
        lambda: _peer(10, lambda cl, t: math.nan * _peer_bootstrap(cl, t)),
        0,
    ),
    "FORECAST_QUANTILE of an origin, 10x10, 10,000 draws, beside BOOT_SE": (
        _forecast,
        lambda: _unchecked(lambda: _formula("BOOT_SE", 10)),
        0,
    ),
    "BOOT_SE, 10x10, 10,000 draws": (
        lambda: _formula("BOOT_SE", 10),
        lambda: _peer(10, _peer_bootstrap),
        0.05,
    ),
    "BOOT_SE, 120x120, 10,000 draws, beside its random numbers alone": (
        lambda: _formula("BOOT_SE", 120),
        lambda: _random_numbers(120),
        0,
    ),
    "LISTING_TRIANGLE, 24 million rows, beside a plain DuckDB sum": (
        _triangles,
        _plain_aggregation,
        1e-9,
    ),
    **{
        f"Censored {law} fit, a million claims, beside scipy": (
            partial(_censored_fit, law, True),
            partial(_censored_fit, law, False),
            1e-4,
        )
        for law in ("weibull", "gamma")
    },
}
PAIRS |= {
    f"COPULA_TVAR, {family}, a million scenarios, beside statsmodels and scipy": (
        partial(_simulated_tvar, family, theta, True),
        partial(_simulated_tvar, family, theta, False),
        0.06,
    )
    for family, theta in (("frank", 2.112), ("gumbel", 1.199), ("gaussian", 0.3))
}
PAIRS["A layer with a reinstatement, 100,000 years, beside gemact"] = (
    partial(_simulated_layer, True),
    partial(_simulated_layer, False),
    0.03,
)
PAIRS["LARGE_RESERVE, 1,150 claims, 35 years, 10,000 scenarios, beside its random numbers"] = (
    partial(_large_claims, True),
    partial(_large_claims, False),
    0,
)


def _closing(segments: int) -> Task:
    stack = [
        [f"s{k}", 2000 + i, *row] for k in range(segments) for i, row in enumerate(_triangle(20))
    ]
    return _called("CLOSING_SE", [["segment", "origin", *range(20)], *stack], "last=8")


def _peaks(rows: int) -> Task:
    amounts = np.random.default_rng(0).pareto(2, (rows, 1)).tolist()
    return _called("GPD_VAR", amounts, 3, 0.995)


def _unchecked(task: Callable[[], Task]) -> Task:
    made = task()
    return lambda: math.nan * made()


#: The usual size, then ten times as much.
_GROWTH: dict[str, tuple[Callable[[int], Task], int, int]] = {
    "MACK_SE, 40x40 then 126x126": (lambda n: _formula("MACK_SE", n), 40, 126),
    "BOOT_SE, 10,000 draws then 100,000": (
        lambda n: _formula("BOOT_SE", 10, f"sims={n}"),
        10**4,
        10**5,
    ),
    "RESERVE_QUANTILE, 20x20 then 63x63": (
        lambda n: _called("RESERVE_QUANTILE", _cells(n), 0.9),
        20,
        63,
    ),
    "CLOSING_SE, 30 segments then 300": (_closing, 30, 300),
    "GPD_VAR, 20,000 claims then 200,000": (_peaks, 20_000, 200_000),
}
PAIRS |= {
    f"Growth: {title}": (partial(task, usual), partial(_unchecked, partial(task, tenfold)), 0)
    for title, (task, usual, tenfold) in _GROWTH.items()
}
