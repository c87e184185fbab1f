"""The waves at second order. tests/slow/second_order_waves.py has the costly checks."""

import random
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

import apsis
from apsis import plot

FROZEN = Path(__file__).parents[1] / "storage/version-1/second-order-amplitudes.h5"

# At r = 20, by (l, m). F2/F1 to 2e-5, and the shares of the quadratic source and of the slow time,
# from a separate program for the same method, unpublished.
PROTOTYPE = {
    (2, 1): (-3.922804, -0.355895, 0.003705),
    (2, 2): (-0.601401, 1.970901, 0.001601),
    (3, 1): (-4.191233, -0.332553, 0.003332),
    (3, 2): (-5.203501, -0.464280, 0.003694),
    (3, 3): (-3.914251, -0.220279, 0.002223),
}


def by_label(modes, values):
    return dict(zip(zip(modes.l, modes.m, modes.k, strict=True), values, strict=True))


def first_order(p, e):
    """A1 of each mode, from the Lorenz-gauge field at infinity."""
    modes = apsis.flux(p, e, tolerance=1e-11, keep_modes=True).amplitudes
    scale = 2 * np.sqrt(np.maximum(1, (modes.l - 1) * modes.l * (modes.l + 1.0) * (modes.l + 2)))
    values = (modes.infinity[:, 6] + 1j * modes.infinity[:, 9]) / scale
    return by_label(modes, values)


@pytest.fixture(scope="module")
def circular():
    return apsis.second_order(20, 0, amplitudes=3)


@pytest.fixture(scope="module")
def eccentric():
    return apsis.second_order_amplitudes(100, 0.1, 4, tolerance=1e-2)


def test_circular_modes_meet_a_separate_program(circular):
    modes = circular.amplitudes.modes
    assert list(zip(modes.l, modes.m, strict=True)) == list(PROTOTYPE)
    ours = np.transpose([modes.flux_ratio, modes.flux_ratio_quadratic, modes.flux_ratio_slow])
    assert ours == pytest.approx(np.array(list(PROTOTYPE.values())), abs=3e-5)


def test_circular_phases_meet_post_newtonian_theory():
    # In the symmetric mass ratio, Im(h2/h1) less m/2 times that of (2, 2) tends to these over
    # r^(5/2); the 3PN modes are in M. Boyle's package PostNewtonian. At r = 800 it is 0.14 short
    # at most.
    limits = {(2, 1, 0): 0.443, (3, 1, 0): 11.693, (3, 3, 0): 3.592}
    r = 800
    modes = apsis.second_order_amplitudes(r, 0, 3).modes
    up, down = (first_order(r * np.exp(step), 0) for step in (1e-3, -1e-3))
    phase = {
        key: ratio.imag + 2 / 3 * np.angle(up[key] / down[key]) / 2e-3
        for key, ratio in by_label(modes, modes.second_order / modes.first_order).items()
    }
    for key, limit in limits.items():
        assert r**2.5 * (phase[key] - key[1] / 2 * phase[2, 2, 0]) == pytest.approx(limit, abs=0.2)


def test_the_eccentric_fluxes_meet_post_newtonian_theory(eccentric):
    # F2/F1 in the symmetric mass ratio, to 6.5e-5: the 3PN fluxes of Trestini (arXiv:2511.10735),
    # moved to fixed frequencies. The sum lacks the modes beyond l = 4.
    def frequencies(p, e):
        constants = apsis.constants(p, e)
        return np.log([constants.radial_frequency, constants.azimuthal_frequency])

    orbit, steps = np.array([100, 0.1]), np.diag([1e-3, 1e-5])
    changes = [frequencies(*(orbit + step)) - frequencies(*(orbit - step)) for step in steps]
    step = np.linalg.solve(np.transpose(changes), [2e-5, 2e-5]) @ steps
    up, down = (apsis.flux(*(orbit + x), tolerance=1e-11).flux for x in (step, -step))
    for name, power, theirs in [("energy", 4, 0.1334821), ("angular_momentum", 3, 0.0430467)]:
        slope = np.log(getattr(up, f"{name}_infinity") / getattr(down, f"{name}_infinity")) / 2e-5
        flux = getattr(eccentric, name)
        assert flux.second_order / flux.first_order + power - slope == pytest.approx(
            theirs, abs=3e-4
        )


