"""`apsis inspiral`, as a user runs it."""

import csv
import io
import subprocess
import sys

import h5py
import pytest

START = ["--p", "12", "--e", "0.3", "--mass-ratio", "1e-3"]
METHODS = ["osculating", "0pa", "1pa"]


def run(*words, start=START, force="pn"):
    command = ["apsis", "inspiral", *start, "--force", str(force), *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)


def rows(text):
    lines = [line for line in io.StringIO(text) if not line.startswith("#")]
    return [{key: float(value) for key, value in row.items()} for row in csv.DictReader(lines)]


@pytest.mark.parametrize("method", METHODS)
def test_a_whole_inspiral_runs_from_the_start_to_the_separatrix(method):
    result = run("--method", method, "--chi", 7, "--phi", -1)
    assert result.returncode == 0
    assert result.stdout.startswith("t,p,e,chi,phi,")
    first, *_, last = rows(result.stdout)
    assert [first[key] for key in ("t", "p", "e", "chi", "phi")] == [0, 12, 0.3, 7, -1]
    assert 0.05 - 1e-9 < last["p"] - 6 - 2 * last["e"] < 0.5
    assert "separatrix" in result.stderr
    assert ("no second-order force" in result.stderr) == (method != "0pa")


def test_times_in_seconds_are_the_same_instants_as_in_m():
    in_m = rows(run("--times", "1000,20000").stdout)
    result = run("--mass", 1e6, "--time-unit", "s", "--times", "4925.490947641,98509.81895282,1e9")
    in_seconds = rows(result.stdout)
    assert [row["t"] for row in in_seconds] == [4925.490947641, 98509.81895282]
    assert [row["phi"] for row in in_seconds] == pytest.approx([r["phi"] for r in in_m], rel=1e-11)
    assert "1 of the 3 times" in result.stderr


def test_both_formats_hold_what_is_printed(tmp_path):
    printed = rows(run("--samples", 7).stdout)
    for name in ("a.csv", "a.h5"):
        assert run("--samples", 7, "--output", tmp_path / name).stdout == ""
    text = (tmp_path / "a.csv").read_text()
    assert rows(text) == printed
    assert "# stop: separatrix" in text
    with h5py.File(tmp_path / "a.h5") as file:
        assert set(file) == set(printed[0])
        assert list(file["phi"]) == [row["phi"] for row in printed]
        assert file.attrs["mass_ratio"] == 1e-3
        assert "no second-order force" in str(file.attrs["notes"])


def test_a_file_may_hold_no_points(tmp_path):
    assert run("--times", "1e12", "--output", tmp_path / "a.h5").returncode == 0
    with h5py.File(tmp_path / "a.h5") as file:
        assert file["t"].shape == (0,)


def test_nothing_is_overwritten_unasked(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("mine")
    assert run("--output", path).returncode == 2
    assert path.read_text() == "mine"
    assert run("--output", path, "--overwrite").returncode == 0


@pytest.mark.parametrize(
    ("start", "words", "reason"),
    [
        (["--p", "12", "--e", "0.3", "--mass-ratio", "0"], [], "positive"),
        (["--p", "12", "--e", "0.3", "--mass-ratio", "-1e-4"], [], "positive"),
        (["--p", "6.5", "--e", "0.3", "--mass-ratio", "1e-4"], [], "separatrix"),
        (START, ["--method", "2pa"], "osculating, 0pa or 1pa"),
        (START, ["--time-unit", "yr"], "mass"),
        (START, ["--times", "1,2", "--samples", "5"], "not both"),
        (START, ["--output", "a.txt"], ".csv"),
    ],
)
def test_bad_input_is_refused_with_the_reason(start, words, reason):
    result = run(*words, start=start)
    assert (result.returncode, result.stdout) == (2, "")
    assert reason in result.stderr


def test_a_missing_foreign_or_damaged_table_is_named(tmp_path):
    assert run(force=tmp_path / "missing.h5").returncode == 2
    (tmp_path / "text.h5").write_text("p,e\n")
    with h5py.File(tmp_path / "foreign.h5", "w") as file:
        file["p"] = [1.0]
    run("--output", tmp_path / "inspiral.h5")
    (tmp_path / "cut.h5").write_bytes((tmp_path / "inspiral.h5").read_bytes()[:1000])
    for name in ("text.h5", "foreign.h5", "inspiral.h5", "cut.h5"):
        result = run(force=tmp_path / name)
        assert (result.returncode, result.stdout) == (1, "")
        assert name in result.stderr
        assert len(result.stderr.splitlines()) == 1


def test_the_paper_is_reproduced(tmp_path, pytestconfig):
    script = pytestconfig.rootpath / "runs" / "paper" / "reproduce.py"
    subprocess.run([sys.executable, script, "--quick", "--output", tmp_path], check=True)
    direct, fast = (rows((tmp_path / f"years_{m}.csv").read_text()) for m in ("osculating", "1pa"))
    assert [row["t"] for row in direct] == [row["t"] for row in fast]
    assert fast[-1]["t"] == 4
    assert abs(direct[-1]["q_phi"] - fast[-1]["q_phi"]) < fast[-1]["phi_error"]
    costs = rows((tmp_path / "costs.csv").read_text())
    assert {row["e0"] for row in costs} == {0.1, 0.5, 0.9}
