"""Apsis behind the interface of FastEMRIWaveforms (FEW), which need not be installed.

`apsis.few_plugins` goes the other way, and puts our trajectory and amplitudes into FEW.
"""

import math
import warnings
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from apsis import _core
from apsis._checks import ToleranceWarning, reported, vector
from apsis._complete import Tables, Terms, _table
from apsis._core import InputError
from apsis._waveform import mode_rows, record
from apsis.results import Array
from apsis.waves import Radiation, Waves

YEAR = 31558149.763545595  # sidereal, in seconds
MODELS = [
    "Apsis",
    "FastSchwarzschildEccentricFlux",
    "FastSchwarzschildEccentricFluxBicubic",
    "SlowSchwarzschildEccentricFlux",
    "FastKerrEccentricEquatorialFlux",
]
# These tune FEW's own machinery, and change no result. FEW adds the first to the caller's kwargs.
IDLE_OPTIONS = {"force_backend", "show_progress", "batch_size"}
IDLE_INSPIRAL_OPTIONS = {"err", "DENSE_STEPPING", "buffer_length", "max_step_size"}


def require_schwarzschild(a: float, x0: float) -> None:
    """Refuses a spin or an inclination."""
    if a != 0:
        raise InputError(f"the spin a = {a} is not allowed: Apsis has a Schwarzschild hole, a = 0")
    if abs(x0) != 1:
        raise InputError(
            f"the inclination x0 = {x0} is not allowed: it must be 1 or -1; "
            "to tilt the orbit, turn its axis by qK and phiK"
        )


def _refuse_unknown(where: str, given: dict[str, Any] | None, known: set[str]) -> dict[str, Any]:
    if unknown := sorted(set(given or {}) - known - IDLE_OPTIONS):
        raise InputError(f"{where} has {', '.join(unknown)}, which Apsis does not support")
    return dict(given or {})


def _listed(selection: ArrayLike, include_minus_mkn: bool) -> Any:
    """The single modes that FEW sums for a list. It gives no partner to a mode with m = 0."""
    rows = np.atleast_2d(np.asarray(selection))
    if rows.shape[-1] == 4:
        if np.any(rows[:, 2] != 0):
            raise InputError("mode_selection has k != 0, which needs an inclination")
        rows = rows[:, [0, 1, 3]]
    rows = mode_rows(rows)
    partners = rows[rows[:, 1] != 0] * [1, -1, -1]
    return np.concatenate([rows, partners]) if include_minus_mkn else rows


