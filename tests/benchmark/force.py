"""Times the force and the fluxes in yardsticks, and prints the tables of docs/performance.md.

    pip install pybhpt h5py
    python tests/benchmark/force.py [targets] [eccentric] [field] [costs]

The first three run by default, in two CPU minutes, of which `eccentric` takes most. The exit code
is 1 if a figure misses its target, or the estimate of --dry-run is off by a factor of two.
"""

import argparse
import json
import re
import sys
import tempfile
from pathlib import Path

import h5py
from timing import run, yardstick

EFFECTIVE = ("--method", "effective-source")
POINT = ("--method", "point-source")


def job(command, p, e, tolerance, *options):
    return (command, "--p", p, "--e", e, "--tolerance", tolerance, "--json", *options)


def header(*titles):
    print(f"| {' | '.join(titles)} |\n{'|---' * len(titles)}|")


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def dry_run(program, p, e, tolerance):
    """The estimated CPU seconds of the default force."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "run.toml"
        path.write_text(f"tolerance = {tolerance}\norbits = [[{p}, {e}]]\n")
        text = run(program, "grid", path, "--dry-run").stdout
    return 3600 * float(re.search(r"(\S+) core-hours", text)[1])


def targets(program, unit):
    header("Job at (10, 0.3)", "CPU s", "Yardsticks", "Target", "MB")
    met = True
    for name, target, words in [
        ("fluxes to 1e-11", 0.02, job("flux", 10, 0.3, 1e-11)),
        ("force to 1e-9, point source", 0.1, job("force", 10, 0.3, 1e-9, *POINT)),
        ("force to 1e-9, effective source", 0.25, job("force", 10, 0.3, 1e-9, *EFFECTIVE)),
    ]:
        seconds, megabytes, _ = run(program, *words, repeats=3)
        met &= seconds / unit <= target
        row(name, f"{seconds:.2f}", f"{seconds / unit:.3f}", target, f"{megabytes:.0f}")
    return met


def eccentric(program, unit):
    header("p", "e", "Tolerance", "CPU s", "Yardsticks", "Target", "`--dry-run`, s", "MB")
    met = True
    for case in (8.6, 0.8, 1e-8), (8.8, 0.9, 1e-6):
        seconds, megabytes, _ = run(program, *job("force", *case))
        estimate = dry_run(program, *case)
        met &= seconds / unit <= 5 and 0.5 < estimate / seconds < 2
        row(
            *case,
            f"{seconds:.0f}",
            f"{seconds / unit:.1f}",
            5,
            f"{estimate:.0f}",
            f"{megabytes:.0f}",
        )
    return met


def field(program, _unit):
    header("Whole field of (10, 0.8), 8 times and 24 radii", "CPU s", "Relative error", "Target")
    met = True
    for degree, m in (1, 1), (35, 2), (35, 35):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "field.h5"
            usage = run(
                program, "field", "--p", 10, "--e", 0.8, "--lmin", degree, "--lmax", degree,
                "--m", m, "--time", "0:400:8", "--radii", "5.556,3:80:23:log",  # the periapsis
                "--tolerance", 1e-8, "--output", path,
            )  # fmt: skip
            with h5py.File(path) as file:
                mode = file["modes/0"]
                # One error bounds both h and r dh/dr.
                slopes = file["r"][:][:, None] * mode["retarded_derivative"][:]
                error = mode.attrs["error"] / max(abs(mode["retarded"][:]).max(), abs(slopes).max())
        met &= error <= 1e-8
        row(f"l = {degree}, m = {m}", f"{usage.seconds:.1f}", f"{error:.0e}", 1e-8)
    return met


def costs(program, _unit):
    header(
        "p",
        "e",
        "Tolerance",
        "Effective source",
        "Point source",
        "Fluxes",
        "`auto` takes",
        "`--dry-run`",
    )
    met = True
    for case in [
        (10, 0, 1e-6), (10, 0.1, 1e-6), (10, 0.3, 1e-6), (10, 0.5, 1e-6), (10, 0.7, 1e-6),
        (6.601, 0.3, 1e-6), (100, 0.3, 1e-6), (1000, 0.3, 1e-5),
    ]:  # fmt: skip
        default = run(program, *job("force", *case))
        method = json.loads(default.stdout)["method"]
        other = POINT if method == EFFECTIVE[1] else EFFECTIVE
        seconds = {
            method: default.seconds,
            other[1]: run(program, *job("force", *case, *other)).seconds,
        }
        times = seconds[EFFECTIVE[1]], seconds[POINT[1]], run(program, *job("flux", *case)).seconds
        estimate = dry_run(program, *case)
        met &= 0.5 < estimate / default.seconds < 2
        row(*case, *(f"{time:.2f}" for time in times), method, f"{estimate:.2f}")
    return met


def main():
    parts = {part.__name__: part for part in (targets, eccentric, field, costs)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}")
    parser.add_argument("--program", default="build/apsis")
    parser.add_argument("--yardstick", type=float, help="its seconds, if they are known")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no part {unknown.pop()}: use {', '.join(parts)}")
    unit = options.yardstick or yardstick(options.program)
    met = True
    for name in options.parts or ["targets", "eccentric", "field"]:
        met &= parts[name](options.program, unit)
        print()
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
