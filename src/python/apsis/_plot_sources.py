"""The pictures of the second-order sources and field. `apsis.plot` offers them."""

import numpy as np
from matplotlib.figure import Figure

from apsis.results import SecondOrderFieldMode, SecondOrderFieldResult, SourceMode, SourceResult


def sources(result: SourceResult, mode: SourceMode | None = None) -> Figure:
    """The size of each field of both sources across the slice, with their errors (dashed).

    mode: one of `result.modes`, such as `result.mode(2, 2, 0)`; by default the first.
    """
    labels = {
        "quadratic": r"quadratic source, $|2 G^{(2)}_i|$",
        "slow_time": r"slow-time source, $|E^{(1)}_i|$",
    }
    return _profiles(result, mode, (SourceResult, SourceMode), "sources", labels)


def second_order_field(
    result: SecondOrderFieldResult, mode: SecondOrderFieldMode | None = None
) -> Figure:
    """The size of each second-order field and of its slope, with their errors (dashed).

    mode: one of `result.modes`, such as `result.mode(2, 2, 0)`; by default the first.
    """
    labels = {"value": r"$|h^{(2)}_i|$", "derivative": r"$|dh^{(2)}_i/dr|$"}
    return _profiles(result, mode, (SecondOrderFieldResult, SecondOrderFieldMode), "field", labels)


def _profiles(
    result: SourceResult | SecondOrderFieldResult,
    mode: SourceMode | SecondOrderFieldMode | None,
    types: tuple[type, type],
    subject: str,
    labels: dict[str, str],
) -> Figure:
    from apsis.plot import _name, _require, panels  # which offers these functions in its turn

    _require(result, types[0])
    mode = result.modes[0] if mode is None else mode
    _require(mode, types[1])
    title = f"Second-order {subject} of l = {mode.l}, m = {mode.m}, k = {mode.k}"
    figure, axes = panels(1, 2, f"{title} at {_name(result.orbit)}")
    libration = result.orbit.at([0, np.pi]).r
    order = np.argsort(result.request.radii)
    gap = np.searchsorted(result.request.radii[order], libration[0])
    radii = np.insert(result.request.radii[order], gap, np.nan)  # no line crosses the orbit
    for panel, (name, label) in zip(axes.flat, labels.items(), strict=True):
        table = np.column_stack([np.abs(getattr(mode, name)), getattr(mode, f"{name}_error")])
        table = np.insert(np.where(table > 0, table, np.nan)[order], gap, np.nan, axis=0)
        for i in np.flatnonzero(np.isfinite(table[:, :10]).any(axis=0)):
            panel.plot(radii, table[:, i], ".-", markersize=3, color=f"C{i}", label=f"i = {i + 1}")
        panel.plot(radii, table[:, 10], ".--", markersize=2, color="gray", label="error")
        panel.axvspan(*libration, color="gray", alpha=0.2, label="radii of the orbit")
        scale = "log" if np.isfinite(table).any() else "linear"
        panel.set(xscale="log", yscale=scale, xlabel=r"$r$  [$M$]", ylabel=label)
        panel.legend(ncols=2, fontsize="small")
    return figure
