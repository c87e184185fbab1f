"""Pictures of second order. `apsis.plot` offers them."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from apsis._core import InputError
from apsis._table import Table
from apsis.results import Array, SecondOrderResult

SYMBOLS = {"energy": "E", "angular_momentum": "L", "radial_action": "J_r"}


def second_order_convergence(result: SecondOrderResult) -> Figure:
    """What each l adds to the two sums of F2, over F1, beside the error of the whole (dashed).

    Each sum includes a fitted tail, so the error may lie below its last term.
    """
    from apsis.plot import _name, panels  # which offers this function in its turn

    title = f"Convergence of the second-order losses at {_name(result.orbit)}"
    figure, axes = panels(1, 2, title, sharex=False)
    sums = {"of the field": result.by_l, "of the test field": result.by_test_l}
    for panel, (which, terms) in zip(axes.flat, sums.items(), strict=True):
        for index, (name, symbol) in enumerate(SYMBOLS.items()):
            if (unit := abs(getattr(result.first_order, name))) == 0:
                continue  # a circular orbit has no radial action
            sizes = np.abs(getattr(terms, name)) / unit
            l = np.flatnonzero(sizes)
            error = getattr(result.second_order_at_fixed_actions_error, name) / unit
            panel.semilogy(l, sizes[l], "os^"[index] + "-", markersize=4, label=f"${symbol}$")
            panel.axhline(error, color=f"C{index}", linestyle="--", linewidth=1)
        panel.plot([], [], "--", color="gray", linewidth=1, label="error of $F_2$")
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))
        panel.set(xlabel=f"$l$ {which}", ylabel="size of the term of $F_2$, over $F_1$")
        panel.legend()
    return figure


def second_order_table(source: Table) -> Figure:
    """F2 at fixed actions over F1, for energy and angular momentum, and the errors of both."""
    from apsis.plot import _mesh, _plane, _require

    _require(source, Table)
    if not source.has_second_order:
        raise InputError(
            f"{source!r} holds no second order: it needs a run with second_order = true"
        )
    p, e = _mesh(source)
    first, second = source.losses(p, e), source.second_order_losses(p, e)

    def ratios(part: str, label: str) -> dict[str, Array]:
        def ratio(name: str) -> Any:
            return getattr(getattr(second, name), part) / getattr(first, name).value

        names = ["energy", "angular_momentum"]
        return {rf"{label}$F_2/F_1$ of ${SYMBOLS[name]}$": ratio(name) for name in names}

    quantities = ratios("value", "") | ratios("error", "error of ")
    return _plane("Second-order losses at fixed actions", p, e, quantities, filled=True)
