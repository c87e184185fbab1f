import numpy as np
import pytest

import apsis

TIMES = [0.0, 70.0]
RADII = [4.0, 10.0, 30.0]


@pytest.fixture(scope="module")
def whole():
    return apsis.whole_field(10, 0.2, 3, TIMES, RADII, tolerance=1e-9)


def test_every_multipole_has_the_derivatives_of_its_values(whole):
    assert whole.converged
    assert [(mode.l, mode.m) for mode in whole.modes] == [
        (l, m) for l in range(4) for m in range(l + 1)
    ]
    steps = np.array([-1e-3, 1e-3])
    near = apsis.whole_field(10, 0.2, 3, TIMES[1] + steps, RADII[1] + steps, tolerance=1e-9)
    for mode, beside in zip(whole.modes, near.modes, strict=True):
        assert mode.value.shape == (2, 3, 10)
        for axis, derivative in enumerate([mode.time_derivative, mode.derivative]):
            difference = np.diff(beside.value, axis=axis).mean(axis=(0, 1)) / 2e-3
            assert difference == pytest.approx(derivative[1, 1], abs=1e-6)


def test_a_mode_is_found_by_its_numbers(whole):
    chosen = apsis.whole_field(10, 0.2, 3, TIMES, RADII, lmin=3, m=1, tolerance=1e-9)
    assert len(chosen.modes) == 1
    assert np.array_equal(whole.mode(3, 1).value, chosen.modes[0].value)
    assert np.array_equal(whole.mode(3, -1).derivative, -chosen.modes[0].derivative.conj())
    with pytest.raises(KeyError, match="l = 2, m = 2"):
        chosen.mode(2, 2)
    with pytest.raises(apsis.InputError, match="whole numbers"):
        apsis.whole_field(10, 0.2, 3, TIMES, RADII, m=0.5)


def test_a_file_gives_it_back(whole, tmp_path):
    apsis.save(whole, tmp_path / "whole.h5")
    loaded = apsis.load(tmp_path / "whole.h5")
    assert list(loaded.request.times) == TIMES
    for mode, again in zip(whole.modes, loaded.modes, strict=True):
        assert (mode.l, mode.m, mode.error) == (again.l, again.m, again.error)
        assert np.array_equal(mode.time_derivative, again.time_derivative)
