"""Pictures of results. Each function returns a Matplotlib figure, to show, change or save."""

import textwrap
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from apsis._core import InputError
from apsis._files import Run
from apsis._hdf5 import read_hdf5
from apsis._plot_second_order import amplitudes as amplitudes
from apsis._plot_second_order import second_order_convergence
from apsis._plot_second_order import second_order_table as second_order_table
from apsis._plot_sources import second_order_field as second_order_field
from apsis._plot_sources import sources as sources
from apsis._plot_terms import post_adiabatic_terms as post_adiabatic_terms
from apsis._plot_waves import spectrum as spectrum
from apsis._plot_waves import waveform as waveform
from apsis._table import Table
from apsis.results import (
    Array,
    CompleteInspiral,
    FieldResult,
    FluxResult,
    ForceResult,
    ForceSeries,
    Inspiral,
    Orbit,
    SecondOrderResult,
    StoredInspiral,
)

LABELS = {
    "time": r"$t$  [$M$]",
    "p": r"$p$  [$M$]",
    "e": r"$e$",
    "t": r"$F^t$  [$\mu^2/M^2$]",
    "r": r"$F^r$  [$\mu^2/M^2$]",
    "phi": r"$F^\varphi$  [$\mu^2/M^3$]",
    "q_r": r"$\Delta q_r$  [rad]",
    "q_phi": r"$\Delta q_\varphi$  [rad]",
    "energy_infinity": r"$\dot E_\infty$  [$\mu^2/M^2$]",
    "energy_horizon": r"$\dot E_H$  [$\mu^2/M^2$]",
    "first_order_energy": r"$F_1$ of $E$",
    "second_order_at_fixed_actions_energy": r"$F_2$ of $E$, at fixed actions",
    "redshift": r"$-U_\mathrm{gsf}$  [$\mu/M$]",
}
PARTS = ["conservative", "dissipative"]
COLORS = ["tab:blue", "tab:red"]  # of those parts, and of other pairs
METHODS = {
    "osculating": "direct integration",
    "1pa": "1PA",
    "0pa": "0PA",
    "complete 1pa": "complete 1PA",
    "complete conservative": "1PA with no second-order losses",
    "complete dissipative": "1PA with no frequency shifts",
    "complete 0pa": "0PA from the fluxes",
}
STYLES: dict[str, dict[str, Any]] = {
    "osculating": {"color": "C3", "linewidth": 2.5, "alpha": 0.6},
    "1pa": {"color": "C0", "linewidth": 1.2},
    "0pa": {"color": "C2", "linestyle": ":"},
}


def _require(value: object, *kinds: type) -> None:
    if not isinstance(value, kinds):
        wanted = " or ".join(kind.__name__ for kind in kinds)
        hint = "; apsis.load reads a file" if isinstance(value, str | PathLike) else ""
        raise TypeError(f"this picture needs one {wanted}, but got {type(value).__name__}{hint}")


def panels(rows: int, columns: int, title: str, *, sharex: Any = True) -> tuple[Figure, Any]:
    """An empty figure in the look of the others, and its 2-d array of axes."""
    size = (2.6 + 3.2 * columns, 1.6 + 2.2 * rows)
    figure, axes = plt.subplots(
        rows, columns, figsize=size, sharex=sharex, squeeze=False, layout="constrained"
    )
    figure.suptitle(title, parse_math=False)
    for panel in axes.flat:
        panel.grid(alpha=0.25)
        panel.ticklabel_format(scilimits=(-2, 4), useOffset=False, useMathText=True)
    return figure, axes


def _name(orbit: Orbit) -> str:
    return f"p = {orbit.p:.10g}, e = {orbit.e:.10g}"


def _around() -> Array:
    return np.linspace(0, 2 * np.pi, 257)


def force(result: ForceResult) -> Figure:
    """Each component of both parts of the force against chi, in a band as wide as its error."""
    _require(result, ForceResult)
    title = f"Self-force around the orbit {_name(result.orbit)}; any shading is its error"
    figure, axes = panels(2, 3, title)
    chi = _around()
    lever = {"t": 1, "r": 1, "phi": result.orbit.at(chi).r}
    for row, name, color in zip(axes, PARTS, COLORS, strict=True):
        part = getattr(result, name)
        for panel, component in zip(row, lever, strict=True):
            values = getattr(part, component)(chi)
            error = part.error / lever[component]
            panel.plot(chi, values, color=color)
            panel.fill_between(chi, values - error, values + error, color=color, alpha=0.2, lw=0)
            panel.set_ylabel(f"{name} {LABELS[component]}")
    for panel in axes[-1]:
        panel.set_xticks(np.pi * np.arange(5) / 2, ["0", "π/2", "π", "3π/2", "2π"])
        panel.set(xlabel=r"$\chi$  [rad]", xlim=(0, 2 * np.pi))
    return figure


