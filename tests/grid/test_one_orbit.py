"""`force` and `flux`, and what all commands share."""

import csv
import json
import math
import os
import pty
import signal
import subprocess

import pytest
from harness import (
    APSIS,
    MPI_SETTINGS,
    STOPPED,
    fault,
    finish,
    kill,
    run,
    signal_when_frozen,
    start,
)

FORCE = ("force", "--p", 10, "--e", 0.1, "--tolerance", 1e-3)
FLUX = ("flux", "--p", 10, "--e", 0.1)


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    output = tmp_path_factory.mktemp("unbroken") / "orbit.h5"
    return run(*FORCE, "--json", "--output", output).stdout, output.read_bytes()


def test_force_json_has_the_promised_keys(unbroken):
    result = json.loads(unbroken[0])
    assert (result["p"], result["e"], result["method"]) == (10, 0.1, "effective-source")
    assert result["converged"] is True
    assert result["chi"] == [2 * math.pi * j / 8 for j in range(8)]
    for part in ("conservative", "dissipative"):
        force, error = result[part], result[f"{part}_error"]
        assert [len(column) for column in (*force.values(), *error.values())] == [8] * 6
        assert 0 < error["r"][0] <= 1e-3 * max(map(abs, [*force["t"], *force["r"]]))
        assert error["phi"][0] == pytest.approx(error["r"][0] * 1.1 / 10, rel=1e-14, abs=0)
    assert {"lmax", "modes", "redshift", "redshift_error", "alpha", "flux"} <= set(result)


def test_an_output_holds_what_its_name_promises(unbroken, tmp_path):
    run(*FORCE, "--output", tmp_path / "orbit.json")
    assert (tmp_path / "orbit.json").read_text() == unbroken[0]
    run(*FORCE, "--samples", 8, "--output", tmp_path / "orbit.CSV")
    lines = (tmp_path / "orbit.CSV").read_text().splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    assert [float(row["Fr_cons"]) for row in rows] == json.loads(unbroken[0])["conservative"]["r"]
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("ranks", [2, 3])
def test_any_number_of_ranks_gives_the_same_bits(unbroken, tmp_path, ranks):
    output = tmp_path / "orbit.h5"
    printed = run(*FORCE, "--json", "--output", output, ranks=ranks).stdout
    assert (printed, output.read_bytes()) == unbroken
    assert list(tmp_path.iterdir()) == [output]


def test_flux_is_the_same_on_two_ranks():
    alone = run(*FLUX, "--json").stdout
    assert run(*FLUX, "--json", ranks=2).stdout == alone
    assert {"p", "e", "converged", "modes", "flux"} <= set(json.loads(alone))


def test_output_resumes_after_kills_and_signals(unbroken, tmp_path):
    output = tmp_path / "orbit.h5"
    words = (*FORCE, "--json", "--output", output, "--checkpoint-interval", 1e-6)
    run(*words, env=fault("kill", 7, tmp_path), expect=-signal.SIGKILL)
    blocks = tmp_path / "orbit.h5.checkpoint/orbit.blocks"
    saved = blocks.read_bytes()
    assert "e = 0.2 contradicts" in run(*words[:4], 0.2, *words[5:], expect=2).stderr
    assert blocks.read_bytes() == saved

    process = start(*words, env=fault("freeze", 6, tmp_path))
    assert "Stopped by SIGTERM" in signal_when_frozen(process, signal.SIGTERM).stderr
    assert len(blocks.read_bytes()) > len(saved)
    assert not output.exists()

    resumed = run(*words, ranks=2)
    assert "resuming" in resumed.stderr
    assert (resumed.stdout, output.read_bytes()) == unbroken
    assert list(tmp_path.iterdir()) == [output]


def test_a_second_job_on_one_output_is_refused(tmp_path):
    words = ("force", "--p", 10, "--e", 0.8, "--output", tmp_path / "orbit.h5")
    first = start(*words)
    try:
        assert "Self-force of" in first.stderr.readline()
        first.send_signal(signal.SIGSTOP)
        assert "another job" in run(*words, expect=2).stderr
    finally:
        kill(first)


