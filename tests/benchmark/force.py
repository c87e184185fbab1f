"""Times Apsis against pybhpt in one run, and prints the tables of docs/performance.md.

    pip install pybhpt
    python tests/benchmark/force.py [--costs]

The yardstick is the CPU time that pybhpt needs for the fluxes of (10, 0.3) to 1e-11: its 1900
strongest modes with m >= 0, at 128 orbit samples. Apsis is timed as a whole process.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import h5py
import numpy as np
from pybhpt.flux import FluxMode
from pybhpt.geo import KerrGeodesic
from pybhpt.teuk import TeukolskyMode

POINT = ("--method", "point-source")


def run(program, command, p, e, tolerance, *options, repeats=1):
    """The least CPU seconds of some runs, and the peak memory in MB."""
    arguments = [program, command, "--p", str(p), "--e", str(e), "--tolerance", str(tolerance)]
    usages = []
    for _ in range(repeats):
        child = subprocess.Popen(
            [*arguments, *options], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            sys.exit(f"{' '.join(arguments)} failed")
        usages.append(usage)
    return min(u.ru_utime + u.ru_stime for u in usages), usages[0].ru_maxrss / 1024


def yardstick(program):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "flux.h5"
        run(program, "flux", 10, 0.3, 1e-11, "--output", str(path))
        with h5py.File(path) as file:
            modes = file["amplitudes"]
            indices = np.transpose([modes[name][:] for name in ("l", "m", "k")])
            strength = modes["energy_infinity"][:]
    total = 0.0
    start = time.process_time()
    geodesic = KerrGeodesic(0.0, 10.0, 0.3, 1.0, 128)
    for degree, m, k in indices[np.argsort(-strength)[:1900]].tolist():
        mode = TeukolskyMode(-2, degree, m, 0, k, geodesic)
        mode.solve(geodesic)
        total += 2 * FluxMode(geodesic, mode).energy["I"]
    seconds = time.process_time() - start
    gap = abs(total / (2 * strength.sum()) - 1)
    print(f"Yardstick: {seconds:.1f} CPU s. Its energy flux differs from ours by {gap:.0e}.\n")
    return seconds


def targets(program):
    unit = yardstick(program)
    print("| Job at (10, 0.3) | CPU s | Yardsticks | Target | MB |\n|---|---|---|---|---|")
    missed = False
    times = {}
    for name, target, job in [
        ("fluxes to 1e-11", 1 / 30, ("flux", 10, 0.3, 1e-11)),
        ("force to 1e-6, default", 6, ("force", 10, 0.3, 1e-6)),
        ("force to 1e-7, effective source", 1, ("force", 10, 0.3, 1e-7)),
        ("force to 1e-7, point source", 1 / 4, ("force", 10, 0.3, 1e-7, *POINT)),
    ]:
        times[name], memory = run(program, *job, repeats=3)
        ratio = times[name] / unit
        missed |= ratio > target
        print(f"| {name} | {times[name]:.2f} | {ratio:.3f} | {target:.3g} | {memory:.0f} |")
    eccentric, _ = run(program, "force", 10, 0.7, 1e-7, *POINT, repeats=2)
    ratio = eccentric / times["force to 1e-7, point source"]
    print(f"\nBy the point source, (10, 0.7) takes {eccentric:.1f} s: {ratio:.1f} times (10, 0.3).")
    return missed or ratio > 10


def costs(program):
    print(
        "\n| p | e | Tolerance | Effective source | Point source | Fluxes |"
        + "\n"
        + "|---" * 6
        + "|"
    )
    for job in [
        (10, 0, 1e-6), (10, 0.1, 1e-6), (10, 0.3, 1e-6), (10, 0.5, 1e-6), (10, 0.7, 1e-6),
        (7, 0.3, 1e-6), (30, 0.3, 1e-6), (100, 0.3, 1e-6), (10, 0.3, 1e-3), (10, 0.3, 1e-9),
    ]:  # fmt: skip
        ways = [
            ("force", *job, "--method", "effective-source"),
            ("force", *job, *POINT),
            ("flux", *job),
        ]
        seconds = " | ".join(f"{run(program, *way)[0]:.2f}" for way in ways)
        print(f"| {job[0]} | {job[1]} | {job[2]:g} | {seconds} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--program", default="build/apsis")
    parser.add_argument("--costs", action="store_true", help="also time a range of orbits")
    options = parser.parse_args()
    missed = targets(options.program)
    if options.costs:
        costs(options.program)
    sys.exit(1 if missed else 0)


if __name__ == "__main__":
    main()
