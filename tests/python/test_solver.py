import ast
import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import apsis


def test_constants_broadcast_and_meet_the_circular_formulae():
    p = np.array([[7.0], [10.0], [50.0]])
    constants = apsis.constants(p, [0, 0.2])
    assert constants.energy.shape == (3, 2)
    assert_allclose(constants.energy[:, :1], (1 - 2 / p) / np.sqrt(1 - 3 / p), rtol=1e-14)
    assert_allclose(constants.azimuthal_frequency[:, :1], p**-1.5, rtol=1e-14)
    assert apsis.constants(10, 0.2).energy == constants.energy[1, 1]
    assert isinstance(apsis.constants(10, 0.2).energy, float)


def test_points_take_strided_and_empty_arrays():
    chi = np.linspace(0, 2 * np.pi, 12).reshape(3, 4).T[::2]
    assert_allclose(apsis.Orbit(10, 0.3).at(chi).r, 10 / (1 + 0.3 * np.cos(chi)), rtol=1e-14)
    assert apsis.Orbit(10, 0.3).at([]).t.shape == (0,)


def test_the_force_is_that_of_the_program(force):
    command = "apsis force --p 12 --e 0.1 --tolerance 1e-4 --samples 8 --json"
    printed = json.loads(subprocess.run(command.split(), check=True, capture_output=True).stdout)
    assert force.redshift == printed["redshift"]
    assert force.flux.energy_horizon == printed["flux"]["energy_horizon"]
    for part in ["conservative", "dissipative"]:
        for name in ["t", "r", "phi"]:
            values = getattr(getattr(force, part), name)(printed["chi"])
            assert_allclose(values, printed[part][name], rtol=0, atol=1e-17)


def test_modes_and_multipoles_add_up_to_the_flux(force):
    modes = force.amplitudes
    assert modes.infinity.shape == (len(modes.l), 10)
    assert_allclose(2 * modes.flux.energy_infinity.sum(), force.flux.energy_infinity, rtol=1e-4)
    assert_allclose(force.flux_by_l.energy_infinity.sum(), force.flux.energy_infinity, rtol=1e-4)


def test_a_circular_orbit_loses_energy_and_angular_momentum_in_the_ratio_omega():
    flux = apsis.flux(10, 0).flux
    assert_allclose(flux.energy_infinity / flux.angular_momentum_infinity, 10**-1.5, rtol=1e-12)


def test_the_residual_field_is_the_retarded_less_the_puncture(field):
    assert field.retarded.value.shape == (42, 10)
    assert field.puncture.value.any()
    difference = field.retarded.value - field.puncture.value
    assert_allclose(field.residual.value, difference, rtol=0, atol=field.error + 1e-13)


def test_a_missed_tolerance_warns_the_caller():
    with pytest.warns(apsis.ToleranceWarning) as caught:
        assert not apsis.flux(10, 0.1, lmax=3).converged
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"p": 6.1}, apsis.InputError, "6.1"),
        ({"e": np.nan}, ValueError, "nan"),
        ({"tolerance": -1}, apsis.InputError, "tolerance"),
        ({"method": "magic"}, apsis.InputError, "point-source"),
        ({"lmax": 2.5}, TypeError, "lmax cannot be 2.5"),
        ({"lmax": 10**30}, TypeError, "lmax"),
        ({"p": "ten"}, TypeError, "p cannot be 'ten'"),
        ({"p": [10, 11]}, TypeError, "p cannot"),
    ],
)
def test_bad_input_is_named(arguments, error, message):
    with pytest.raises(error, match=message):
        apsis.force(**{"p": 10, "e": 0.3} | arguments)


@pytest.mark.parametrize(
    "long_call",
    [
        lambda: apsis.force(8.5, 0.9, tolerance=1e-9),
        lambda: apsis.inspiral(20, 0.5, 1e-6, force="pn", method="osculating"),
    ],
)
def test_another_thread_runs_during_a_call_and_ctrl_c_ends_it(long_call):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    ctrl_c = threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT])
    try:
        with pytest.raises(KeyboardInterrupt):
            ctrl_c.start()
            long_call()
    finally:
        ctrl_c.cancel()
        signal.signal(signal.SIGINT, previous)
    assert apsis.flux(20, 0, tolerance=1e-4).converged


def test_the_solver_leaves_a_process_able_to_fork_and_to_launch_mpirun():
    script = """
import multiprocessing, subprocess, apsis
flux = apsis.flux(20, 0.1).flux
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert pool.apply(apsis.flux, (20, 0.1)).flux == flux
subprocess.run("mpirun -n 2 apsis flux --p 20 --e 0".split(), check=True)
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)


def test_the_type_stub_names_what_the_module_has():
    stub = ast.parse(Path(apsis.__file__).with_name("_core.pyi").read_text())
    declared = {node.name for node in stub.body if hasattr(node, "name")}
    assert declared == {name for name in dir(apsis._core) if not name.startswith("_")}


def test_an_orbit_may_be_given_by_its_energy_and_angular_momentum():
    given = apsis.constants([10, 20], 0.3)
    orbits = apsis.Orbit.from_constants(given.energy, given.angular_momentum)
    assert_allclose([*orbits], [[10, 20], [0.3, 0.3]], rtol=1e-12)
    with pytest.raises(apsis.InputError, match="plunges"):
        apsis.Orbit.from_constants(0.99, 3.7)

    command = ["apsis", "flux", "--energy", "0.9635", "--angular-momentum", "4", "--json"]
    printed = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    assert (printed["p"], printed["e"]) == tuple(apsis.Orbit.from_constants(0.9635, 4))
    mixed = subprocess.run([*command, "--p", "12"], capture_output=True, text=True)
    assert mixed.returncode == 2
    assert "--p and --e" in mixed.stderr


def test_python_exits_cleanly_while_daemon_threads_are_inside_calls():
    script = """
import threading, time, apsis

def drag(state):
    time.sleep(0.001)
    return 0, -1e-9 * state.uphi

def repeat(call):
    while True:
        call()

class SlowExit:  # keeps the interpreter finalising until the threads have asked for its lock
    def __del__(self, sleep=time.sleep):
        sleep(0.2)

apsis.slow_exit = SlowExit()
for call in [
    lambda: apsis.force(8.5, 0.6, tolerance=1e-9),
    lambda: apsis.inspiral(20, 0.5, 1e-6, force=drag, method="osculating"),
    lambda: apsis.constants(10, 0.3),
]:
    threading.Thread(target=repeat, args=[call], daemon=True).start()
time.sleep(0.3)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, b"")