def test_an_existing_output_is_reported_or_refused_but_kept(unbroken, tmp_path):
    output = tmp_path / "orbit.h5"
    output.write_bytes(unbroken[1])
    again = run(*FORCE, "--json", "--output", output)
    assert "holds this result already" in again.stderr
    assert "--overwrite" in run(*FLUX, "--output", output, expect=2).stderr
    assert (again.stdout, output.read_bytes()) == unbroken
    run(*FLUX, "--output", output, "--overwrite")
    assert output.read_bytes() != unbroken[1]


def test_an_output_is_written_where_its_links_lead(tmp_path):
    (tmp_path / "first").symlink_to("second")
    (tmp_path / "second").symlink_to("flux.h5")
    run(*FLUX, "--output", tmp_path / "first")
    assert [path.name for path in tmp_path.iterdir() if not path.is_symlink()] == ["flux.h5"]


def test_a_full_disk_leaves_no_half_of_a_file(tmp_path):
    refused = run(*FLUX, "--output", tmp_path / "f.h5", env=fault("full", 2, tmp_path), expect=1)
    assert "No space left on device" in refused.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_missed_tolerance_is_said_aloud():
    missed = run("force", "--p", 10, "--e", 0, "--lmax", 4, expect=3)
    assert "NOT met" in missed.stdout
    assert "misses the tolerance" in missed.stderr


def test_a_terminal_gets_one_line_of_progress():
    screen, terminal = pty.openpty()
    process = start("force", "--p", 10, "--e", 0.8, stderr=terminal, env={"TERM": "xterm"})
    os.close(terminal)
    shown = b""
    while shown.count(b"mode") < 2:
        shown += os.read(screen, 1000)
    process.send_signal(signal.SIGINT)
    finish(process, STOPPED)
    os.close(screen)
    assert shown.count(b"\n") == 1


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("force --p 10 --e -0.1", "e = -0.1"),
        ("force --p 10 --e 1", "e = 1"),
        ("flux --p 6.6 --e 0.3", "p = 6.6"),
        ("flux --p inf --e 0.3", "inf"),
        ("force --p nan --e 0.3", '--p: "nan" is not a number'),
        ("force --p 10 --e 0,3", '--e: "0,3" is not a number'),
        ("force --p 10", "give --p and --e"),
        ("force --p 10 --e 0.3 --tolerence 1", '"--tolerence" is not understood'),
        ("force --p 10 --e 0.3 --tol=1e-3", 'did you mean "--tolerance"?'),
        ("grid run.toml --dryrun", 'did you mean "--dry-run"?'),
        ("force --p 10 --e 0.3 --colour red", '"--colour" is not understood; see'),
        ("force --p 10 --e 0.3 --lmax 1000000", "lmax = 1000000"),
        ("force --p 10 --e 0.3 --lmax 99999999999", "--lmax: "),
        ("force --p 10 --e 0.3 --samples 0", "samples = 0"),
        ("force --p 10 --e 0.3 --method guess", "point-source"),
        ("force --p 10 --e 0.3 --wall-time soon", "soon"),
        ("force --p 10 --e 0.3 --output missing/orbit.h5", "missing/orbit.h5"),
        ("force --p 10 --e 0.3 --output .", "folder"),
        ("flux --p 10 --e 0.3 --output orbit.npz", "use .h5 or .json or .csv"),
        ("field --p 10 --e 0 --l 2 --k 0 --radii 5 --output f.csv", "writes no .csv"),
        ("field --p 10 --e 0 --l 2 --lmax 2 --time 0 --radii 5 --output f.h5", "either --l"),
        ("field --p 10 --e 0 --lmax 2 --k 0 --radii 5 --output f.h5", "give --time"),
        ("field --p 10 --e 0 --lmax 60 --time 0:1:99 --radii 3:9:99 --output f.h5", "too many"),
        ("grid missing.toml", "missing.toml"),
        ("grid missing.toml --shard 2/2", "INDEX/COUNT"),
        ("status missing", "does not exist"),
        ("forces", '"forces" is not understood (did you mean "force"?)'),
    ],
)
def test_bad_input_is_refused_with_the_reason(tmp_path, words, reason):
    refused = run(*words.split(), cwd=tmp_path, expect=2)
    assert reason in refused.stderr
    assert (refused.stdout, len(refused.stderr.splitlines())) == ("", 1)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "words", ["force --p 5 --e 0", "flux --p 9 --e 0 --output missing/f.h5", "status missing"]
)
def test_three_ranks_complain_once(tmp_path, words):
    assert run(*words.split(), ranks=3, cwd=tmp_path, expect=2).stderr.count("apsis: ") == 1


