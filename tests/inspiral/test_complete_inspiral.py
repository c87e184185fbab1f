"""The complete method from the program and from Python, and the files of both kinds of inspiral."""

import io
import pickle
import resource
import shutil
import subprocess
from dataclasses import astuple
from math import inf
from pathlib import Path

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import apsis

START = "--p 12 --e 0.5 --mass-ratio 1e-5"
FROZEN = Path(__file__).parent / "version-1"
TERMS = "conservative"


def run(words, method="complete", **more):
    command = ["apsis", "inspiral", "--method", method, *words.split()]
    return subprocess.run(command, capture_output=True, text=True, timeout=60, check=False, **more)


def columns(words):
    result = run(f"--terms {TERMS} {words}")
    assert result.returncode == 0, result.stderr
    return np.genfromtxt(io.StringIO(result.stdout), delimiter=",", names=True)


def test_the_program_and_python_give_one_inspiral(table):
    printed = columns(f"{START} --q-r 1 --q-phi 2")
    ours = apsis.complete_inspiral(12, 0.5, 1e-5, terms=TERMS, q_r=1, q_phi=2, table=table)
    assert printed.dtype.names[:5] == ("t", "p", "e", "q_r", "q_phi")
    assert tuple(printed[0])[:5] == (0, 12, 0.5, 1, 2)
    assert_array_equal(printed["q_phi"], ours.points.q_phi)
    assert ours.stop == "edge"
    assert ours.end.p - 6 - 2 * ours.end.e == pytest.approx(0.1)
    assert "default-table.h5" in ours.losses


@pytest.mark.parametrize("method", ["osculating", "0pa", "1pa"])
def test_the_other_methods_point_to_this_one(method):
    assert "'complete'" in run(f"{START} --force pn --times 0,100", method).stderr


def test_masses_and_a_duration_in_years_find_the_start(table):
    printed = columns("--masses 1e6,10 --e 0.3 --duration 2 --time-unit yr")
    assert printed["t"][-1] == pytest.approx(2, rel=1e-11)
    duration = 2 * apsis.time_unit("yr", 1e6 + 10)
    p = apsis.p_for_duration(duration, 0.3, 1e-5, symmetric=True, terms=TERMS, table=table)
    assert printed["p"][0] == pytest.approx(p, rel=1e-12)


def test_backwards_from_the_end_finds_the_start_again():
    end = columns(f"{START} --until 1e7")[-1]
    back = columns(f"--p {end['p']:.17g} --e {end['e']:.17g} --mass-ratio 1e-5 --until -1e7")
    assert_allclose(tuple(back[0])[:5], (-1e7, 12, 0.5, -end["q_r"], -end["q_phi"]), rtol=1e-11)
    assert columns(f"{START} --backward")["e"][0] == pytest.approx(0.7, abs=1e-7)


def test_a_start_on_the_edge_of_the_table_loses_only_its_past():
    run = apsis.complete_inspiral(12, 0.7, 1e-5, times=[-10, 0, 10])
    assert run.points.t.tolist() == [0, 10]
    assert "Backwards it stops at once, at t = 0." in run.notes
    assert apsis.waveform(12, 0.7, 1e-5, times=[-10, 0, 10], tolerance=0.1).t.tolist() == [0, 10]
    with pytest.raises(apsis.InputError, match="backwards from p = 12"):
        apsis.complete_inspiral(12, 0.7, 1e-5, times=[-10])


@pytest.mark.parametrize("terms", ["0pa", "conservative", "1pa"])
def test_the_shipped_tables_cost_little_phase(terms):
    whole = apsis.complete_inspiral(12, 0.5, 1e-6, terms=terms)
    assert whole.converged
    assert 0 < whole.end.q_phi_error < 0.03


def test_two_tables_of_fluxes_agree_within_their_phase_errors(table):
    fine = apsis.MeanMotion(12, 0.5, 1e-6, terms="0pa")
    coarse = apsis.MeanMotion(12, 0.5, 1e-6, terms="0pa", table=table.paths[0])
    t = 0.9999 * fine.span[1]
    assert fine.errors(t).q_phi < coarse.errors(t).q_phi / 10
    assert abs(fine.at(t).q_phi - coarse.at(t).q_phi) < coarse.errors(t).q_phi


