"""Two ranks against one, memory against the size of a grid, and --dry-run against the run.

Run it on a quiet machine with two cores or more: python3 tests/benchmark/cluster.py [PART ...]
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "grid"))
from harness import APSIS, MPI_SETTINGS, Grid

REPEATS = 3
AS_ROOT = {name: value for name, value in MPI_SETTINGS.items() if "AS_ROOT" in name}


def wall_seconds(ranks, *words):
    """Of the whole command, with the launcher's start-up."""
    command = [str(word) for word in ("mpirun", "-n", ranks, APSIS, *words)]
    start = time.perf_counter()
    subprocess.run(command, env=os.environ | AS_ROOT, capture_output=True, check=True)
    return time.perf_counter() - start


def compare_ranks(title, words, before=lambda: None):
    seconds = {1: [], 2: []}
    for ranks in [1, 2] * REPEATS:
        before()
        seconds[ranks].append(wall_seconds(ranks, *words))
    one, two = min(seconds[1]), min(seconds[2])
    print(f"{title}: {one:.2f} s on one rank, {two:.2f} s on two, {one / two:.2f} times as fast")


def force(_place):
    compare_ranks("force at (10, 0.3)", ["force", "--p", 10, "--e", 0.3])
    longer = ["force", "--p", 10, "--e", 0.5, "--tolerance", 1e-8]
    compare_ranks("force at (10, 0.5) to 1e-8", longer)
    compare_ranks("start-up alone", ["flux", "--p", 100, "--e", 0, "--tolerance", 0.1])


def grid(place):
    run = Grid(place, [[p, e] for p in (8, 10, 14, 20) for e in (0.1, 0.3, 0.5)])
    words = ["grid", run.file, "--output", run.folder]
    compare_ranks("grid of 12", words, lambda: shutil.rmtree(run.folder, ignore_errors=True))


def memory(place):
    for count in (20, 200):
        orbits = [[10 + 10 * i / count, 0.05] for i in range(count)]
        run = Grid(place / str(count), orbits, tolerance=1e-3)
        process = run.start(stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        print(f"grid of {count}: at most {usage.ru_maxrss / 1024:.1f} MB on its one rank")


def forecast(place):
    run = Grid(place, [[p, e] for p in (8, 20) for e in (0, 0.2, 0.4)])
    foreseen = run.run("--dry-run").stdout
    spent = run.run().stdout
    hours = [float(re.search(r"(\S+) core-hours", text)[1]) for text in (foreseen, spent)]
    disk = sum(path.stat().st_blocks * 512 for path in run.contents())
    megabytes = float(re.search(r"(\S+) MB", foreseen)[1])
    print(f"--dry-run over the truth: {hours[0] / hours[1]:.2f} in time,", end=" ")
    print(f"{megabytes * 1e6 / disk:.2f} in disk")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (force, grid, memory, forecast)}
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"{unknown.pop()} is no part: choose from {', '.join(parts)}")
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
