"""The second-order field on cheap orbits. tests/slow/test_field_orbits.py has the others."""

import subprocess
from pathlib import Path

import numpy as np
import pytest
from field_identities import flux_ratio, gauge_misses

import apsis

RADII = [2.01, 2.3, 4, 18, 30, 1e4, 1e5]  # by the horizon's series, in the tube, and beyond it


@pytest.fixture(scope="module")
def circular():
    return apsis.second_order_field(10, 0, [0, 1, 2], 0, RADII)


def test_static_modes_are_left_out_with_a_note(circular):
    assert circular.converged
    assert [(mode.l, mode.m) for mode in circular.modes] == [(1, 1), (2, 1), (2, 2)]
    assert circular.notes == [
        "m = 0, k = 0 is out of reach: a static mode holds the memory of the whole inspiral. "
        "It is left out"
    ]


def test_the_lorenz_condition_holds_through_second_order(circular):
    for mode in circular.modes[1:]:
        assert gauge_misses(circular, mode)[1:5].max() < 1e-4
    assert circular.gauge_residual[:5].max() < 1e-4


# From the amplitudes of a separate prototype, in radiation gauge; they are good to 3e-5.
@pytest.mark.parametrize(("m", "expected"), [(2, -0.489587), (1, -3.831399)])
def test_the_field_far_away_carries_the_second_order_flux(circular, m, expected):
    found = flux_ratio(circular, circular.mode(2, m, 0), alpha=1 / np.sqrt(10 * 7))
    assert found == pytest.approx(expected, abs=5e-5)


def test_the_errors_cover_the_distance_from_a_stored_tighter_run(circular):
    stored = apsis.load(Path(__file__).parents[1] / "storage/version-1/second-order-field.h5")
    assert stored.settings.tolerance == 1e-6
    places = [RADII.index(r) for r in stored.request.radii]
    for fine in stored.modes:
        rough = circular.mode(fine.l, fine.m, fine.k)
        for name in ["value", "derivative"]:
            distance = np.abs(getattr(rough, name)[places] - getattr(fine, name)).max(axis=1)
            errors = getattr(rough, f"{name}_error")[places] + getattr(fine, f"{name}_error")
            assert np.all(distance <= errors)


def test_the_program_solves_an_eccentric_orbit(tmp_path):
    file = tmp_path / "h2.h5"
    command = "apsis field --order 2 --p 10 --e 0.02 --lmax 1 --k -1,1 --radii 3,40"
    subprocess.run([*command.split(), "--tolerance", "1e-2", "--output", file], check=True)
    result = apsis.load(file)
    assert gauge_misses(result, result.mode(1, 1, 1)).max() < 1e-2
    monopole = result.mode(0, 0, 1)
    assert np.abs(result.mode(0, 0, -1).value - monopole.value.conj()).max() < 1e-6
    assert np.array_equal(result.mode(1, -1, 1).value, -result.mode(1, 1, -1).value.conj())

    apsis.save(result, tmp_path / "again.h5")
    assert file.read_bytes() == (tmp_path / "again.h5").read_bytes()
    drawn = apsis.plot.second_order_field(result, monopole).axes[0].lines[0].get_ydata()
    assert np.array_equal(drawn[[0, 2]], np.abs(monopole.value[:, 0]))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"radii": 10}, "in the libration region"),
        ({"radii": 14.5}, "too near the libration region"),
        ({"radii": 2}, "double pole on the horizon"),
        ({"radii": np.inf}, "grow as r"),
        ({"radii": np.nan}, "r = nan"),
        ({"m": 0}, "m = 0, k = 0 is out of reach: a static mode"),
        ({"l": 0}, "a static mode"),
        ({"p": 8.0882, "m": 1, "k": -2}, "too near a resonance"),
        ({"e": 0, "k": 1}, "a circular orbit has k = 0 alone"),
        ({"l": 13}, "l = 13"),
        ({"l": range(10), "k": range(10)}, "the number of modes"),
        ({"e": 0.9, "radii": 500}, "e = 0.9"),
        ({"tolerance": 1e-9}, "tolerance = 1e-09"),
    ],
)
def test_what_is_out_of_reach_is_refused(change, reason):
    with pytest.raises(apsis.InputError, match=reason):
        apsis.second_order_field(**{"p": 10, "e": 0.3, "l": 2, "k": 0, "radii": 30} | change)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ("--order 3 --k 0", "--order = 3"),
        ("--order 2 --time 0", "give --k, and no --time"),
        ("--order 2 --k 0 --first-order-lmax 9", "goes with --sources"),
        ("--sources --k 0 --puncture-order 2", "uses no puncture"),
    ],
)
def test_the_program_refuses_options_that_do_not_fit(tmp_path, options, reason):
    command = f"apsis field --p 10 --e 0.3 --l 2 --radii 30 --output h2.h5 {options}"
    done = subprocess.run(command.split(), cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 2
    assert reason in done.stderr
    assert not any(tmp_path.iterdir())
