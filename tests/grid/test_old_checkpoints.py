"""The folders in format-1 were left by Apsis 0.1.0, stopped with SIGTERM, and those in format-2 by
the first Apsis with kinds of job; that of the losses is cut to its first three blocks. They must
resume in every later release: never write them again.
"""

import json
import shutil
import zlib
from pathlib import Path

import h5py
import pytest
from harness import run

SECOND_ORDER = ("second-order", "--p", 30, "--e", 0, "--tolerance", 0.1)


@pytest.fixture(autouse=True)
def copy_of_the_folders(tmp_path, monkeypatch):
    for name in ("format-1", "format-2"):
        shutil.copytree(Path(__file__).parent / name, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def test_a_grid_keeps_its_finished_orbit_and_finishes_the_other():
    status = run("status", "run")
    assert "1 of 2 orbits finished" in status.stdout
    assert "1 begun" in status.stdout

    assert "damaged" not in run("grid", "run.toml").stderr
    with h5py.File("run/table.h5") as table:
        assert list(table["status"]) == [0, 0]
        at_periapsis = [
            table["harmonics"][start : start + count, 1].sum()  # conservative F^r
            for start, count in zip(table["harmonic_start"], table["harmonic_count"], strict=True)
        ]
        # What 0.1.0 itself made of this folder. The first orbit is only copied.
        assert table["redshift"][0] == -0.10081803681572943
        assert table["energy_infinity"][0] == 2.4858144728351992e-05
        assert at_periapsis[0] == pytest.approx(0.012008427553474095, rel=1e-14, abs=0)
        assert table["energy_infinity"][1] == pytest.approx(6.191883e-05, rel=1e-3)
        assert at_periapsis[1] == pytest.approx(0.01467879, rel=1e-3)


def test_a_single_orbit_resumes():
    resumed = run("flux", "--p", 10, "--e", 0.1, "--output", "flux.h5", "--json")
    assert "resuming" in resumed.stderr
    flux = json.loads(resumed.stdout)["flux"]["energy_infinity"]
    assert flux == pytest.approx(6.317524747015575e-05, rel=2e-10, abs=0)  # 0.1.0, unbroken
    assert not Path("flux.h5.checkpoint").exists()


def test_a_field_resumes():
    words = ("field", "--p", 10, "--e", 0.1, "--lmax", 1, "--time", 30, "--radii", 10, "--output")
    assert "resuming" in run(*words, "field.h5").stderr
    run(*words, "fresh.h5")
    with h5py.File("field.h5") as resumed, h5py.File("fresh.h5") as fresh:
        for name, mode in fresh["modes"].items():
            assert resumed["modes"][name]["retarded"][:] == pytest.approx(
                mode["retarded"][:], abs=1e-6
            )


def test_results_of_second_order_and_with_amplitudes_make_their_tables():
    assert "1 of 1 orbit finished" in run("grid", "second.toml").stderr
    with h5py.File("second/table.h5") as table:
        ratio = table["second_order_energy"][0] / table["first_order_energy"][0]
        assert ratio == pytest.approx(-0.9468, abs=1e-3)
    assert "1 of 1 orbit finished" in run("grid", "waves.toml").stderr
    with h5py.File("waves/table.h5") as table:
        assert [2, 2, 0, 0] in table["strain_bands"][:].tolist()


def test_second_order_resumes():
    resumed = run(*SECOND_ORDER, "--output", "losses.h5", "--json")
    assert "resuming" in resumed.stderr
    losses = json.loads(resumed.stdout)
    assert losses["converged"]
    ratio = losses["second_order"]["energy"] / losses["first_order"]["energy"]
    assert ratio == pytest.approx(-0.78223, abs=1e-4)


@pytest.mark.parametrize(("number", "code", "words"), [(1, 0, "unreleased"), (99, 1, "newer")])
def test_blocks_of_another_format_are_never_misread(number, code, words):
    path = Path("losses.h5.checkpoint/orbit.blocks")
    data = bytearray(path.read_bytes())
    end = 32 + int.from_bytes(data[24:32], "little")  # of the label, whose last field is the format
    data[end - 4 : end] = number.to_bytes(4, "little")
    data[end : end + 4] = zlib.crc32(data[24:end]).to_bytes(4, "little")
    path.write_bytes(data)
    assert words in run(*SECOND_ORDER, "--output", "losses.h5", expect=code).stderr