@pytest.mark.parametrize(
    ("e", "expected", "remainder"),
    [(0.1, [0.5379, 0.1836], [0.020, 0.015]), (0.5, [0.3536, 0.1216], [0.028, 0.023])],
)
def test_a_wide_eccentric_inspiral_has_the_post_newtonian_losses(e, expected, remainder, table):
    """F2 / F1 of E and L in nu, at fixed frequencies: Trestini, arXiv:2511.10735, through 3PN."""

    def geodesic(p, e):
        found = apsis.constants(p, e)
        frequencies = [found.radial_frequency, found.azimuthal_frequency]
        return np.array([*frequencies, found.energy, found.angular_momentum])

    motion = apsis.MeanMotion(30, e, 1e-4, symmetric=True, span=(-1e4, 1e4))
    nu = 1e-4 / (1 + 1e-4) ** 2
    before, now, after = (motion.at(t) for t in [-1e4, 0, 1e4])
    omega, own = np.array([now.omega_r, now.omega_phi]), geodesic(30, e)
    *_, energy, momentum = (geodesic(before.p, before.e) - geodesic(after.p, after.e)) / 2e4
    radial_action = (energy - own[1] * momentum) / own[0]
    lost = np.array([omega @ [radial_action, momentum], momentum])  # by the first law

    same = np.array([30, e])  # the geodesic that has these frequencies
    slopes = np.transpose([(geodesic(*same + step) - own)[:2] / 1e-6 for step in 1e-6 * np.eye(2)])
    for _ in range(5):
        same += np.linalg.solve(slopes, omega - geodesic(*same)[:2])
    first = table.losses(*same)
    ratio = (lost / [first.energy.value, first.angular_momentum.value] / nu - 1) / nu
    assert np.all(abs(ratio - expected) < remainder)


def test_with_the_shipped_tables_a_small_e_joins_the_circular_inspiral():
    def phase(e):
        return apsis.MeanMotion(12, e, 1e-5).at(2.5e7).q_phi

    circular = phase(0)
    assert (phase(2e-3) - circular) / (phase(2e-4) - circular) == pytest.approx(100, rel=1e-2)
    assert abs(phase(1e-8) - circular) < 1e-7


def test_a_table_of_fluxes_alone_serves_0pa(tmp_path, table):
    (tmp_path / "run.toml").write_text(
        'tolerance = 1e-6\nfluxes_only = true\n[grid]\nlayout = "chebyshev"\n'
        "gap = { from = 4, to = 6, count = 5 }\ne = { from = 0, to = 0.1, count = 5 }\n"
    )
    subprocess.run(["apsis", "grid", "run.toml", "--output", "fluxes"], cwd=tmp_path, check=True)
    fluxes = tmp_path / "fluxes"
    coarse = apsis.complete_inspiral(12, 0.08, 1e-5, terms="0pa", table=fluxes)
    fine = apsis.MeanMotion(12, 0.08, 1e-5, terms="0pa", table=table).at(coarse.end.t)
    assert abs(coarse.end.q_phi - fine.q_phi) < coarse.end.q_phi_error < 1e-3 * fine.q_phi
    for method in ["complete", "0pa"]:
        result = run(f"--p 12 --e 0.08 --mass-ratio 1e-5 --table {fluxes}", method)
        assert result.returncode == 2
        assert "0pa" in result.stderr


def test_the_motion_is_dense_and_survives_a_pickle(table):
    motion = apsis.MeanMotion(12, 0.3, masses=(1e6, 10), terms=TERMS, table=table, span=(-1e6, inf))
    assert (motion.past_stop, motion.stop) == ("time", "edge")
    state = motion.at(motion.knots(4))
    rates = apsis.mean_rates(state.p, state.e, 1e-5, symmetric=True, terms=TERMS, table=table)
    assert_allclose(state.p_rate, rates.p, rtol=1e-9)
    assert_allclose(state.omega_phi, rates.q_phi, rtol=1e-10)
    assert pickle.loads(pickle.dumps(motion)).at(1e6) == motion.at(1e6)


def test_a_pickled_two_timescale_solution_needs_no_force():
    force = apsis.ForceModel(lambda s: (0, -1e-5 * s.uphi), base="pn")
    solution = apsis.TwoTimescale(9, 0.1, force=force, tolerance=1e-6)
    copy = pickle.loads(pickle.dumps(solution))
    assert copy.duration == solution.duration
    assert copy.inspiral(1e-5).end == solution.inspiral(1e-5).end


