"""Each short cut that is there for speed gives what the plain way gives, to the last digit."""

import gc

import numpy as np
import pytest
from scipy.special import gammaincc

from tardif.dependence.capital import _largest
from tardif.dependence.far_tail import _most_outside
from tardif.numerics.chunks import on_every_core
from tardif.reinsurance.losses import _year_of_each
from tardif.reinsurance.pricing import _applied
from tardif_udfs.core.cells import to_grid
from tardif_udfs.core.garbage import rare_collections


@pytest.mark.parametrize("count", [1, 50, 2_000, 10_000])
@pytest.mark.parametrize("misleading", [False, True])
def test_the_largest_draws(count, misleading):
    draws = np.random.default_rng(0).integers(500, size=10_000).astype(float)
    if misleading:
        draws[::100] += 1_000
    assert _largest(draws, count).tolist() == sorted(draws)[-count:]


@pytest.mark.parametrize("share", [0, 0.01, 0.5, 1])
def test_the_largest_loss_outside_the_tail(share):
    rng = np.random.default_rng(0)
    losses, is_in_tail = rng.normal(size=(3, 500)), rng.random(500) < share
    expected = [max([0.0, *own[~is_in_tail]]) for own in losses]
    assert _most_outside(losses, is_in_tail).tolist() == expected


@pytest.mark.parametrize("counts", [[0], [0, 0], [3], [0, 0, 2, 0, 1, 4, 0]])
def test_the_year_of_each_loss(counts):
    expected = [7 + year for year, count in enumerate(counts) for _ in range(count)]
    assert _year_of_each(np.array(counts), 7).tolist() == expected


@pytest.mark.parametrize("amounts", [[0.0], [0.0, 0.0], [1.0, 0.0], [0.0, 0.0, 0.0, 2.0, 0.0]])
def test_terms_applied_once_to_the_years_that_cost_nothing(amounts):
    assert _applied(np.exp, np.array(amounts)).tolist() == np.exp(amounts).tolist()


def test_a_function_on_every_core():
    values = np.linspace(2, 9, 60_001)
    assert np.array_equal(on_every_core(lambda x: gammaincc(3, x), values), gammaincc(3, values))
    with np.errstate(over="raise"), pytest.raises(FloatingPointError):
        on_every_core(np.exp, 100 * values)


def test_a_range_weighs_its_numbers_and_its_texts():
    assert to_grid([[k + 0.5] * 10 for k in range(100)]).nbytes == pytest.approx(32_000, rel=0.1)
    assert to_grid([["x" * 30_000]]).nbytes == pytest.approx(30_000, rel=0.1)


def test_the_collector_is_put_back_after_an_error():
    usual = gc.get_threshold()
    with rare_collections():
        assert gc.get_threshold()[0] > usual[0]
    with pytest.raises(ZeroDivisionError), rare_collections(), rare_collections():
        raise ZeroDivisionError
    assert gc.get_threshold() == usual
