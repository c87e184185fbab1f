"""Runs the program as a user would: alone or under mpirun, to the end or not."""

import contextlib
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
APSIS = Path(os.environ.get("APSIS") or shutil.which("apsis") or CHECKOUT / "build/apsis").resolve()
STOPPED = 75
MPI_SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",  # or mpirun lingers for 2 s after any exit code
}


def start(*words, ranks=1, env=None, **options):
    launcher = ["mpirun", "-n", ranks] if ranks > 1 else []
    return subprocess.Popen(
        [str(word) for word in (*launcher, APSIS, *words)],
        env=os.environ | MPI_SETTINGS | (env or {}),
        text=True,
        start_new_session=True,
        **{"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        | options,
    )


def finish(process, expect=0, timeout=300):
    try:
        out, err = process.communicate(timeout=timeout)
    except subprocess.TimeoutExpired:
        kill(process)
        raise
    assert expect is None or process.returncode == expect, err
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def run(*words, expect=0, **options):
    return finish(start(*words, **options), expect)


def children(process):
    lists = Path(f"/proc/{process.pid}/task").glob("*/children")
    return [int(pid) for file in lists for pid in file.read_text().split()]


def kill(process):
    """SIGKILL for the launcher and all its ranks, as at the end of a batch job."""
    with contextlib.suppress(FileNotFoundError):
        for pid in children(process):
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
    process.kill()
    return process.communicate()


def wait_until(condition, process=None, timeout=60):
    deadline = time.monotonic() + timeout
    while not condition():
        assert process is None or process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.002)


def fault(kind, at, folder):
    """The environment in which a write goes wrong; see faults.cpp."""
    return {
        "LD_PRELOAD": str(APSIS.parent / "tests/grid/libfaults.so"),
        "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
        "FAULT": kind,
        "FAULT_AT": str(at),
        "FAULT_FOLDER": str(folder),
    }


def frozen_ranks(process):
    """Waits for the fault "freeze" to strike, and gives the ranks."""

    def ranks():
        return children(process) or [process.pid]

    def frozen(pid):
        return "(stopped)" in Path(f"/proc/{pid}/status").read_text()

    wait_until(lambda: any(map(frozen, ranks())), process)
    return ranks()


def signal_when_frozen(process, number):
    """Signals the last rank alone, and expects a clean stop."""
    ranks = frozen_ranks(process)
    os.kill(ranks[-1], number)

    def ended():
        for pid in ranks:
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGCONT)
        return process.poll() is not None

    wait_until(ended)
    return finish(process, STOPPED)


class Grid:
    """A run file and its folder."""

    def __init__(self, place, orbits, **settings):
        place.mkdir(parents=True, exist_ok=True)
        self.file = place / "run.toml"
        self.folder = place / "run"
        self.table = self.folder / "table.h5"
        self.settings = {}
        self.edit(orbits=orbits, **settings)

    def edit(self, **changes):
        self.settings |= changes
        lines = (f"{key} = {value!r}\n" for key, value in self.settings.items())
        self.file.write_text("".join(lines).replace("True", "true").replace("False", "false"))

    def start(self, *words, **options):
        return start("grid", self.file, "--output", self.folder, *words, **options)

    def run(self, *words, expect=0, **options):
        return finish(self.start(*words, **options), expect)

    def status(self, **options):
        return run("status", self.folder, **options)

    def stored(self, kind):
        return sorted(self.folder.glob(f"orbits/*.{kind}"))

    def contents(self):
        return {path: path.read_bytes() for path in self.folder.rglob("*") if path.is_file()}


def kill_repeatedly(grid, random, kills, longest_life):
    """Starts and kills a run until it ends or the kills are used up; returns how many hit.

    Every other kill comes in the middle of a write. No kill may leave a damaged file.
    """
    for done in range(kills):
        ranks = random.choice([1, 1, 2, 3])
        if done % 2 == 0:
            process = grid.start(ranks=ranks, env=fault("kill", random.randint(1, 14), grid.folder))
            messages = finish(process, expect=None).stderr
        else:
            process = grid.start(ranks=ranks)
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(random.uniform(0, longest_life) + (0.2 if ranks > 1 else 0))
            messages = kill(process)[1]
        assert "damaged" not in messages
        assert "apsis:" not in messages
        if process.returncode == 0:
            return done
    return kills
