"""Validates the force and fluxes, and prints the tables of docs/validation.md.

    python tests/slow/validate.py [--launcher "mpirun -n 2"] [--reference FORCE.csv] [SECTION ...]

It takes over a CPU-hour, keeps each run in --work so that it can resume, and exits with 1
if a check fails. FORCE.csv is another code's force, with the columns p, e, j (chi = j pi/8),
Ft_cons, Fr_cons, Fphi_cons, Ft_diss, Fr_diss, Fphi_diss, cons_err and diss_err.
"""

import argparse
import csv
import json
import math
import random
import resource
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np

PARTS = ("conservative", "dissipative")
SAMPLES = 48

# Dolan, Nolan, Ottewill, Warburton and Wardell, Phys. Rev. D 91, 023009 (2015), Table III.
CIRCULAR_REDSHIFT = {
    7: -0.22084752743224732,
    8: -0.17771974355359243,
    10: -0.12912227439204946,
    14: -0.084381953409571123,
    20: -0.055827718602493851,
    50: -0.020844656530595422,
    100: -0.010205282730027606,
}
# Omega_phi = 2 Omega_r here, at e = 0.2.
RESONANT_P = 8.03963172247052


class Runner:
    def __init__(self, program, launcher, work):
        self.command = [*shlex.split(launcher), program]
        self.work = work
        self.failures = 0
        work.mkdir(parents=True, exist_ok=True)

    def force(self, p, e, tolerance, *options):
        arguments = ["--p", repr(p), "--e", repr(e), "--tolerance", f"{tolerance:g}", *options]
        saved = self.work / ("_".join(a.lstrip("-") for a in arguments) + ".json")
        if not saved.exists():
            before = resource.getrusage(resource.RUSAGE_CHILDREN)
            command = [*self.command, "force", *arguments, "--samples", str(SAMPLES), "--json"]
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            if done.returncode not in (0, 3):
                sys.exit(f"{shlex.join(command)} failed:\n{done.stderr}")
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
            seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
            saved.write_text(json.dumps(json.loads(done.stdout) | {"seconds": seconds}))
        return json.loads(saved.read_text())

    def row(self, passed, *cells):
        self.failures += not passed
        text = [f"{cell:.1e}" if isinstance(cell, float) else str(cell) for cell in cells]
        print("| " + " | ".join([*text, "yes" if passed else "**no**"]) + " |", flush=True)


def header(title, *columns):
    print(f"\n### {title}\n\n| " + " | ".join(columns) + " | Passes |")
    print("|---" * (len(columns) + 1) + "|")


def components(run, key):
    """F^t, F^r and r F^phi, or their errors."""
    radius = run["p"] / (1 + run["e"] * np.cos(run["chi"]))
    return np.array([run[key]["t"], run[key]["r"], radius * run[key]["phi"]])


def relative_error(run):
    return max(components(run, f"{x}_error").max() / abs(components(run, x)).max() for x in PARTS)


def difference(one, other):
    """The largest relative difference, and its largest ratio to the first run's error."""
    gaps = {x: abs(components(one, x) - components(other, x)) for x in PARTS}
    relative = max(gaps[x].max() / abs(components(one, x)).max() for x in PARTS)
    ratio = max((gaps[x] / components(one, f"{x}_error")).max() for x in PARTS)
    return relative, max(ratio, abs(one["redshift"] - other["redshift"]) / one["redshift_error"])


def reach(runner, _):
    header(
        "Reach of the default method",
        "p",
        "e",
        "Tolerance",
        "Method used",
        "lmax",
        "Modes",
        "Error",
        "Flux balance",
        "CPU s",
    )
    for p, e, tolerance in [
        (200, 0.5, 1e-6), (200, 0.1, 1e-6), (6.201, 0.1, 1e-6), (7.001, 0.5, 1e-6),
        (30, 0.5, 1e-9), (8, 0.5, 1e-9), (7.2, 0.1, 1e-9), (30, 0.8, 1e-8), (12, 0.8, 1e-6),
        (8.8, 0.9, 1e-6), (8.6, 0.8, 1e-8), (30, 0.9, 1e-6),
    ]:  # fmt: skip
        run = runner.force(p, e, tolerance)
        passed = run["converged"] and run["flux_balance"] < 10 * tolerance
        runner.row(
            passed,
            str(p),
            str(e),
            f"{tolerance:g}",
            run["method"],
            run["lmax"],
            run["modes"],
            relative_error(run),
            run["flux_balance"],
            f"{run['seconds']:.0f}",
        )


def redshift(runner, _):
    header("Circular redshift against Dolan et al.", "r", "Difference", "Reported error")
    for r, published in CIRCULAR_REDSHIFT.items():
        run = runner.force(r, 0, 1e-10)
        gap = abs(run["redshift"] - published)
        runner.row(
            gap < 1e-11 and gap <= run["redshift_error"] + 1e-15, r, gap, run["redshift_error"]
        )


