"""The pictures of waves, which `apsis.plot` offers with the rest."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from apsis import noise
from apsis.results import Array
from apsis.waves import Radiation, Spectrum, Waveform

COLORS = ["tab:blue", "tab:red"]  # of h+ and hx
NAMES = {"lisa": "LISA", "lisa+galaxy": "LISA with the Galaxy", "tianqin": "TianQin"}
CYCLES_SHOWN = 40  # of the highest frequency, which is about ten of the strongest


def _source(wave: Radiation) -> str:
    facts = wave.facts
    kind = "geodesic" if facts["mass_ratio"] == 0 else "inspiral from"
    parts = [f"{kind} p = {facts['p0']:.6g}, e = {facts['e0']:.6g}"]
    if facts["mass_ratio"] != 0:
        parts.append(f"mass ratio {facts['mass_ratio']:.3g}")
    if "solar_masses" in facts:
        parts.append(f"M = {facts['solar_masses']:.3g} Suns")
    if "gigaparsecs" in facts:
        parts.append(f"{facts['gigaparsecs']:.3g} Gpc")
    return ", ".join(parts)


def _time_unit(wave: Waveform, span: float) -> tuple[str, float]:
    if wave.facts["time_unit"] == "M":
        return "$M$", 1
    for name, seconds in [("days", 86400), ("hours", 3600)]:
        if span > 3 * seconds:
            return name, seconds
    return "s", 1


def _strain(panel: Axes, t: ArrayLike, plus: Array, cross: Array) -> None:
    panel.plot(t, plus, color=COLORS[0], linewidth=1.1, label="$h_+$")
    panel.plot(t, cross, color=COLORS[1], linewidth=0.9, label=r"$h_\times$")
    panel.margins(x=0)


def waveform(wave: Waveform) -> Figure:
    """Both polarisations. A long signal shows its envelope, over its first and last cycles."""
    from apsis.plot import _require, panels  # which offers this function in its turn

    _require(wave, Waveform)
    order = np.argsort(wave.t, kind="stable")
    t, plus, cross = wave.t[order], wave.h_plus[order], wave.h_cross[order]
    label = r"strain  [$\mu/D$]" if wave.facts["strain_unit"] != "1" else "strain"
    window = 2 * CYCLES_SHOWN / wave.facts["highest_frequency"]
    unit, length = _time_unit(wave, t[-1] - t[0])
    long = t[-1] - t[0] > 8 * window and len(t) > 4000
    figure, axes = panels(2 if long else 1, 2, f"Waves of the {_source(wave)}", sharex=False)
    grid = axes[0, 0].get_gridspec()
    for panel in axes[0]:
        panel.remove()
    whole = figure.add_subplot(grid[0, :], xlabel=f"$t$  [{unit}]", ylabel=label)
    whole.grid(alpha=0.25)
    whole.ticklabel_format(scilimits=(-2, 4), useOffset=False, useMathText=True)
    if not long:
        _strain(whole, t / length, plus, cross)
        whole.legend(loc="upper right", ncols=2)
        return figure

    starts = np.linspace(0, len(t), min(400, int((t[-1] - t[0]) / window)) + 1, dtype=int)[:-1]
    edges = np.append(t[starts], t[-1]) / length
    for h, color in [(plus, COLORS[0]), (cross, COLORS[1])]:
        low, high = np.minimum.reduceat(h, starts), np.maximum.reduceat(h, starts)
        whole.stairs(high, edges, baseline=low, fill=True, color=color, alpha=0.15)
        whole.stairs(high, edges, baseline=low, color=color)
    whole.use_sticky_edges = False
    whole.margins(x=0, y=0.05)
    unit, length = _time_unit(wave, window)
    ends = [(t <= t[0] + window, t[0], "start"), (t >= t[-1] - window, t[-1], "end")]
    for panel, (shown, origin, name) in zip(axes[1], ends, strict=True):
        _strain(panel, (t[shown] - origin) / length, plus[shown], cross[shown])
        panel.set(xlabel=f"time from the {name}  [{unit}]", ylim=whole.get_ylim())
    axes[1, 0].set_ylabel(label)
    figure.legend(handles=axes[1, 0].get_lines(), loc="outside lower center", ncols=2)
    return figure


def spectrum(
    wave: Waveform | Spectrum, detectors: Sequence[noise.Detector] = ("lisa", "tianqin")
) -> Figure:
    """The characteristic strain 2 f |h(f)|, over sqrt(f S) if it has masses and a distance."""
    from apsis.plot import _require, panels

    _require(wave, Waveform, Spectrum)
    f, (h,) = noise.transforms(wave)
    power = (np.abs(h) ** 2).sum(axis=0)
    # The mean power in narrow bands, which keeps the area that gives the signal-to-noise ratio.
    starts = np.unique(np.searchsorted(f, np.geomspace(f[0], f[-1], 4000))[:-1])
    counts = np.diff(starts, append=len(f))
    middle = np.add.reduceat(f, starts) / counts
    strain = 2 * middle * np.sqrt(np.add.reduceat(power, starts) / counts)

    figure, axes = panels(2, 2, f"Spectrum of the {_source(wave)}")
    for panel in axes.flat:
        panel.remove()
    heard = wave.facts["strain_unit"] == "1"
    panel = figure.add_subplot(
        xlabel="$f$  [Hz]" if wave.facts["time_unit"] == "s" else "$f$  [$1/M$]",
        ylabel="characteristic strain" + ("" if heard else r"  [$\mu/D$]"),
    )
    panel.grid(alpha=0.25)
    panel.loglog(middle, strain, color=COLORS[0], linewidth=0.9, label=r"$2f\,|\tilde h(f)|$")
    band = np.geomspace(max(f[0], middle[strain.argmax()] / 30), f[-1], 400)
    highest = strain.max()
    for index, detector in enumerate([detectors] if isinstance(detectors, str) else detectors):
        if not heard:
            break
        level = np.sqrt(band * noise.curve(detector)(band))
        name = NAMES.get(str(detector).lower(), "your detector")
        label = rf"$\sqrt{{f S}}$ of {name}: SNR {noise.snr(wave, detector):.3g}"
        panel.loglog(band, level, color="0.15", linestyle=["-", "--", ":"][index % 3], label=label)
        highest = max(highest, level.min())
    panel.set(xlim=(band[0], band[-1]), ylim=(1e-4 * strain.max(), 30 * highest))
    panel.legend(loc="upper right")
    return figure
