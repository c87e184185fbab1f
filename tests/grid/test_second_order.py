"""Second order as a job: its command, its file and its grids. Circular orbits keep it quick."""

import json
import signal

import h5py
import pytest
from harness import Grid, fault, run

SECOND = ("second-order", "--p", 10, "--e", 0, "--tolerance", 1e-2, "--json")


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    output = tmp_path_factory.mktemp("unbroken") / "second.h5"
    return run(*SECOND, "--output", output).stdout, output


def test_the_json_and_the_file_hold_the_same(unbroken):
    result = json.loads(unbroken[0])
    assert (result["p"], result["e"], result["converged"]) == (10, 0, True)
    parts = sum(part["energy"] for part in result["parts"].values())
    assert parts == pytest.approx(result["second_order"]["energy"], rel=1e-12)
    with h5py.File(unbroken[1]) as file:
        for name in ("first_order", "second_order", "second_order_at_fixed_actions"):
            for group in (name, f"{name}_error"):
                assert result[group] == {key: file[group].attrs[key] for key in result[group]}
        assert list(file["by_l/energy"]) == result["by_l"]["energy"]

    again = run(*SECOND, "--output", unbroken[1])
    assert "holds this result already" in again.stderr
    assert again.stdout == unbroken[0]


def test_it_resumes_in_either_phase_to_the_same_bits(unbroken, tmp_path):
    words = (*SECOND, "--output", tmp_path / "second.h5", "--checkpoint-interval", 1e-6)
    # Each block is two writes, and the first phase of a circular orbit has one for each mode.
    writes_of_first_phase = 2 * json.loads(unbroken[0])["modes"]
    for writes in (writes_of_first_phase // 2, writes_of_first_phase // 2 + 16):
        run(*words, env=fault("kill", writes, tmp_path), expect=-signal.SIGKILL)
    resumed = run(*words, ranks=2)
    assert "resuming" in resumed.stderr
    assert resumed.stdout == unbroken[0]
    assert (tmp_path / "second.h5").read_bytes() == unbroken[1].read_bytes()


def test_a_grid_tabulates_it(unbroken, tmp_path):
    grid = Grid(tmp_path, [[10.0, 0.0], [20.0, 0.0]], second_order=True, tolerance=1e-2)
    assert "the second-order losses to 0.01" in grid.run("--dry-run").stdout
    grid.run(ranks=2)
    status = grid.status().stdout
    assert "2 of 2 orbits finished" in status
    assert "extended" not in status
    result = json.loads(unbroken[0])
    with h5py.File(grid.table) as table:
        for name in ("first_order", "second_order", "second_order_at_fixed_actions"):
            assert table[f"{name}_energy"][0] == result[name]["energy"]
            assert table[f"{name}_energy_error"][0] == result[f"{name}_error"]["energy"]
        assert table["azimuthal_frequency_shift"][0] == result["frequency_shift"]["azimuthal"]

    grid.edit(orbits=[[10.0, 0.0], [20.0, 0.0], [10.0, 0.94]])
    assert "(10, 0.94): at second order" in grid.run(expect=2).stderr


def test_the_amplitudes_resume_on_two_ranks_to_the_same_bits(unbroken, tmp_path):
    words = (*SECOND, "--amplitudes", 2, "--checkpoint-interval", 1e-6, "--output")
    whole = run(*words, tmp_path / "whole.h5").stdout
    result, losses = json.loads(whole), json.loads(unbroken[0])
    assert {key: result[key] for key in losses} == losses
    with h5py.File(tmp_path / "whole.h5") as file:
        for name in ("l", "m", "k", "flux", "flux_ratio", "flux_ratio_error"):
            assert list(file["amplitudes"][name]) == [mode[name] for mode in result["amplitudes"]]

    # The losses are finished by then, and the field of the amplitudes is not.
    writes = 2 * losses["modes"] + 100
    run(*words, tmp_path / "cut.h5", env=fault("kill", writes, tmp_path), expect=-signal.SIGKILL)
    assert "another request" in run(*SECOND, "--output", tmp_path / "cut.h5", expect=2).stderr
    resumed = run(*words, tmp_path / "cut.h5", ranks=2)
    assert "resuming" in resumed.stderr
    assert resumed.stdout == whole
    assert run(*words, tmp_path / "cut.h5").stdout == whole