class GenerateEMRIWaveform:
    """The complete 1PA waveform, with the arguments and conventions of FEW's class of this name.

    waveform_class: any of FEW's equatorial models may be named; all give Apsis's.
    sum_kwargs: output_type ("td" or "fd"), pad_output and odd_len.
    mode_selector_kwargs: defaults for mode_selection, its threshold and include_minus_mkn.
    terms, table, threads: as for `apsis.waveform`.

    After a call, `result` has the modes, the errors and the notes, and `frequency` the frequencies.
    """

    result: Radiation
    frequency: Array

    def __init__(
        self,
        waveform_class: str = "Apsis",
        *,
        frame: Literal["detector", "source"] = "detector",
        return_list: bool = False,
        flip_output: bool = False,
        sum_kwargs: dict[str, Any] | None = None,
        mode_selector_kwargs: dict[str, Any] | None = None,
        inspiral_kwargs: dict[str, Any] | None = None,
        terms: Terms = "1pa",
        table: Tables = None,
        threads: int = 1,
        **options: Any,
    ) -> None:
        if waveform_class not in MODELS:
            raise InputError(f"the model {waveform_class!r} is not one of {', '.join(MODELS)}")
        if frame not in ["detector", "source"]:
            raise InputError(f'frame = {frame!r} is not allowed: choose "detector" or "source"')
        _refuse_unknown("the generator", options, set())
        _refuse_unknown("inspiral_kwargs", inspiral_kwargs, IDLE_INSPIRAL_OPTIONS)
        self._sum = _refuse_unknown(
            "sum_kwargs", sum_kwargs, {"output_type", "pad_output", "odd_len"}
        )
        self._selector = _refuse_unknown(
            "mode_selector_kwargs",
            mode_selector_kwargs,
            {"mode_selection", "mode_selection_threshold", "include_minus_mkn"},
        )
        self.output_type = self._sum.get("output_type", "td")
        if self.output_type not in ["td", "fd"]:
            raise InputError(f'output_type = {self.output_type!r} is neither "td" nor "fd"')
        self.frame, self.return_list, self.flip_output = frame, return_list, flip_output
        self._model = {"terms": terms, "table": _table(table), "threads": threads}

    def __call__(
        self,
        m1: float,
        m2: float,
        a: float,
        p0: float,
        e0: float,
        x0: float,
        dist: float,
        qS: float,
        phiS: float,
        qK: float,
        phiK: float,
        Phi_phi0: float,
        Phi_theta0: float,
        Phi_r0: float,
        *,
        T: float = 1.0,
        dt: float = 10.0,
        mode_selection_threshold: float | None = None,
        mode_selection: str | Sequence[Sequence[int]] | None = None,
        include_minus_mkn: bool | None = None,
        f_arr: ArrayLike | None = None,
        mask_positive: bool = False,
        tolerance: float | None = None,
        **options: Any,
    ) -> Any:
        """h+ - i hx, or [h+, hx]. Masses are solar, dist is in Gpc, T in years and dt in seconds.

        mode_selection_threshold: the share of the power to drop, 1e-5 by default.
        tolerance: picks the modes in its place, as for `apsis.waveform`.
        """
        require_schwarzschild(a, x0)
        _refuse_unknown("the call", options, set())
        if x0 < 0:  # the same orbit about the opposite axis
            qK, phiK, Phi_phi0 = math.pi - qK, phiK + math.pi, Phi_phi0 + math.pi
        view: dict[str, Any] = {"sky": (qS, phiS, qK, phiK), "distance": dist}
        if self.frame == "source":
            view = {"theta": _core.polar_angle(qS, phiS, qK, phiK), "phi": -math.pi / 2}
        choice = self._choice(
            mode_selection, mode_selection_threshold, include_minus_mkn, tolerance
        )
        start = {"p": p0, "e": e0, "q_r": Phi_r0, "q_phi": Phi_phi0, "masses": (m1, m2)}
        recording = record(**start, **view, **choice, **self._model, duration=T * YEAR, dt=dt)
        self.result = reported(Radiation(recording.modes(), recording.facts()))

        size = recording.size()
        if self._sum.get("pad_output") and math.isfinite(T):
            size = max(size, int(T * YEAR / dt) + 1)
        if self._sum.get("odd_len") or self.output_type == "fd":
            size |= 1
        if self.output_type == "fd":
            plus, cross = self._spectrum(recording, size, dt, f_arr, mask_positive)
            return [plus, cross] if self.return_list else plus - 1j * cross
        _core.require_memory(size, 16)
        h: Waves = np.zeros(size, complex)
        recording.strain(h[: recording.size()])
        h = h[::-1] if self.flip_output else h
        return [h.real, np.negative(h.imag, out=h.imag)] if self.return_list else h

    def _choice(
        self, selection: Any, threshold: float | None, minus: bool | None, tolerance: float | None
    ) -> dict[str, Any]:
        """The keywords of `record` that pick the modes."""
        selection = self._selector.get("mode_selection") if selection is None else selection
        minus = self._selector.get("include_minus_mkn", True) if minus is None else minus
        choice: dict[str, Any] = {} if tolerance is None else {"tolerance": tolerance}
        if selection is not None and not isinstance(selection, str):
            return {**choice, "modes": _listed(selection, bool(minus)), "partners": False}
        if selection not in [None, "all", "threshold"]:
            raise InputError(f'mode_selection = {selection!r} is not a list, "all" or "threshold"')
        if threshold is None and tolerance is None:
            threshold = self._selector.get("mode_selection_threshold", 1e-5)
        return {**choice, "dropped_power": 0.0 if selection == "all" else threshold}

    def _spectrum(
        self, recording: _core.Recording, size: int, dt: float, f_arr: Any, mask_positive: bool
    ) -> Waves:
        """Both polarisations. They are real in time, so h(-f) = conj(h(f))."""
        if f_arr is None:
            _core.require_memory(size, 24 if mask_positive else 48)
            first = 0 if mask_positive else -(size // 2)
            f: Array = np.arange(first, size // 2 + 1, dtype=float)
            f /= size * dt
        else:
            f = vector("f_arr", f_arr)
            f = f[~(f < 0)] if mask_positive else f
        h = np.empty((2, len(f)), complex)
        zero = int(np.count_nonzero(f < 0))
        if np.any(f[zero:] < 0):
            raise InputError("the frequencies of f_arr must rise")
        error = recording.spectrum(f[zero:], h[0, zero:], h[1, zero:])
        if zero and np.array_equal(f[:zero], -f[: -zero - 1 : -1]):
            np.conjugate(h[:, : -zero - 1 : -1], out=h[:, :zero])
        elif zero:
            mirrored = np.empty((2, zero), complex)
            recording.spectrum(-f[:zero][::-1], *mirrored)
            h[:, :zero] = mirrored[:, ::-1].conj()
        self.frequency = f
        self.result.facts["transform_error"] = error
        if error > self.result.facts["tolerance"]:
            warnings.warn(f"the transform may err by {error:.1e}", ToleranceWarning, stacklevel=3)
        return h
