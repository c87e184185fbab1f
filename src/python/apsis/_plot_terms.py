"""The picture of what each post-adiabatic term adds to the phase."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from apsis._complete import MeanMotion, Terms

LESSER: dict[Terms, tuple[str, dict[str, Any]]] = {
    "0pa": ("0PA", {"color": "C2", "linestyle": ":"}),
    "conservative": ("first-order terms (no second-order losses)", {"color": "C0"}),
    "dissipative": ("no frequency shifts", {"color": "C3", "linestyle": "--"}),
}


def post_adiabatic_terms(
    p: float, e: float, mass_ratio: float | None = None, **more: Any
) -> Figure:
    """The dephasing from the complete inspiral of those that lack one 1PA term, or both.

    The arguments are those of `apsis.MeanMotion`, but for `terms`. The grey band is what the errors
    of the tables could cost.
    """
    from apsis.plot import LABELS, panels  # which offers this function in its turn

    complete = MeanMotion(p, e, mass_ratio, **more)
    lesser = {terms: MeanMotion(p, e, mass_ratio, terms=terms, **more) for terms in LESSER}
    spans = np.array([motion.span for motion in [complete, *lesser.values()]])
    t = np.linspace(spans[:, 0].max(), spans[:, 1].min(), 1000)
    t = t[t != 0]

    binary = complete.binary
    ratio = "the symmetric ratio" if binary.expansion == "symmetric" else "that ratio"
    title = (
        f"Dephasing from the complete 1PA inspiral, from p = {p:g}, e = {e:g}\n"
        f"at mass ratio {binary.mass_ratio:g}, expanded in {ratio}"
    )
    figure, axes = panels(1, 2, title)
    for panel, name in zip(axes.flat, ["q_r", "q_phi"], strict=True):
        phase = getattr(complete.at(t), name)
        for terms, (label, style) in LESSER.items():
            shift = np.abs(getattr(lesser[terms].at(t), name) - phase)
            panel.plot(t, shift, label=label, **style)
        error = getattr(complete.errors(t), name)
        panel.fill_between(t, error, color="0.8", label="error from the tables")
        panel.set(xlabel=LABELS["time"], ylabel=f"size of {LABELS[name]}", yscale="log")
        panel.set(xlim=(t[0], t[-1]), ylim=(error.max() / 1e3, None))
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure
