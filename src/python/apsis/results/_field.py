"""The first-order field."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from apsis.results._common import Array, Orbit, Settings


@dataclass(frozen=True, eq=False)
class FieldRequest:
    """Which mode a field is, and where; `apsis.field` explains each."""

    l: int
    m: int
    k: int | None
    time: float | None
    radii: Array
    hyperboloidal: bool


@dataclass(frozen=True, eq=False)
class FieldProfile:
    """h_1..h_10 and their derivatives in r along the slice, with shape (radii, 10)."""

    value: NDArray[np.complex128]
    derivative: NDArray[np.complex128]


@dataclass(frozen=True, eq=False)
class FieldResult:
    """One (l, m) of the metric perturbation. The puncture is zero outside the worldtube."""

    orbit: Orbit
    settings: Settings
    request: FieldRequest
    omega: float
    worldtube: list[float]
    puncture_order: int
    retarded: FieldProfile = field(repr=False)
    puncture: FieldProfile = field(repr=False)
    residual: FieldProfile = field(repr=False)
    error: float
    converged: bool


@dataclass(frozen=True, eq=False)
class WholeFieldRequest:
    """Which modes a whole field has, and where; `apsis.whole_field` explains each."""

    lmax: int
    times: Array
    radii: Array
    hyperboloidal: bool
    lmin: int
    m: NDArray[np.intc]


@dataclass(frozen=True, eq=False)
class MultipoleField:
    """h_1..h_10 of one (l, m), with d/dt and with d/dr along the slice; shape (times, radii, 10).

    The error is that of any value, of r d/dr, and of min(r, apoapsis) d/dt.
    """

    l: int
    m: int
    value: NDArray[np.complex128] = field(repr=False)
    time_derivative: NDArray[np.complex128] = field(repr=False)
    derivative: NDArray[np.complex128] = field(repr=False)
    error: float
    converged: bool


@dataclass(frozen=True, eq=False)
class WholeFieldResult:
    """The retarded field of many multipoles. `modes` runs by l, and then by m >= 0."""

    orbit: Orbit
    settings: Settings
    request: WholeFieldRequest = field(repr=False)
    modes: list[MultipoleField] = field(repr=False)
    converged: bool

    def mode(self, l: int, m: int) -> MultipoleField:
        """One multipole; for m < 0, from h(l, -m) = (-1)^m conj(h(l, m))."""
        for mode in self.modes:
            if (mode.l, mode.m) == (l, m):
                return mode
            if (mode.l, mode.m) == (l, -m):
                rows = [mode.value, mode.time_derivative, mode.derivative]
                value, rate, slope = ((-1) ** mode.m * row.conj() for row in rows)
                return MultipoleField(l, m, value, rate, slope, mode.error, mode.converged)
        raise KeyError(f"l = {l}, m = {m} was not computed")
