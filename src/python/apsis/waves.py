"""What `apsis.waveform` returns, in the conventions of docs/waveform.md."""

from dataclasses import dataclass, field
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from apsis.results import Array

Waves: TypeAlias = NDArray[np.complex128]


@dataclass(frozen=True, eq=False)
class Radiation:
    """What all four domains share.

    modes: (l, m, n) of each pair that is summed, by its member with m > 0, or m = 0 and n > 0.
    facts: the input, the units and the errors, as a file has them.
    """

    domain: ClassVar[str]
    modes: NDArray[np.int_] = field(repr=False)
    facts: dict[str, Any]

    @property
    def error(self) -> float:
        """Of the strain at any time, relative to its peak, given the phases."""
        return float(self.facts["error"])

    @property
    def phase_error(self) -> float:
        """What the errors of the tables could cost q_phi, in radians."""
        return float(self.facts["phase_error"])

    @property
    def converged(self) -> bool:
        """False if the tolerance is missed."""
        return bool(self.facts["converged"])

    @property
    def notes(self) -> list[str]:
        """Why the signal ends, and what it lacks."""
        return str(self.facts["notes"]).splitlines()


@dataclass(frozen=True, eq=False)
class Waveform(Radiation):
    """The two polarisations against time."""

    domain = "time"
    t: Array
    h_plus: Array
    h_cross: Array


@dataclass(frozen=True, eq=False)
class Spectrum(Radiation):
    """The integrals of h exp(-2 pi i f t) dt, which dt * numpy.fft.rfft(h) approximates."""

    domain = "frequency"
    f: Array
    h_plus: Waves
    h_cross: Waves

    @property
    def transform_error(self) -> float:
        """What the transform adds to `error`: a relative root mean square over f."""
        return float(self.facts["transform_error"])


def _place(labels: NDArray[np.int_], wanted: tuple[int, ...]) -> int:
    places = np.flatnonzero((labels == wanted).all(axis=1))
    if places.size == 0:
        raise KeyError(f"{wanted} is not among those summed: list it, or tighten the tolerance")
    return int(places[0])


@dataclass(frozen=True, eq=False)
class Multipoles(Radiation):
    """h+ - i hx is the sum of self[l, m] (-2)Y_lm. `h` has a column for each of `multipoles`."""

    domain = "multipoles"
    t: Array
    h: Waves

    @property
    def multipoles(self) -> NDArray[np.int_]:
        """The (l, m) with m >= 0."""
        return np.unique(self.modes[:, :2], axis=0)

    def __getitem__(self, multipole: tuple[int, int]) -> Waves:
        l, m = multipole
        h = self.h[:, _place(self.multipoles, (l, abs(m)))]
        return h if m >= 0 else np.asarray((-1) ** l * h.conj())


@dataclass(frozen=True, eq=False)
class Modes(Radiation):
    """The amplitudes A, with a column for each of `modes`, and the two angles.

    self[l, m, n] is A_lmn exp(-i (m q_phi + n q_r)), for either member of a pair.
    """

    domain = "modes"
    t: Array
    q_r: Array
    q_phi: Array
    A: Waves

    def __getitem__(self, mode: tuple[int, int, int]) -> Waves:
        l, m, n = mode
        if (m, n) < (0, 0):
            return np.asarray((-1) ** l * self[l, -m, -n].conj())
        phase = m * self.q_phi + n * self.q_r
        return np.asarray(self.A[:, _place(self.modes, mode)] * np.exp(-1j * phase))


DOMAINS: dict[str, type[Radiation]] = {
    kind.domain: kind for kind in (Waveform, Spectrum, Multipoles, Modes)
}
