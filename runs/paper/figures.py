#!/usr/bin/env python3
"""Draws the three figures of Wei, Zhu, Zhang and Mei from the files that reproduce.py wrote."""

import argparse
import sys
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

import apsis
from apsis.plot import LABELS, METHODS, STYLES, difference, panels

PHASES = ["q_r", "q_phi"]


def draw_element(panel: Any, folder: Path, case: str, element: str) -> None:
    for method, style in STYLES.items():
        points = apsis.load(folder / f"{case}_{method}.csv").points
        panel.plot(points.t, getattr(points, element), label=METHODS[method], **style)


def draw_dephasing(column: Any, folder: Path, case: str, marks: str) -> None:
    fast, direct = (apsis.load(folder / f"{case}_{method}.csv") for method in ["1pa", "osculating"])
    for panel, phase in zip(column, PHASES, strict=True):
        panel.plot(*difference(fast, direct, phase), marks, markersize=2, **STYLES["1pa"])
        panel.set_ylabel(LABELS[phase])


def fact(path: Path, key: str) -> str:
    return f"{float(apsis.load(path).attributes[key]):g}"


def add_legend(figure: Figure, panel: Any) -> None:
    entries = panel.get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower center", ncols=3, frameon=False)


def evolution(folder: Path) -> Figure:
    ratio = fact(folder / "evolution_e0.5_1pa.csv", "mass_ratio")
    title = f"Inspirals from p = 20 at mass ratio {ratio}; insets show a few early orbits"
    figure, axes = panels(2, 3, title, sharex="col")
    for column, e in zip(axes.T, [0.1, 0.5, 0.9], strict=True):
        column[0].set_title(f"$e_0 = {e}$")
        for panel, element in zip(column, ["p", "e"], strict=True):
            draw_element(panel, folder, f"evolution_e{e}", element)
            panel.set_ylabel(LABELS[element])
            panel.grid(visible=False)
            inset = panel.inset_axes((0.21, 0.17, 0.4, 0.28))
            draw_element(inset, folder, f"zoom_e{e}", element)
            inset.ticklabel_format(useOffset=False)
            inset.locator_params(nbins=2)
            inset.tick_params(labelsize=7)
            inset.set_xlabel(LABELS["time"], fontsize=7, labelpad=1)
        column[-1].set_xlabel(LABELS["time"])
        column[-1].locator_params(axis="x", nbins=5)
    add_legend(figure, axes[0, 0])
    return figure


def stages(folder: Path) -> Figure:
    ratio = fact(folder / "stage_initial_1pa.csv", "mass_ratio")
    title = f"From (p, e) = (20, 0.5) at mass ratio {ratio}; Δ is 1PA less direct integration"
    figure, axes = panels(3, 3, title, sharex="col")
    for column, stage in zip(axes.T, ["initial", "middle", "final"], strict=True):
        draw_element(column[0], folder, f"stage_{stage}", "p")
        start = column[0].lines[0].get_xdata()[0]
        column[0].set(title=f"{stage} stage, $t_0$ = {start:.3g} $M$", ylabel=LABELS["p"])
        draw_dephasing(column[1:], folder, f"stage_{stage}", "-")
        column[-1].set_xlabel("$t - t_0$  [$M$]")
        column[-1].locator_params(axis="x", nbins=4)
        column[-1].xaxis.set_major_formatter(lambda t, _, start=start: f"{t - start:.0f}")
    add_legend(figure, axes[0, 0])
    return figure


def years(folder: Path) -> Figure:
    ratio, mass = (fact(folder / "years_1pa.csv", key) for key in ["mass_ratio", "solar_masses"])
    title = f"From (p, e) = (15, 0.3) at mass ratio {ratio}, with M = {mass} solar masses"
    figure, axes = panels(1, 2, f"{title};\nΔ is 1PA less direct integration")
    draw_dephasing(axes[0], folder, "years", ".")  # many orbits lie between two points
    for panel in axes[0]:
        panel.set_xlabel("$t$  [yr]")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the output of reproduce.py")
    folder = parser.parse_args().folder
    for number, draw in enumerate([evolution, stages, years], start=1):
        path = folder / f"figure{number}_{draw.__name__}.png"
        try:
            draw(folder).savefig(path, dpi=120)
        except OSError as error:
            sys.exit(str(error))
        print(path)


if __name__ == "__main__":
    main()
