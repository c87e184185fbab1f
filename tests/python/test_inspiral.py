from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import apsis

DRAG = 1e-2


def drag(state):
    """Du^phi/dtau = -DRAG u^phi u^t, under which dL/dt = -eps DRAG L exactly."""
    return 0.0, -DRAG * state.uphi * state.ut


def angular_momentum(run):
    return apsis.constants(run.points.p, run.points.e).angular_momentum


# 1PA drops terms of order (eps DRAG / Omega_r)^2, which is 1e-12 here.
@pytest.mark.parametrize(("method", "eps"), [("osculating", 1e-3), ("1pa", 1e-6)])
def test_a_python_force_gives_its_exact_solution(method, eps):
    run = apsis.inspiral(15, 0.2, eps, force=drag, method=method, until=2 / eps, count=9)
    decay = angular_momentum(run) / angular_momentum(run)[0]
    assert_allclose(decay, np.exp(-eps * DRAG * run.points.t), rtol=1e-10)


def test_a_model_brings_its_second_order_its_clock_and_its_region():
    model = apsis.ForceModel(
        drag, drag, alpha=lambda p, e: 2.0, contains=lambda p, e: p > 14, description="drag"
    )
    eps = 1e-3
    run = apsis.inspiral(15, 0.2, eps, force=model, method="osculating", count=5)
    assert (run.stop, run.force) == ("edge", "drag")
    decay = angular_momentum(run) / angular_momentum(run)[0]
    expected = np.exp(-(eps + eps**2) * DRAG * run.points.t / (1 + 2 * eps))
    assert_allclose(decay, expected, rtol=1e-6)


@pytest.mark.parametrize("method", ["osculating", "1pa"])
def test_a_model_adds_to_its_base(method):
    def half(state):
        return 0.0, drag(state)[1] / 2

    def fly(force):
        return apsis.inspiral(15, 0.2, 1e-3, force=force, method=method, until=2e3, count=5)

    part = apsis.ForceModel(half, half, alpha=lambda p, e: 1.0)
    whole = fly(apsis.ForceModel(drag, drag, alpha=lambda p, e: 2.0))
    assert_allclose(fly(replace(part, base=part)).points.phi, whole.points.phi, rtol=1e-12)


@pytest.mark.parametrize("method", ["osculating", "1pa"])
def test_a_table_as_base_brings_its_clock_its_region_and_its_error(table, method):
    def fly(force):
        return apsis.inspiral(6.8, 0.2, 1e-4, force=force, method=method, tolerance=1e-8, count=5)

    plain, built_on = fly(table), fly(apsis.ForceModel(lambda state: (0, 0), base=table))
    assert_allclose(built_on.points.phi, plain.points.phi, rtol=1e-10)
    assert built_on.stop == plain.stop
    assert built_on.force_error == pytest.approx(plain.force_error, rel=0.01)
    assert plain.force in built_on.force


def test_a_model_refuses_what_is_no_function(table):
    with pytest.raises(TypeError, match="as base"):
        apsis.ForceModel(table, second_order=drag)
    with pytest.raises(TypeError, match="first_order"):
        apsis.ForceModel(second_order=drag)


def test_a_state_can_be_made_to_try_a_force_on():
    state = apsis.OrbitState(10, 0.3, chi=2)
    point = apsis.Orbit(10, 0.3).at(2)
    assert_allclose([state.chi, state.r, state.ur], [2, point.r, point.radial_velocity])
    with pytest.raises(apsis.InputError, match="separatrix"):
        apsis.OrbitState(6, 0.3, 0)


def test_one_two_timescale_solution_serves_any_mass_ratio(inspirals):
    solution = apsis.TwoTimescale(15, 0.3, force="pn")
    times = inspirals["1pa"].points.t
    assert_allclose(solution.inspiral(1e-3, times=times).points.phi, inspirals["1pa"].points.phi)
    assert solution.inspiral(1e-6, count=2).stop == "separatrix"
    slow = solution.slow_variables(1e-3 * times)
    assert_allclose(slow.p[:, 0], inspirals["0pa"].points.p, rtol=1e-10)


def test_the_default_force_is_the_shipped_table(table):
    default = apsis.inspiral(12, 0.3, 1e-5, count=3)
    named = apsis.inspiral(12, 0.3, 1e-5, count=3, force=table.path)
    assert_array_equal(default.points.phi, named.points.phi)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"force": lambda state: 1 / 0}, ZeroDivisionError, "division"),
        ({"force": lambda state: None}, TypeError, "pair"),
        ({"force": lambda state: (1, 2, 3)}, TypeError, "pair"),
        ({"force": lambda state: (np.nan, 0)}, apsis.InputError, "finite"),
        ({"force": 3}, TypeError, "force must be"),
        ({"force": np.zeros(2)}, TypeError, "force must be"),
        ({"force": "PN"}, apsis.FileError, 'neither "pn"'),
        ({"force": "missing.h5"}, apsis.FileError, "missing.h5"),
        ({"mass_ratio": 0}, apsis.InputError, "mass ratio"),
        ({"method": "2pa"}, apsis.InputError, "1pa"),
        ({"times": []}, apsis.InputError, "times"),
        ({"times": [1], "until": 2}, apsis.InputError, "not both"),
    ],
)
def test_faults_reach_the_caller(arguments, error, message):
    with pytest.raises(error, match=message):
        apsis.inspiral(**{"p": 15, "e": 0.3, "mass_ratio": 1e-3, "force": "pn"} | arguments)
