import matplotlib.pyplot as plt
import numpy as np
import pytest

import apsis
from apsis import plot


@pytest.fixture(scope="module")
def result():
    return apsis.second_order(10, 0, tolerance=1e-2)


def test_its_first_order_is_the_flux(result):
    flux = apsis.flux(10, 0).flux
    total = flux.energy_infinity + flux.energy_horizon
    assert abs(result.first_order.energy - total) <= result.first_order_error.energy + 1e-10 * total


def test_a_file_gives_it_back(result, tmp_path):
    apsis.save(result, tmp_path / "second.h5")
    loaded = apsis.load(tmp_path / "second.h5")
    assert repr(loaded) == repr(result)
    assert loaded.parts == result.parts
    assert np.array_equal(loaded.by_test_l.energy, result.by_test_l.energy)


def test_its_convergence_shows_each_term_over_the_first_order(result):
    figure = plot.convergence(result)
    l, sizes = figure.axes[1].lines[0].get_data()
    assert sizes == pytest.approx(np.abs(result.by_test_l.energy[l]) / result.first_order.energy)
    plt.close(figure)


def test_an_orbit_beyond_its_reach_is_refused():
    with pytest.raises(apsis.InputError, match="at second order"):
        apsis.second_order(10, 0.94)
