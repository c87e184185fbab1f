"""Validates the first-order force and fluxes, and prints docs/validation.md.

The page's prose is the docstrings of the sections below. Each run is kept in --work, under the
program's checksum, so a stopped validation resumes. The exit code is 1 if a check fails.
"""

import argparse
import csv
import hashlib
import inspect
import json
import math
import random
import resource
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import reference_values as known

PARTS = ("conservative", "dissipative")
SAMPLES = 48
QUARTER = SAMPLES // 4  # chi = pi/2

INTRODUCTION = """\
# Validation

How far the digits of the first-order force and fluxes have been checked. [Tables](tables.md),
[inspirals](inspiral.md), [waveforms](waveform.md) and the [second order](second-order.md) have
their checks on their own pages. One command writes this whole page, from the repository alone. It
needs NumPy, resumes if stopped, and exits with 1 if a check fails.

```console
$ python3 tests/slow/validate.py > docs/validation.md    # --launcher "mpirun -n 2" uses two ranks
```

Unless a section says otherwise, an error or a difference is measured as the tolerance is: for each
part of the force, the largest over the orbit, relative to that part's peak. The outside figures are
quoted in `tests/slow/reference_values.py`, and the [bibliography](method.md#bibliography) gives
their sources. CPU times are from the [benchmark machine](performance.md).

The test suite checks the steps on the way: the geodesic against elliptic integrals, the puncture in
Einstein's equations and the gauge condition, the fall-off in l for each order of puncture, circular
fields against h1Lorenz, and the two radial solvers against each other."""


class Runner:
    def __init__(self, options):
        self.command = [*shlex.split(options.launcher), str(options.program)]
        self.work = options.work / hashlib.sha256(options.program.read_bytes()).hexdigest()[:16]
        self.work.mkdir(parents=True, exist_ok=True)
        self.reference = options.reference
        self.failures = 0
        self.seconds = {}

    def run(self, job, p, e, tolerance, *options):
        arguments = [job, "--p", f"{p:.16g}", "--e", f"{e:.16g}", "--tolerance", f"{tolerance:g}"]
        arguments += options
        saved = self.work / ("_".join(a.lstrip("-") for a in arguments) + ".json")
        if not saved.exists():
            before = resource.getrusage(resource.RUSAGE_CHILDREN)
            command = [*self.command, *arguments, "--json"]
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            if done.returncode not in (0, 3):
                sys.exit(f"{shlex.join(command)} failed:\n{done.stderr}")
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
            seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
            saved.write_text(json.dumps(json.loads(done.stdout) | {"seconds": seconds}))
        result = json.loads(saved.read_text())
        self.seconds[saved] = result["seconds"]
        return result

    def force(self, p, e, tolerance, *options):
        return self.run("force", p, e, tolerance, "--samples", str(SAMPLES), *options)


def short(number, form="g"):
    """1e-6 for 1e-06."""
    return f"{number:{form}}".replace("e-0", "e-")


def components(run, key):
    """F^t, F^r and r F^phi, or their errors."""
    radius = run["p"] / (1 + run["e"] * np.cos(run["chi"]))
    return np.array([run[key]["t"], run[key]["r"], radius * run[key]["phi"]])


def relative_error(run):
    return max(components(run, f"{x}_error").max() / abs(components(run, x)).max() for x in PARTS)


def difference(one, other, *with_errors):
    """The largest relative difference, and its largest ratio to the errors of the runs named."""
    gaps = {x: abs(components(one, x) - components(other, x)) for x in PARTS}
    errors = {x: sum(components(run, f"{x}_error") for run in with_errors) for x in PARTS}
    redshift_error = sum(run["redshift_error"] for run in with_errors)
    relative = max(gaps[x].max() / abs(components(one, x)).max() for x in PARTS)
    ratio = max((gaps[x] / errors[x]).max() for x in PARTS)
    return relative, max(ratio, abs(one["redshift"] - other["redshift"]) / redshift_error)


def orbit(p, e):
    return f"({p:.6g}, {e:g})"


# A section yields the headings of its table, and then rows that end in whether they pass.


def circular_redshift(runner):
    """Circular redshift, against published values

    U_gsf at tolerance 1e-10, against Table III of Dolan et al. The redshift is gauge invariant, and
    depends on the regular field and the static modes. Differences are absolute, and may exceed our
    error by at most 1e-15.
    """
    yield "r", "Difference", "Our error"
    for r, published in known.CIRCULAR_REDSHIFT.items():
        run = runner.force(r, 0, 1e-10)
        gap = abs(run["redshift"] - published)
        yield r, gap, run["redshift_error"], gap < 1e-11 and gap <= run["redshift_error"] + 1e-15


def eccentric_redshift(runner):
    """Eccentric redshift, against published values

    U_gsf at tolerance 1e-9, against the 10PN series of Munna and Evans. That series is too coarse
    in the strong field, where the values are from an unpublished mode sum in Regge-Wheeler gauge.
    Differences are absolute, and must lie within the sum of the two errors.
    """
    yield "(p, e)", "Source", "Difference", "Our error", "Its error"
    for source, values in [
        ("Munna and Evans", known.SERIES_REDSHIFT),
        ("unpublished", known.MODE_SUM_REDSHIFT),
    ]:
        for (p, e), (value, error) in values.items():
            run = runner.force(p, e, 1e-9)
            gap, ours = abs(run["redshift"] - value), run["redshift_error"]
            yield orbit(p, e), source, gap, ours, error, gap <= ours + error