@pytest.mark.parametrize(
    ("method", "words", "reason"),
    [
        ("complete", "--p 40 --e 0.3 --mass-ratio 1e-5 --terms 0pa", "31 + 2e"),
        ("complete", "--p 12 --e 0.3", "--masses is required"),
        ("complete", "--p 12 --e 0.3 --masses 1e6", "two numbers"),
        ("complete", "--e 0.3 --mass-ratio 1e-5 --duration 1e12 --terms 0pa", "longest lasts"),
        ("complete", f"{START} --duration 1e6", "not both"),
        ("complete", f"{START} --terms 2pa", "conservative"),
        ("complete", f"{START} --force pn", "averaged losses"),
        ("complete", f"{START} --chi 1", "--q-r"),
        ("complete", f"{START} --backward --until 5", "negative"),
        ("complete", "--e 0.3 --mass-ratio 1e-5 --duration 1e6 --backward", "no --backward"),
        ("complete", f"{START} --mass 1e6 --time-unit s --times 3,2", "2 s follows 3 s"),
        ("1pa", f"{START} --backward", "--method complete"),
    ],
)
def test_bad_input_is_refused_with_the_reason(method, words, reason):
    result = run(words, method)
    assert (result.returncode, result.stdout) == (2, "")
    assert reason in result.stderr


@pytest.mark.parametrize("method", ["complete", "1pa", "osculating"])
def test_more_samples_than_memory_holds_are_refused(method):
    def limit():
        resource.setrlimit(resource.RLIMIT_DATA, (700 << 20, 700 << 20))

    words = "--terms 0pa" if method == "complete" else "--force pn"
    result = run(f"{START} {words} --samples 1e7", method, preexec_fn=limit)
    assert result.returncode == 2
    assert "10000000 samples need" in result.stderr


def test_a_file_names_its_table(tmp_path):
    mine = Path(shutil.copy(apsis._core.default_table_path(), tmp_path / "mine.h5"))
    words = f"--p 12 --e 0.1 --mass-ratio 1e-3 --until 100 --samples 2 --table {mine}"
    run(f"{words} --output {tmp_path}/a.csv", "osculating")
    run(f"{words} --table {mine} --terms 0pa --output {tmp_path}/b.h5")
    assert "mine.h5 (crc32 " in apsis.load(tmp_path / "a.csv").attributes["force"]
    assert "mine.h5 (crc32 " in apsis.load(tmp_path / "b.h5").attributes["losses"]


@pytest.mark.parametrize("method", ["complete", "1pa"])
def test_a_stored_inspiral_goes_from_one_format_to_the_other(method, tmp_path):
    words = "--terms 0pa" if method == "complete" else "--force pn"
    run(f"{START} {words} --samples 5 --mass 1e6 --time-unit yr --output {tmp_path}/a.h5", method)
    first = apsis.load(tmp_path / "a.h5")
    apsis.save(first, tmp_path / "b.csv")
    apsis.save(apsis.load(tmp_path / "b.csv"), tmp_path / "c.h5")
    last = apsis.load(tmp_path / "c.h5")
    assert last.attributes == first.attributes
    assert_array_equal(astuple(last.points)[:7], astuple(first.points)[:7])
    with h5py.File(tmp_path / "a.h5") as a, h5py.File(tmp_path / "c.h5") as c:
        assert all(type(a.attrs[key]) is type(c.attrs[key]) for key in a.attrs)

    apsis.save(first, tmp_path / "d.csv", time_unit="s")
    assert_allclose(apsis.load(tmp_path / "d.csv").points.t, first.points.t * 31557600, rtol=1e-15)
    with (tmp_path / "b.csv").open() as file:  # the line that the manual gives
        rows = np.genfromtxt((x for x in file if x[0] != "#"), delimiter=",", names=True)
    assert_array_equal(rows["q_phi"], first.points.q_phi)


def test_the_frozen_files_of_a_complete_inspiral_open():
    text, binary = apsis.load(FROZEN / "complete.csv"), apsis.load(FROZEN / "complete.h5")
    plain = np.genfromtxt(FROZEN / "complete.csv", delimiter=",", names=True)
    assert_array_equal(binary.points.t, [0, 5e5, 1e6])
    assert_array_equal(text.points.q_phi, binary.points.q_phi)
    assert_array_equal(plain["q_phi"], binary.points.q_phi)
    assert text.attributes["expansion"] == binary.attributes["expansion"] == "symmetric"


@pytest.fixture(scope="module")
def table():
    return apsis.Table()
