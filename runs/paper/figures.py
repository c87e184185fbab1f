#!/usr/bin/env python3
"""Draws the three figures of Wei, Zhu, Zhang and Mei from the files that reproduce.py wrote."""

import argparse
import sys
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

import apsis
from apsis.plot import LABELS, STYLES, difference

PHASES = ["q_r", "q_phi"]


def panels(rows: int, columns: int, title: str, unit: str) -> tuple[Figure, Any]:
    size = (2 + 3.4 * columns, 1 + 2.5 * rows)
    figure, axes = plt.subplots(rows, columns, figsize=size, layout="constrained", sharex="col")
    figure.suptitle(title)
    for panel in axes.reshape(rows, columns)[-1]:
        panel.set_xlabel(f"$t$  [{unit}]")
    return figure, axes


def draw_element(panel: Any, folder: Path, case: str, element: str) -> None:
    for method, style in STYLES.items():
        points = apsis.load(folder / f"{case}_{method}.csv").points
        panel.plot(points.t, getattr(points, element), label=method, **style)


def draw_dephasing(column: Any, folder: Path, case: str, marks: str) -> None:
    fast, direct = (apsis.load(folder / f"{case}_{method}.csv") for method in ["1pa", "osculating"])
    for panel, phase in zip(column, PHASES, strict=True):
        panel.plot(*difference(fast, direct, phase), marks, markersize=2, **STYLES["1pa"])
        panel.set_ylabel(LABELS[phase])
        panel.ticklabel_format(axis="y", scilimits=(-2, 3))


def mass_ratio(path: Path) -> str:
    return f"mass ratio {float(apsis.load(path).attributes['mass_ratio']):g}"


def evolution(folder: Path) -> Figure:
    title = f"Inspirals from p = 20 at {mass_ratio(folder / 'evolution_e0.5_1pa.csv')}"
    figure, axes = panels(2, 3, f"{title}; insets show a few early orbits", "M")
    for column, e in zip(axes.T, [0.1, 0.5, 0.9], strict=True):
        column[0].set_title(f"$e_0 = {e}$")
        for panel, element in zip(column, ["p", "e"], strict=True):
            draw_element(panel, folder, f"evolution_e{e}", element)
            panel.set_ylabel(LABELS[element])
            inset = panel.inset_axes((0.2, 0.1, 0.4, 0.3))
            draw_element(inset, folder, f"zoom_e{e}", element)
            inset.ticklabel_format(useOffset=False)
            inset.locator_params(nbins=2)
            inset.tick_params(labelsize=7)
    axes[1, 0].legend(loc="upper right")
    return figure


def stages(folder: Path) -> Figure:
    title = f"From (p, e) = (20, 0.5) at {mass_ratio(folder / 'stage_initial_1pa.csv')}"
    figure, axes = panels(3, 3, f"{title}; Δ is 1PA less direct integration", "M")
    for column, stage in zip(axes.T, ["initial", "middle", "final"], strict=True):
        draw_element(column[0], folder, f"stage_{stage}", "p")
        column[0].set(title=stage, ylabel=LABELS["p"])
        column[0].ticklabel_format(axis="y", useOffset=False)
        draw_dephasing(column[1:], folder, f"stage_{stage}", "-")
        column[-1].locator_params(axis="x", nbins=3)
        column[-1].ticklabel_format(axis="x", style="plain", useOffset=False)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def years(folder: Path) -> Figure:
    title = f"From (p, e) = (15, 0.3) at {mass_ratio(folder / 'years_1pa.csv')}"
    figure, axes = panels(2, 1, f"{title};\nΔ is 1PA less direct integration", "yr")
    draw_dephasing(axes, folder, "years", ".")  # many orbits lie between two points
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