def fitted_force(runner):
    """The force, against a published fit

    The Lorenz-gauge force at tolerance 1e-6 and chi = pi/2, against the fit of Warburton et al.
    Each difference is relative to that component's peak on the orbit. The fit is far coarser than
    Apsis, so this tests the signs, the gauge and the first four digits: 1e-4 is allowed. At (7,
    0.2), a corner of the fit's range, its conservative F^phi is good to 2e-2 only, and is allowed
    that; the next section has the same point from another source.
    """
    yield "(p, e)", "Conservative F^r", "F^phi", "Dissipative F^r", "F^phi"
    for (p, e), values in known.FITTED_FORCE.items():
        run = runner.force(p, e, 1e-6)
        ours = np.array([run[part][name] for part in PARTS for name in ("r", "phi")])
        gaps = abs(ours[:, QUARTER] - values) / abs(ours).max(axis=1)
        allowed = [1e-4, 2e-2 if (p, e) == (7, 0.2) else 1e-4, 1e-4, 1e-4]
        yield orbit(p, e), *gaps, all(gaps <= allowed)


def reference(runner):
    """The force, against a separate code

    Runs at 1e-6, against an unpublished point-source calculation at chi = pi/2. It solves the same
    equations and shares no code with Apsis. Differences are absolute, and the allowance is the sum
    of the two errors. The last orbit is resonant. `--reference FILE.csv` compares with your own
    values.
    """
    yield "(p, e)", "Conservative difference", "allowed", "Dissipative difference", "allowed"
    text = runner.reference.read_text() if runner.reference else known.POINT_SOURCE_FORCE
    lines = [line for line in text.splitlines() if not line.startswith("#")]
    rows = [{key: float(value) for key, value in row.items()} for row in csv.DictReader(lines)]
    for p, e in dict.fromkeys((row["p"], row["e"]) for row in rows):
        run = runner.force(p, e, 1e-6)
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
        yield orbit(p, e), *cells, cells[0] <= cells[1] and cells[2] <= cells[3]


def fluxes(runner):
    """Fluxes, against the Teukolsky equation

    `apsis flux` at tolerance 1e-11, against pybhpt. The difference is the largest of the four
    fluxes, relative to the total of energy or of angular momentum.
    """
    yield "(p, e)", "Difference", "Over the sum of the errors"
    names = [f"{x}_{y}" for x in ("energy", "angular_momentum") for y in ("infinity", "horizon")]
    for (p, e), (values, error) in known.TEUKOLSKY_FLUXES.items():
        run = runner.run("flux", p, e, 1e-11)
        ours, errors = (np.array([run[key][x] for x in names]) for key in ("flux", "flux_error"))
        gaps = abs(ours - values)
        relative = (gaps.reshape(2, 2).max(axis=1) / ours.reshape(2, 2).sum(axis=1)).max()
        ratio = (gaps / (errors + error * ours)).max()
        yield orbit(p, e), relative, f"{ratio:.2f}", run["converged"] and ratio <= 1


def agreement(runner):
    """The effective source against the point source

    The two methods are not independent. They share the field equations and the radial Green
    function. And the effective source is built from the very puncture that the point-source method
    subtracts, so the puncture cancels from their difference: a wrong puncture would leave them in
    agreement. What the agreement tests is the construction of the effective source (the worldtube,
    the convolution and the quadratures) and the sums over k. Here the point source also has a
    puncture of higher order, which tests the fitted tail in l. The equations and the puncture's
    leading orders are tested by the sections above, and by the test suite, which puts the puncture
    into Einstein's equations.
    """
    yield "(p, e)", "Tolerance", "Difference", "Over the sum of the errors"
    for p, e, tolerance, order in [
        (30, 0.5, 1e-9, 10), (8, 0.5, 1e-9, 10), (200, 0.5, 1e-6, 8), (12, 0.8, 1e-6, 8),
    ]:  # fmt: skip
        options = ("--method", "point-source", "--puncture-order", str(order))
        point = runner.force(p, e, tolerance / 2, *options)
        effective = runner.force(p, e, tolerance, "--method", "effective-source")
        gap, ratio = difference(effective, point, effective, point)
        yield orbit(p, e), short(tolerance), gap, f"{ratio:.2f}", gap < tolerance and ratio < 1