def test_the_first_order_is_the_field_at_infinity(eccentric):
    modes, theirs = eccentric.modes, first_order(100, 0.1)
    for key, ours in by_label(modes, modes.first_order).items():
        assert ours == pytest.approx(theirs.get(key, 0), rel=1e-6, abs=1e-9), key
    assert modes.flux == pytest.approx(abs(modes.omega * modes.first_order) ** 2 / (8 * np.pi))


def test_the_gauge_of_the_test_field_does_not_matter(eccentric):
    assert eccentric.pure_gauge <= eccentric.pure_gauge_error < 1e-3


def test_the_shares_add_up(eccentric):
    modes = eccentric.modes
    assert modes.quadratic + modes.particle + modes.slow == pytest.approx(modes.second_order)
    shares = modes.flux_ratio_quadratic + modes.flux_ratio_particle + modes.flux_ratio_slow
    assert shares == pytest.approx(modes.flux_ratio)


@pytest.mark.parametrize("seed", range(2))
def test_the_errors_cover_the_distance_to_a_tighter_run(seed):
    generator = random.Random(seed)
    p, e = 7 * 10 ** generator.random(), seed * generator.uniform(0.01, 0.05)
    loose, tight = (
        apsis.second_order_amplitudes(p, e, 2, tolerance=tolerance).modes
        for tolerance in (1e-1, 1e-3)
    )
    truth = by_label(tight, zip(tight.second_order, tight.flux_ratio, strict=True))
    amplitudes, ratios = np.transpose([truth[key] for key in by_label(loose, loose.l)])
    assert (abs(loose.second_order - amplitudes) <= loose.second_order_error).all()
    assert (abs(loose.flux_ratio - ratios) <= loose.flux_ratio_error).all()


def test_a_file_gives_them_back(circular, tmp_path):
    apsis.save(circular, tmp_path / "waves.h5")
    loaded = apsis.load(tmp_path / "waves.h5").amplitudes
    assert repr(loaded) == repr(circular.amplitudes)
    for name, column in vars(circular.amplitudes.modes).items():
        assert np.array_equal(getattr(loaded.modes, name), column), name


def test_the_frozen_file_still_opens():
    modes = apsis.load(FROZEN).amplitudes.modes
    assert modes.flux_ratio == pytest.approx([PROTOTYPE[2, m][0] for m in (1, 2)], abs=1e-3)


def test_the_picture_shows_the_amplitudes(circular, eccentric):
    for result, modes, rows in [
        (circular, circular.amplitudes.modes, slice(None)),
        (eccentric, eccentric.modes, (eccentric.modes.l == 2) & (eccentric.modes.m == 2)),
    ]:
        figure = plot.amplitudes(result)
        assert figure.axes[0].lines[0].get_ydata() == pytest.approx(abs(modes.second_order[rows]))
        assert figure.axes[1].lines[0].get_ydata() == pytest.approx(modes.flux_ratio[rows])
        plt.close(figure)
    with pytest.raises(apsis.InputError, match="holds no amplitudes"):
        plot.amplitudes(apsis.load(FROZEN.with_name("second-order.h5")))


@pytest.mark.parametrize(
    ("p", "e", "lmax", "message"),
    [
        (10, 0, 1, "from 2 to 12"),
        (10, 0, 13, "from 2 to 12"),
        (10, 0.94, 2, "at second order"),
        (10, 0.8, 12, "GB"),
    ],
)
def test_what_is_out_of_reach_is_refused(p, e, lmax, message):
    with pytest.raises(apsis.InputError, match=message):
        apsis.second_order_amplitudes(p, e, lmax)