def _largest(series: ForceSeries, chi: Array, r: Array) -> float:
    return float(np.abs([series.t(chi), series.r(chi), r * series.phi(chi)]).max())


def convergence(result: FluxResult | SecondOrderResult) -> Figure:
    """What each l adds to the fluxes, the force or F2, beside the error of the sum (dashed).

    The force includes a fitted tail beyond the last l, so its error may lie below the last term.
    """
    _require(result, ForceResult, FluxResult, SecondOrderResult)
    if isinstance(result, SecondOrderResult):
        return second_order_convergence(result)
    columns = 2 if isinstance(result, ForceResult) else 1
    figure, axes = panels(1, columns, f"Convergence in l at {_name(result.orbit)}", sharex=False)

    def draw(panel: Any, terms: Array, error: float, label: str) -> None:
        l = np.flatnonzero(terms)
        (line,) = panel.semilogy(l, np.abs(terms[l]), "o-", markersize=4, label=label)
        panel.axhline(error, color=line.get_color(), linestyle="--", linewidth=1)

    for panel in axes.flat:
        panel.set_prop_cycle(color=COLORS)
    for name, label in [("energy_infinity", "to infinity"), ("energy_horizon", "into the horizon")]:
        draw(axes[0, -1], getattr(result.flux_by_l, name), getattr(result.flux_error, name), label)
    axes[0, -1].set_ylabel(r"$\dot E_l$  [$\mu^2/M^2$]")
    if isinstance(result, ForceResult):
        chi = _around()
        r = result.orbit.at(chi).r
        for name in PARTS:
            terms = np.array([_largest(getattr(term, name), chi, r) for term in result.by_l])
            draw(axes[0, 0], terms, getattr(result, name).error, name)
        axes[0, 0].set_ylabel(r"largest of $|F^t_l|$, $|F^r_l|$, $r|F^\varphi_l|$  [$\mu^2/M^2$]")
    for panel in axes.flat:
        panel.plot([], [], "--", color="gray", linewidth=1, label="error of the sum")
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))
        panel.set_xlabel("$l$")
        panel.legend()
    return figure