def agreement(runner, _):
    header(
        "The default against the point source with another puncture",
        "p",
        "e",
        "Tolerance",
        "Difference",
        "Over the reported error",
    )
    for p, e, tolerance, order in [
        (30, 0.5, 1e-9, 10), (8, 0.5, 1e-9, 10), (200, 0.5, 1e-6, 8), (12, 0.8, 1e-6, 8),
    ]:  # fmt: skip
        options = ("--method", "point-source", "--puncture-order", str(order))
        other = runner.force(p, e, tolerance / 2, *options)
        gap, ratio = difference(runner.force(p, e, tolerance), other)
        runner.row(
            gap < tolerance and ratio < 1.5, str(p), str(e), f"{tolerance:g}", gap, f"{ratio:.2f}"
        )


def resonance(ratio, e):
    """The p at which Omega_phi / Omega_r, the mean of dphi/dchi, takes this value."""
    cosine = np.cos((np.arange(400) + 0.5) * math.pi / 400)
    low, high = 6 + 2 * e, 12.0
    for _ in range(60):
        p = (low + high) / 2
        low, high = (p, high) if np.sqrt(p / (p - 6 - 2 * e * cosine)).mean() > ratio else (low, p)
    return low


def resonances(runner, _):
    header(
        "On and beside resonances, at e = 0.2 and tolerance 1e-8",
        "Omega_phi / Omega_r",
        "Offset in p",
        "Error",
        "Change of the force",
    )
    for ratio, offsets in [(2, (1e-10, 1e-6, 1e-3)), (3, (1e-10,)), (4, (1e-10,))]:
        p = RESONANT_P if ratio == 2 else resonance(ratio, 0.2)
        centre = runner.force(p, 0.2, 1e-8)
        runner.row(centre["converged"], ratio, 0, relative_error(centre), "")
        for offset in offsets:
            run = runner.force(p + offset, 0.2, 1e-8)
            change, _ = difference(run, centre)  # the force varies on the scale of 1 in p
            passed = run["converged"] and change < 2 * offset + 1e-8
            runner.row(passed, ratio, f"{offset:g}", relative_error(run), change)


def random_orbits(runner, _):
    header(
        "Runs at 1e-6 against runs at 1e-8, on 30 seeded random orbits",
        "Orbits",
        "Converged",
        "Largest true error",
        "True over reported: median",
        "largest",
    )
    generator = random.Random(1915)
    runs = []
    for _ in range(30):
        e = round(generator.uniform(0, 0.6), 4)
        p = round(6 + 2 * e + math.exp(generator.uniform(math.log(0.5), math.log(50))), 4)
        runs.append(
            (runner.force(p, e, 1e-6), runner.force(p, e, 1e-8, "--method", "point-source"))
        )
    gaps, ratios = np.transpose([difference(*pair) for pair in runs])
    converged = sum(coarse["converged"] and fine["converged"] for coarse, fine in runs)
    passed = converged == len(runs) and gaps.max() < 1e-6 and ratios.max() < 1
    runner.row(
        passed,
        "e < 0.6, 0.5 < p - 6 - 2e < 50",
        converged,
        gaps.max(),
        f"{np.median(ratios):.2f}",
        f"{ratios.max():.2f}",
    )


def reference(runner, path):
    if path is None:
        return
    header(
        "Against an independent calculation, at tolerance 1e-6",
        "p",
        "e",
        "Conservative difference",
        "allowed",
        "Dissipative difference",
        "allowed",
    )
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    rows = [{key: float(value) for key, value in row.items()} for row in csv.DictReader(lines)]
    for p, e in dict.fromkeys((row["p"], row["e"]) for row in rows):
        run = runner.force(int(p) if p.is_integer() else p, e, 1e-6)
        own = [row for row in rows if (row["p"], row["e"]) == (p, e)]
        cells = []
        for part in PARTS:
            gaps = []
            for row in own:
                radius = p / (1 + e * math.cos(row["j"] * math.pi / 8))
                theirs = np.array([row[f"F{c}_{part[:4]}"] for c in ("t", "r", "phi")])
                ours = components(run, part)[:, int(row["j"]) * SAMPLES // 16]
                gaps.append(abs(ours - theirs * [1, 1, radius]).max())
            cells += [max(gaps), own[0][f"{part[:4]}_err"] + components(run, f"{part}_error").max()]
        runner.row(cells[0] <= cells[1] and cells[2] <= cells[3], f"{p:.6g}", f"{e:g}", *cells)


SECTIONS = {
    f.__name__: f for f in (redshift, reach, agreement, resonances, random_orbits, reference)
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--program", default="build/apsis")
    parser.add_argument("--launcher", default="")
    parser.add_argument("--work", type=Path, default=Path("build/validation"))
    parser.add_argument("--reference", type=Path)
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"unknown section {unknown.pop()}: use {', '.join(SECTIONS)}")
    runner = Runner(options.program, options.launcher, options.work)
    for name in options.sections or SECTIONS:
        SECTIONS[name](runner, options.reference)
    sys.exit(1 if runner.failures else 0)


if __name__ == "__main__":
    main()
