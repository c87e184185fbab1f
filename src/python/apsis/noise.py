"""The noise of LISA and TianQin, and the signal-to-noise ratio and mismatch under it.

A noise curve S(f) is one-sided and averaged over the sky, in 1/Hz. The inner product is

    (a|b) = 4 Re of the integral over f > 0 of (a+ conj(b+) + ax conj(bx)) / S.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from apsis._core import InputError
from apsis.results import Array, Values
from apsis.waves import Spectrum, Waveform, Waves

LIGHT_SPEED = 299792458.0

Detector: TypeAlias = str | Callable[[Array], Array]
Signal: TypeAlias = Waveform | Spectrum | Waves
"""An array is h+ - i hx at even times, as FastEMRIWaveforms gives it, and needs `dt`."""


def _positive(frequencies: ArrayLike) -> Array:
    f = np.asarray(frequencies, float)
    if not np.all((f > 0) & np.isfinite(f)):
        raise InputError("a noise curve needs frequencies that are positive and finite")
    return f


def _sensitivity(f: Array, arm: float, position: Values, acceleration: Values) -> Values:
    transfer = 2 * np.pi * arm * f / LIGHT_SPEED
    displacement = position + acceleration / (2 * np.pi * f) ** 4
    return 10 / (3 * arm**2) * displacement * (1 + 0.6 * transfer**2)


def lisa(frequencies: ArrayLike, *, galaxy: bool = False) -> Values:
    """S(f) of Robson, Cornish and Liu (arXiv:1803.01944); `galaxy` adds its binaries at 4 years."""
    f, arm = _positive(frequencies), 2.5e9
    position = 2.25e-22 * (1 + (2e-3 / f) ** 4)
    acceleration = 9e-30 * (1 + (4e-4 / f) ** 2) * (1 + (f / 8e-3) ** 4)
    gain = 2 + 2 * np.cos(2 * np.pi * arm * f / LIGHT_SPEED) ** 2
    noise = _sensitivity(f, arm, position, gain * acceleration)
    if not galaxy:
        return noise
    f = np.minimum(f, 0.02)  # the tanh is -1 from here on, and the exponential would overflow
    shape = np.exp(-(f**0.138) - 221 * f * np.sin(521 * f)) * (1 + np.tanh(1680 * (1.13e-3 - f)))
    return noise + 9e-45 * f ** (-7 / 3) * shape


def tianqin(frequencies: ArrayLike) -> Values:
    """S(f) for the design of Luo et al. (arXiv:1512.02076)."""
    f = _positive(frequencies)
    return _sensitivity(f, 3**0.5 * 1e8, 1e-24, 4e-30 * (1 + 1e-4 / f))


DETECTORS: dict[str, Callable[[Array], Array]] = {
    "lisa": lisa,
    "lisa+galaxy": partial(lisa, galaxy=True),
    "tianqin": tianqin,
}


def curve(detector: Detector) -> Callable[[Array], Array]:
    """S(f) of "lisa", "lisa+galaxy" or "tianqin", or a function of your own."""
    if callable(detector):
        return detector
    if str(detector).lower() not in DETECTORS:
        raise InputError(f"the detector {detector!r} is not known: choose {', '.join(DETECTORS)}")
    return DETECTORS[detector.lower()]


def _samples(signal: Signal, dt: float | None) -> tuple[float, float, Array]:
    """The first time, the step, and both polarisations."""
    if not isinstance(signal, Waveform):
        h = np.asarray(signal)
        if h.ndim != 1 or h.size < 2 or h.dtype.kind not in "fc":
            raise TypeError(f"a Waveform, a Spectrum or h+ - i hx is needed, not {signal!r:.60}")
        if dt is None or not 0 < dt < np.inf:
            raise InputError(f"an array of samples needs a positive dt in seconds, not {dt}")
        return 0.0, dt, np.array([h.real, -h.imag])
    t = signal.t
    step = (t[-1] - t[0]) / max(len(t) - 1, 1)
    if not step > 0 or np.abs(np.diff(t) - step).max() > 1e-6 * step:
        raise InputError("the times of the waveform must be evenly spaced: give it a dt")
    if 2 * step * (highest := signal.facts["highest_frequency"]) > 1 + 1e-9:
        raise InputError(
            f"times {step:g} apart are too coarse for modes that reach a frequency of "
            f"{highest:.3g}: take a step below {0.497 / highest:.3g}"
        )
    return t[0], step, np.array([signal.h_plus, signal.h_cross])


def transforms(*signals: Signal, dt: float | None = None) -> tuple[Values, list[Values]]:
    """The frequencies above 0 that the signals share, and [h+(f), hx(f)] of each.

    Waveforms are padded with zeros to one length, and are not windowed.
    """
    spectra = [signal for signal in signals if isinstance(signal, Spectrum)]
    if spectra:
        f = spectra[0].f
        if len(spectra) < len(signals) or not all(np.array_equal(x.f, f) for x in spectra):
            raise InputError("a spectrum can meet only a spectrum with the same frequencies")
        return f[f > 0], [np.array([x.h_plus[f > 0], x.h_cross[f > 0]]) for x in spectra]
    sampled = [_samples(signal, dt) for signal in signals]
    start, step, _ = sampled[0]
    if any(abs(t - start) > 1e-9 * step or abs(s - step) > 1e-12 * step for t, s, _ in sampled):
        raise InputError("the waveforms must have the same first time and the same dt")
    size = max(h.shape[1] for *_, h in sampled)
    return np.fft.rfftfreq(size, step)[1:], [
        step * np.fft.rfft(h, size)[:, 1:] for *_, h in sampled
    ]


def _whitened(signals: list[Signal], detector: Detector, dt: float | None) -> list[Waves]:
    """Vectors whose dot product is the inner product."""
    for signal in signals:
        if isinstance(signal, Waveform | Spectrum) and signal.facts["time_unit"] != "s":
            raise InputError("a detector needs times in seconds: give the waveform its masses")
    noise = curve(detector)
    f, spectra = transforms(*signals, dt=dt)
    if len(f) < 2:
        raise InputError("an inner product needs at least two frequencies above 0")
    weight = np.sqrt(4 * np.gradient(f) / noise(f))
    return [weight * h for h in spectra]


def snr(signal: Signal, detector: Detector = "lisa", *, dt: float | None = None) -> float:
    """The signal-to-noise ratio sqrt((h|h)), for a detector averaged over the sky."""
    if isinstance(signal, Waveform | Spectrum) and signal.facts["strain_unit"] != "1":
        raise InputError("a signal-to-noise ratio needs a waveform with masses and a distance")
    return float(np.linalg.norm(_whitened([signal], detector, dt)[0]))


def mismatch(
    a: Signal, b: Signal, detector: Detector = "lisa", *, dt: float | None = None
) -> float:
    """1 - (a|b) / sqrt((a|a) (b|b)), with no search over time or phase."""
    first, second = _whitened([a, b], detector, dt)
    sizes = np.linalg.norm(first), np.linalg.norm(second)
    if not all(sizes):
        raise InputError("a signal that is zero has no mismatch")
    # As half a squared distance, which keeps its digits when it is small.
    return float(np.linalg.norm(first / sizes[0] - second / sizes[1]) ** 2 / 2)