def random_orbits(runner):
    """Do the reported errors cover?

    Default runs at 1e-6 against point-source runs at 1e-8, on seeded random orbits with e < 0.6 and
    0.5 < p - 6 - 2e < 50. The ratio includes the redshift.
    """
    yield "Orbits", "Converged", "Largest true error", "True over reported: median", "largest"
    generator = random.Random(1915)
    measured, converged = [], 0
    for _ in range(30):
        e = round(generator.uniform(0, 0.6), 4)
        p = round(6 + 2 * e + math.exp(generator.uniform(math.log(0.5), math.log(50))), 4)
        coarse, fine = (
            runner.force(p, e, 1e-6),
            runner.force(p, e, 1e-8, "--method", "point-source"),
        )
        measured.append(difference(coarse, fine, coarse))
        converged += coarse["converged"] and fine["converged"]
    gaps, ratios = np.transpose(measured)
    passed = converged == len(gaps) and gaps.max() < 1e-6 and ratios.max() < 1
    yield (
        len(gaps),
        converged,
        gaps.max(),
        f"{np.median(ratios):.2f}",
        f"{ratios.max():.2f}",
        passed,
    )


def resonant_p(ratio, e):
    """The p at which Omega_phi / Omega_r, the mean of dphi/dchi, takes this value."""
    cosine = np.cos((np.arange(400) + 0.5) * math.pi / 400)
    low, high = 6 + 2 * e, 12.0
    for _ in range(60):
        p = (low + high) / 2
        low, high = (p, high) if np.sqrt(p / (p - 6 - 2 * e * cosine)).mean() > ratio else (low, p)
    return low


def resonances(runner):
    """On and beside resonances

    At e = 0.2 and tolerance 1e-8. Where Omega_phi / Omega_r is whole, a mode with m > 0 is static.
    The force must stay continuous there: it varies on the scale of 1 in p.
    """
    yield "Omega_phi / Omega_r", "Offset in p", "Error", "Change of the force"
    for ratio, offsets in [(2, (1e-10, 1e-6, 1e-3)), (3, (1e-10,)), (4, (1e-10,))]:
        p = resonant_p(ratio, 0.2)
        centre = runner.force(p, 0.2, 1e-8)
        yield ratio, 0, relative_error(centre), "", centre["converged"]
        for offset in offsets:
            run = runner.force(p + offset, 0.2, 1e-8)
            change, _ = difference(run, centre, run)
            passed = run["converged"] and change < 2 * offset + 1e-8
            yield ratio, short(offset), relative_error(run), change, passed


def reach(runner):
    """Reach of the default method

    Wide orbits, orbits beside the separatrix, tight tolerances and high eccentricities. A run must
    converge, and the work of its force must balance its fluxes to ten times the tolerance. That
    balance is relative to the orbit average, which at high e is far below the force's peak.
    """
    yield "(p, e)", "Tolerance", "Method chosen", "lmax", "Error", "Flux balance", "CPU s"
    for p, e, tolerance in [
        (200, 0.5, 1e-6), (200, 0.1, 1e-6), (6.201, 0.1, 1e-6), (7.001, 0.5, 1e-6),
        (30, 0.5, 1e-9), (8, 0.5, 1e-9), (7.2, 0.1, 1e-9), (30, 0.8, 1e-8), (12, 0.8, 1e-6),
        (8.8, 0.9, 1e-6), (8.6, 0.8, 1e-8), (30, 0.9, 1e-6),
    ]:  # fmt: skip
        run = runner.force(p, e, tolerance)
        balance = run["flux_balance"]
        passed = run["converged"] and balance < 10 * tolerance
        cells = run["method"], run["lmax"], relative_error(run), balance, f"{run['seconds']:.1f}"
        yield orbit(p, e), short(tolerance), *cells, passed


def print_row(*cells):
    texts = (short(cell, ".1e") if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(texts)} |", flush=True)


def print_section(section, runner):
    rows = section(runner)
    headings = next(rows)
    print(f"\n## {inspect.getdoc(section)}\n")
    print_row(*headings, "Passes")
    print("|---" * (len(headings) + 1) + "|")
    for *cells, passed in rows:
        runner.failures += not passed
        print_row(*cells, "yes" if passed else "**no**")


def main(introduction, *all_sections):
    sections = {section.__name__: section for section in all_sections}
    parser = argparse.ArgumentParser(description=introduction.splitlines()[0].lstrip("# "))
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(sections))
    parser.add_argument("--program", type=Path, default=Path("build/apsis"))
    parser.add_argument("--launcher", default="")
    parser.add_argument("--work", type=Path, default=Path("build/validation"))
    columns = known.POINT_SOURCE_FORCE.splitlines()[0].replace(",", ", ")
    parser.add_argument("--reference", type=Path, help=f"CSV with {columns}; chi = j pi/8")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(sections):
        parser.error(f"unknown section {unknown.pop()}: use {', '.join(sections)}")
    if not options.program.is_file():
        parser.error(f"there is no program {options.program}: build it, or give --program")
    options.program = options.program.absolute()

    runner = Runner(options)
    print(introduction)
    for name in options.sections or sections:
        print_section(sections[name], runner)
    minutes = sum(runner.seconds.values()) / 60
    print(f"\nThese {len(runner.seconds)} runs take {minutes:.0f} CPU-minutes in all.")
    sys.exit(1 if runner.failures else 0)


if __name__ == "__main__":
    main(
        INTRODUCTION, circular_redshift, eccentric_redshift, fitted_force, reference, fluxes,
        agreement, random_orbits, resonances, reach,
    )  # fmt: skip
