#!/usr/bin/env python3
"""Reproduces the numerical section of Wei, Zhu, Zhang and Mei with `apsis inspiral`.

It writes the data of the paper's three figures and its table of costs, in about a minute, and
draws the figures if the Python package is installed. docs/inspiral.md lists the files.
"""

import argparse
import csv
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

BUILD = Path(__file__).resolve().parents[2] / "build"
METHODS = ("osculating", "0pa", "1pa")
ECCENTRICITIES = (0.1, 0.5, 0.9)
STAGES = {"initial": 0.0, "middle": 750.0, "final": 1500.0}  # in slow time


def spread(first: float, last: float, count: int) -> list[float]:
    return [first + (last - first) * j / (count - 1) for j in range(count)]


def read(path: Path) -> list[dict[str, float]]:
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    return [{key: float(value) for key, value in row.items()} for row in csv.DictReader(lines)]


@dataclass(frozen=True)
class Runner:
    program: str
    folder: Path

    def inspiral(self, method: str, p: float, e: float, mass_ratio: float, *words: str) -> str:
        """Runs the command with the test force, and returns its messages."""
        start = ["--p", str(p), "--e", str(e), "--mass-ratio", str(mass_ratio)]
        command = [self.program, "inspiral", "--force", "pn", "--method", method, *start, *words]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        if result.returncode != 0:
            sys.exit(result.stderr)
        return result.stderr

    def save(self, name: str, method: str, p: float, e: float, eps: float, *words: str) -> Path:
        path = self.folder / f"{name}_{method}.csv"
        self.inspiral(method, p, e, eps, *words, "--output", str(path), "--overwrite")
        return path

    def compare(self, name: str, e: float, eps: float, times: list[float]) -> None:
        """All methods from p = 20, at the same times."""
        for method in METHODS:
            self.save(name, method, 20, e, eps, "--times", ",".join(map(str, times)))
        self.report(name)

    def report(self, name: str) -> None:
        direct, fast = (read(self.folder / f"{name}_{m}.csv") for m in ("osculating", "1pa"))
        pairs = list(zip(direct, fast, strict=False))
        largest = {key: max(abs(a[key] - b[key]) for a, b in pairs) for key in direct[0]}
        shown = ", ".join(f"{key} {largest[key]:.1e}" for key in ("p", "e", "q_r", "q_phi"))
        print(f"  {name:<15} {shown}", flush=True)

    def cost(self, method: str, e: float, eps: float) -> float:
        """The CPU seconds of a whole inspiral with 100 points, without the program's start-up."""
        messages = self.inspiral(method, 20, e, eps, "--samples", "100")
        return float(re.findall(r"(\S+) s of CPU time", messages)[0])


def write_figure_data(runner: Runner, scale: float) -> None:
    """`scale` multiplies the paper's mass ratios."""
    print("Largest differences between 1PA and direct integration:")
    eps = 1e-4 * scale
    for e in ECCENTRICITIES:
        whole = read(runner.save(f"evolution_e{e}", "1pa", 20, e, eps, "--samples", "1001"))
        runner.compare(f"evolution_e{e}", e, eps, [row["t"] for row in whole])
        few_orbits = 2000 / (1 - e * e) ** 1.5
        runner.compare(f"zoom_e{e}", e, eps, spread(5 / eps, 5 / eps + few_orbits, 1001))
    for stage, slow_time in STAGES.items():
        start = slow_time / eps
        runner.compare(f"stage_{stage}", 0.5, eps, spread(start, start + 3000, 601))

    years = ["--mass", str(1e6 * scale), "--time-unit", "yr", "--until", "4"]
    for method in ("osculating", "1pa"):
        runner.save("years", method, 15, 0.3, 1e-5 * scale, *years)
    runner.report("years")


def write_costs(runner: Runner, mass_ratios: list[float]) -> None:
    print("CPU seconds of a whole inspiral from p = 20:")
    rows = [["e0", "mass_ratio", *METHODS]]
    print("".join(f"{cell:>12}" for cell in rows[0]))
    for e in ECCENTRICITIES:
        for eps in mass_ratios:
            rows.append([f"{x:g}" for x in (e, eps, *(runner.cost(m, e, eps) for m in METHODS))])
            print("".join(f"{cell:>12}" for cell in rows[-1]), flush=True)
    (runner.folder / "costs.csv").write_text("".join(",".join(row) + "\n" for row in rows))


def draw_figures(folder: Path) -> None:
    """With the first Python that has the apsis package."""
    script = Path(__file__).with_name("figures.py")
    for python in (sys.executable, BUILD / "venv" / "bin" / "python"):
        probe = [python, "-c", "import apsis.plot"]
        if (
            shutil.which(python)
            and subprocess.run(probe, capture_output=True, check=False).returncode == 0
        ):
            sys.exit(subprocess.run([python, script, folder], check=False).returncode)
    print(f"To draw the figures, install the Python package and run: python {script} {folder}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("paper"), help="a folder")
    parser.add_argument("--overwrite", action="store_true", help="replace an earlier run's files")
    parser.add_argument(
        "--quick", action="store_true", help="a trial in seconds, at larger mass ratios"
    )
    options = parser.parse_args()
    program = shutil.which("apsis", path=f"{os.environ.get('PATH', '')}{os.pathsep}{BUILD}")
    if program is None:
        parser.error("apsis is neither on the PATH nor in build/")
    try:
        options.output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"cannot make the folder {options.output}: {error.strerror}")
    if any(options.output.iterdir()) and not options.overwrite:
        parser.error(f"{options.output} is not empty: name another folder, or pass --overwrite")

    runner = Runner(program, options.output)
    write_figure_data(runner, 20 if options.quick else 1)
    write_costs(runner, [1e-3] if options.quick else [1e-3, 1e-4, 1e-5])
    draw_figures(options.output)


if __name__ == "__main__":
    main()
