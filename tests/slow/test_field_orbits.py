"""The second-order field and sources on eccentric orbits, in six minutes.

python3 -m pytest -s tests/slow/test_field_orbits.py
"""

import sys
from pathlib import Path

import numpy as np
import pytest

import apsis

sys.path.insert(0, str(Path(__file__).parents[1] / "python"))
from field_identities import flux_ratio, gauge_misses

pytestmark = pytest.mark.filterwarnings("ignore::apsis.ToleranceWarning")


@pytest.fixture(scope="module")
def field():
    radii = [2.1, 3, 5, 20, 30, 100, 1e4, 3e4, 1e5]
    return apsis.second_order_field(10, 0.3, range(4), [-1, 0, 1], radii)


def test_the_lorenz_condition_holds_for_each_mode(field):
    assert field.converged
    misses = np.array([gauge_misses(field, mode)[:6] for mode in field.modes])
    print("\nerrors", field.relative_error, "\nall modes", field.gauge_residual)
    print("the worst mode", misses.max(axis=0), "\nthe median", np.median(misses, axis=0))
    # Next to the horizon some modes are a millionth of the dipole, which sets the tolerance.
    assert misses[:, 1:].max() < 1e-4
    assert field.gauge_residual[:6].max() < 1e-4


def test_the_field_far_away_carries_the_fluxes_of_the_amplitudes(field):
    waves = apsis.second_order_amplitudes(10, 0.3, 2, tolerance=1e-4).modes
    alpha = apsis.force(10, 0.3, tolerance=1e-3).alpha
    misses = []
    for n in np.flatnonzero(np.abs(waves.k) <= 1):
        mode = field.mode(waves.l[n], waves.m[n], waves.k[n])
        misses.append(flux_ratio(field, mode, alpha) - waves.flux_ratio[n])
        print(mode.l, mode.m, mode.k, waves.flux_ratio[n], misses[-1], waves.flux_ratio_error[n])
        assert abs(misses[-1]) < waves.flux_ratio_error[n] + 1e-6
    assert len(misses) == 7


def coverage(loose, tight, names):
    """The largest distance between two runs, over the sum of their errors."""
    return max(
        np.max(
            np.abs(getattr(rough, name) - getattr(fine, name)).max(axis=1)
            / (getattr(rough, f"{name}_error") + getattr(fine, f"{name}_error"))
        )
        for rough, fine in zip(loose.modes, tight.modes, strict=True)
        for name in names
    )


@pytest.mark.parametrize(
    ("p", "e", "radii"),
    [(7, 0.2, [2.01, 4, 14, 300]), (12, 0.5, [2.5, 5, 45, 1e3]), (30, 0.1, [3, 15, 60, 1e4])],
)
@pytest.mark.parametrize(
    ("compute", "names", "tight"),
    [
        (apsis.second_order_sources, ["quadratic", "slow_time"], 1e-7),
        (apsis.second_order_field, ["value", "derivative"], 1e-4),
    ],
    ids=["sources", "field"],
)
def test_the_errors_cover_the_distance_from_a_tighter_run(compute, names, tight, p, e, radii):
    runs = [compute(p, e, [0, 1, 2], [-2, 1, 3], radii, tolerance=x) for x in [1e-2, tight]]
    print("\n", p, e, [run.relative_error.max() for run in runs], coverage(*runs, names))
    print(*runs[0].notes, *runs[1].notes, sep="\n")
    assert coverage(*runs, names) < 1
