"""Pictures of second order. `apsis.plot` offers them."""

from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from apsis._core import InputError
from apsis._table import Table
from apsis.results import Array, SecondOrderAmplitudes, SecondOrderResult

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


def amplitudes(result: SecondOrderResult | SecondOrderAmplitudes) -> Figure:
    """The second-order waves: their sizes with errors, and the shares of the three sources.

    An eccentric orbit shows the spectra in k of its strongest (l, m); a circular one every mode.
    """
    from apsis.plot import _name, _require, panels

    _require(result, SecondOrderResult, SecondOrderAmplitudes)
    waves = result.amplitudes if isinstance(result, SecondOrderResult) else result
    if waves is None:
        raise InputError("this result holds no amplitudes: it needs a run with --amplitudes LMAX")
    modes = waves.modes
    figure, axes = panels(1, 2, f"Second-order waves at {_name(waves.orbit)}")
    sizes, shares = axes.flat
    if waves.orbit.e == 0:
        x, label = modes.l + 0.8 * (modes.m / modes.l - 1), "$l$, with $m$ rising up to it"
        series = {"": np.ones(len(x), bool)}
    else:
        x, label = modes.k.astype(float), "$k$"
        strongest_first = ((modes.l[n], modes.m[n]) for n in np.argsort(-modes.flux))
        series = {
            f"({l}, {m})": (modes.l == l) & (modes.m == m)
            for l, m in list(dict.fromkeys(strongest_first))[:5]
        }
    line = "-" if waves.orbit.e > 0 else ""
    for index, (name, rows) in enumerate(series.items()):
        style: dict[str, Any] = {"color": f"C{index}", "markersize": 4}
        sizes.semilogy(x[rows], abs(modes.second_order[rows]), "o" + line, label=name, **style)
        sizes.semilogy(x[rows], modes.second_order_error[rows], "x", **style)
    sizes.plot([], [], "x", color="gray", markersize=4, label="error")
    sizes.set(xlabel=label, ylabel="$|A_2|$")

    name, rows = next(iter(series.items()))
    shares.plot(x[rows], modes.flux_ratio[rows], "ko" + line, markersize=4, label="sum")
    for part, marker in [("quadratic", "s"), ("particle", "^"), ("slow", "v")]:
        values = getattr(modes, f"flux_ratio_{part}")[rows]
        shares.plot(x[rows], values, marker + line, markersize=4, label=part)
    shares.set(xlabel=label, ylabel=f"$F_2/F_1$ {name}".strip())
    sizes.xaxis.set_major_locator(MaxNLocator(integer=True))
    sizes.legend(loc="upper right", ncols=2, fontsize="small")
    shares.legend()
    return figure


def second_order_table(source: Table) -> Figure:
    """F2 at fixed actions over F1, for energy and angular momentum, and the errors of both.

    A table without fluxes is drawn with the shipped first-order tables, if they cover it.
    """
    from apsis.plot import _mesh, _plane, _require

    _require(source, Table)
    if not source.has_second_order:
        raise InputError(
            f"{source!r} holds no second order: it needs a run with second_order = true"
        )
    title = "Second-order losses at fixed actions"
    if not source.has_fluxes:
        first_order = [path for path in Table().paths if Table(path).has_fluxes]
        with suppress(InputError):
            source = Table([*first_order, *source.paths])
            title += ", with the shipped first order"
    p, e = _mesh(source)
    first, second = source.losses(p, e), source.second_order_losses(p, e)

    def ratios(part: str, sign: int, label: str) -> dict[str, Array]:
        def ratio(name: str) -> Any:
            return sign * getattr(getattr(second, name), part) / getattr(first, name).value

        names = ["energy", "angular_momentum"]
        return {rf"{label}$F_2/F_1$ of ${SYMBOLS[name]}$": ratio(name) for name in names}

    # F2 is negative, and falls without bound at the separatrix.
    quantities = ratios("value", -1, "$-$") | ratios("error", 1, "error of ")
    return _plane(title, p, e, quantities, filled=True)