def _plane(title: str, p: Array, e: Array, quantities: dict[str, Array], *, filled: bool) -> Figure:
    figure, axes = panels(len(quantities) // 2, 2, title, sharex=False)
    for panel, (label, values) in zip(axes.flat, quantities.items(), strict=True):
        scale = LogNorm() if np.nanmin(values) > 0 else None
        if filled:
            picture = panel.pcolormesh(p, e, values, norm=scale, shading="gouraud", rasterized=True)
        else:
            picture = panel.scatter(p, e, c=values, norm=scale, s=14)
        figure.colorbar(picture, label=label)
        edges = np.array([e.min(), e.max()])
        panel.plot(6 + 2 * edges, edges, "k--", linewidth=1, label="separatrix")
        panel.set(xlabel=LABELS["p"], ylabel=LABELS["e"])
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper left", frameon=False)
    return figure


def _mesh(source: Table) -> tuple[Array, Array]:
    domain = source.domain
    gap, e = np.meshgrid(
        np.geomspace(domain.smallest_gap, domain.largest_gap, 60),
        np.linspace(domain.smallest_e, domain.largest_e, 30),
    )
    return 6 + 2 * e + gap, e


def table(source: Table) -> Figure:
    """The fluxes, and any force and redshift, over the (p, e) plane; else the second order."""
    _require(source, Table)
    if not source.has_fluxes:
        return second_order_table(source)
    p, e = _mesh(source)
    fluxes = source.fluxes(p, e)
    quantities = {
        LABELS["energy_infinity"]: fluxes.energy_infinity.value,
        LABELS["energy_horizon"]: fluxes.energy_horizon.value,
    }
    if source.has_force:
        periapsis = source.force(p, e, 0).conservative.r.value
        quantities[r"$F^r_\mathrm{cons}(\chi = 0)$  [$\mu^2/M^2$]"] = periapsis
        quantities[LABELS["redshift"]] = -source.redshift(p, e).value
    return _plane(f"The table {source.path.name}", p, e, quantities, filled=True)


def stored_orbits(path: str | PathLike[str]) -> Figure:
    """The losses of energy at each orbit of a table, be it laid out for interpolation or not."""
    path = Path(path)
    names = ["energy_infinity", "energy_horizon"]
    names += ["first_order_energy", "second_order_at_fixed_actions_energy"]
    _, columns = read_hdf5(path / "table.h5" if path.is_dir() else path, ["p", "e", *names])
    quantities = {LABELS[name]: columns[name] for name in names if name in columns}
    if len(columns) < 4 or not np.isfinite(list(quantities.values())).any():
        raise InputError(f"{path} holds no finished orbit")
    return _plane(
        f"The orbits of {path.name}", columns["p"], columns["e"], quantities, filled=False
    )


def _compactified(r: ArrayLike, p: float) -> Array:
    """0 at the horizon, 1/2 at r = p, and 1 at infinity."""
    return np.asarray(1 - (p - 2) / (np.asarray(r, float) + p - 4))


def _radial_ticks(radii: Array, p: float) -> list[float]:
    """Round radii that lie well apart on the compactified axis."""
    first, last = radii.min(), radii.max()
    room = 0.11 * np.ptp(_compactified(radii, p))
    rounds = [np.inf, *(digit * 10.0**power for digit in [1, 2, 5, 3, 7] for power in range(6))]
    ticks: list[float] = []
    for r in [2.0, *rounds]:
        apart = np.abs(_compactified(ticks, p) - _compactified(r, p)) > room
        if first <= r <= last and apart.all():
            ticks.append(r)
    return sorted(ticks) if len(ticks) >= 3 else sorted({first, float(np.median(radii)), last})


def field(result: FieldResult, components: Sequence[int] | None = None) -> Figure:
    """The retarded, puncture and residual h_i across the slice; by default, all that are not zero.

    The horizontal axis is compactified, with r = p halfway from the horizon to null infinity. The
    puncture and the residual field are drawn in the worldtube alone.
    """
    _require(result, FieldResult)
    request = result.request
    if components is None:
        components = [i + 1 for i in range(10) if result.retarded.value[:, i].any()] or [1]
    if not components or not set(components) <= set(range(1, 11)):
        raise InputError(f"the components must be among 1 to 10, not {list(components)}")
    when = f"t = {request.time:g} M" if request.k is None else f"k = {request.k}"
    slicing = "hyperboloidal" if request.hyperboloidal else "constant-t"
    title = f"l = {request.l}, m = {request.m}, {when} at {_name(result.orbit)}, {slicing} slice"
    columns = min(len(components) + 1, 4 if len(components) > 3 else 2)
    figure, axes = panels(len(components) // columns + 1, columns, title, sharex=False)

    order = np.argsort(request.radii)
    p = result.orbit.p
    x = _compactified(request.radii[order], p)
    ticks = _radial_ticks(request.radii, p)
    inner, outer = result.worldtube
    in_tube = ((inner <= request.radii) & (request.radii <= outer))[order]
    libration = _compactified(result.orbit.at([0, np.pi]).r, p)
    for panel, i in zip(axes.flat, components, strict=False):
        for name, color in [("retarded", "C0"), ("puncture", "C1"), ("residual", "C2")]:
            values = getattr(result, name).value[order, i - 1]
            shown = in_tube | (name == "retarded")
            panel.plot(x[shown], values.real[shown], color=color, label=f"{name}, real part")
            panel.plot(
                x[shown], values.imag[shown], "--", color=color, label=f"{name}, imaginary part"
            )
        panel.axvspan(*libration, color="gray", alpha=0.2, label="radii of the orbit")
        panel.set_xticks(
            _compactified(ticks, p), ["∞" if r == np.inf else f"{r:.4g}" for r in ticks]
        )
        panel.set(xlabel=r"$r$  [$M$]", ylabel=rf"$h_{{{i}}}$  [$\mu$]")
        panel.set_xlim(x.min() - 1e-3, x.max() + 1e-3)
    for spare in axes.flat[len(components) :]:
        spare.set_axis_off()
    axes.flat[-1].legend(*axes[0, 0].get_legend_handles_labels(), loc="center")
    return figure


def _about(run: Run) -> dict[str, str]:
    """What is known of a run. The bare CSV of standard output tells nothing."""
    _require(run, Inspiral, CompleteInspiral, StoredInspiral)
    if isinstance(run, StoredInspiral):
        facts = {"method": "inspiral"} | run.attributes
        return facts | {"method": f"complete {facts['terms']}"} if "terms" in facts else facts
    if isinstance(run, CompleteInspiral):
        return {
            "method": f"complete {run.settings.terms}",
            "mass_ratio": str(run.binary.mass_ratio),
            "time_unit": "M",
        }
    return {
        "method": run.method,
        "force": run.force,
        "mass_ratio": str(run.mass_ratio),
        "time_unit": "M",
    }


def _method(run: Run) -> str:
    method = _about(run)["method"]
    return METHODS.get(method, method)


def _shared(runs: Sequence[Run], key: str) -> str | None:
    """A fact that all the runs have in common."""
    values = {_about(run).get(key) for run in runs}
    return values.pop() if len(values) == 1 else None


def _time_label(runs: Sequence[Run]) -> str:
    units = {_about(run).get("time_unit") for run in runs}
    if units == {None}:
        return "$t$  [$M$, unless run with --time-unit]"
    if len(known := {unit or "M" for unit in units}) != 1:
        raise InputError(f"the inspirals need one unit of time, but have {sorted(known)}")
    return LABELS["time"] if known == {"M"} else f"$t$  [{known.pop()}]"


def _in_time(runs: Sequence[Run], title: str, names: list[str]) -> tuple[Figure, Any]:
    time_label = _time_label(runs)
    if ratio := _shared(runs, "mass_ratio"):
        title += f" at mass ratio {float(ratio):g}"
    if force := _shared(runs, "force"):
        title += f"\nunder {textwrap.shorten(force, 90)}"
    figure, axes = panels(1, 2, title)
    for panel, name in zip(axes.flat, names, strict=True):
        panel.set(xlabel=time_label, ylabel=LABELS[name])
    return figure, axes[0]


def _styles(runs: Sequence[Run]) -> list[dict[str, Any]]:
    """Each method has its own look, unless that would make two runs look alike."""
    methods = [_about(run)["method"] for run in runs]
    if len(set(methods)) == len(methods):
        return [
            {"label": METHODS.get(method, method), **STYLES.get(method, {})} for method in methods
        ]
    return [{"label": f"{i + 1}: {_method(run)}"} for i, run in enumerate(runs)]


def inspiral(*runs: Run) -> Figure:
    """p and e against time, for one inspiral or several."""
    if not runs:
        raise InputError("there is no inspiral to draw")
    figure, axes = _in_time(runs, "Inspiral", ["p", "e"])
    for run, style in zip(runs, _styles(runs), strict=True):
        axes[0].plot(run.points.t, run.points.p, **style)
        axes[1].plot(run.points.t, run.points.e, **style)
    axes[0].legend()
    return figure


def difference(run: Run, reference: Run, name: str) -> tuple[Array, Array]:
    """The times that two inspirals share, and there a column of one less that of the other."""
    t, ours, theirs = np.intersect1d(run.points.t, reference.points.t, return_indices=True)
    if t.size < 2:
        raise InputError(
            "the inspirals share fewer than two times; give both the same times, "
            "or the same `until` before either ends"
        )
    return t, getattr(run.points, name)[ours] - getattr(reference.points, name)[theirs]


def dephasing(reference: Run, *runs: Run) -> Figure:
    """How far the phases q_r and q_phi of each run lie from the reference's, at the same times."""
    if not runs:
        raise InputError("a dephasing needs two inspirals: the reference, then another")
    names = ["q_r", "q_phi"]
    title = f"Dephasing from {_method(reference)}"
    figure, axes = _in_time([reference, *runs], title, names)
    for panel, name in zip(axes, names, strict=True):
        for run, style in zip(runs, _styles(runs), strict=True):
            t, shift = difference(run, reference, name)
            panel.plot(t[t > 0], np.abs(shift[t > 0]), **style)
        panel.set_ylabel(f"size of {LABELS[name]}")
        if any(line.get_ydata().any() for line in panel.lines):
            panel.set_yscale("log", nonpositive="mask")
    axes[0].legend()
    return figure