def test_three_ranks_help_once():
    assert run("--help", ranks=3).stdout.count("Usage:") == 1


@pytest.mark.parametrize("solver", ["series", "spectral"])
def test_field_runs_once_under_a_launcher(tmp_path, solver):
    words = "field --p 10 --e 0.1 --l 2 --m 2 --k 0 --radii 5 --output field.h5 --solver"
    done = finish(start(*words.split(), solver, ranks=2, cwd=tmp_path), timeout=60)
    assert done.stdout.count("modes/0") == 1


@pytest.mark.parametrize("modes", [("--lmax", 3), ("--l", "0:3")])
def test_field_resumes_on_two_ranks_to_the_same_bits(tmp_path, modes):
    words = (
        "field",
        "--p",
        10,
        "--e",
        0.1,
        *modes,
        "--time",
        "0,50",
        "--radii",
        "5,10",
        "--output",
    )
    printed = run(*words, tmp_path / "whole.h5").stdout
    words += (tmp_path / "broken.h5", "--checkpoint-interval", 1e-6)
    run(*words, env=fault("kill", 11, tmp_path), expect=-signal.SIGKILL)
    assert "another request" in run(*words, "--hyperboloidal", expect=2).stderr
    resumed = run(*words, ranks=2)
    assert "on 2 ranks, resuming" in resumed.stderr
    assert resumed.stdout == printed
    assert (tmp_path / "broken.h5").read_bytes() == (tmp_path / "whole.h5").read_bytes()


def test_tasks_of_srun_that_mpi_does_not_join_are_stopped():
    step = {"SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "0"}
    assert "srun started 4 processes" in run(*FLUX, env=step, expect=2).stderr
    others = run(*FLUX, env=step | {"SLURM_PROCID": "3"})
    assert (others.stdout, others.stderr) == ("", "")
    farmed = run(*FLUX, env=step | {"SLURM_PROCID": "3", "APSIS_ALONE": "1"})
    batch_script = run(*FLUX, env={"SLURM_NTASKS": "4", "SLURM_PROCID": "0"})
    assert "is met" in farmed.stdout
    assert batch_script.stdout == farmed.stdout


@pytest.mark.parametrize(
    "pmi_1",
    [{"PMI_RANK": "0", "PMI_SIZE": "2"}, {"SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "2"}],
)
def test_ranks_started_over_pmi_1_keep_their_transports(pmi_1):
    if "Open MPI" not in subprocess.check_output(["mpirun", "--version"], text=True):
        pytest.skip("only Open MPI names its transports")
    log = run(*FLUX, env=pmi_1 | {"OMPI_MCA_btl_base_verbose": "10"}, expect=2).stderr
    assert "component tcp" in log


@pytest.mark.parametrize("pmi", [{}, {"PMI_RANK": "0", "PMI_SIZE": "1"}])
def test_petsc_starts_in_a_lone_task_of_srun(pmi):
    env = {"SLURM_JOBID": "1", "SLURM_NODELIST": "here", "SLURM_STEP_ID": "0"} | pmi
    assert "is met" in run(*FLUX[:4], 0, "--tolerance", 0.1, "--solver", "spectral", env=env).stdout


def test_mpirun_can_farm_out_jobs_of_which_only_one_starts_petsc():
    words = ("flux", "--p", 10, "--e", 0, "--tolerance", 0.1, "--solver", "spectral")
    both = [str(word) for word in ("mpirun", "-n", 1, APSIS, *words, ":", "-n", 1, APSIS, "--help")]
    env = os.environ | MPI_SETTINGS | {"APSIS_ALONE": "1"}
    printed = subprocess.check_output(both, env=env, text=True, timeout=60)
    assert "is met" in printed
    assert "Usage:" in printed


def test_an_orbit_on_a_limit_is_not_refused_by_rounding():
    words = ("force", "--e", 0.2, "--lmax", 2, "--tolerance", 0.1, "--wall-time", 1e-3)
    run(*words, "--p", 6.40001, expect=STOPPED)
    run(*words, "--p", 6.400009, expect=2)
