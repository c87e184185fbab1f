"""The sources of the second-order field equation, and its solution."""

from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from apsis.results._common import (
    Array,
    Orbit,
    Settings,
)


@dataclass(frozen=True, eq=False)
class SourceRequest:
    """Which modes the sources have, and where; `apsis.second_order_sources` explains each."""

    l: NDArray[np.intc]
    m: NDArray[np.intc]
    k: NDArray[np.intc]
    radii: Array


@dataclass(frozen=True, eq=False)
class SourceMode:
    """One mode of 2 G(2)[h1, h1] and of E(1)[h1], with shape (radii, 10); errors are by radius.

    With E_i the radial operator of h_i, that mode u of the second-order field obeys
    (r^2 / 2f) exp(-i omega K) E_i[exp(i omega K) u] = quadratic_i - slow_time_i.
    """

    l: int
    m: int
    k: int
    omega: float
    quadratic: NDArray[np.complex128] = field(repr=False)
    quadratic_error: Array = field(repr=False)
    slow_time: NDArray[np.complex128] = field(repr=False)
    slow_time_error: Array = field(repr=False)


@dataclass(frozen=True, eq=False)
class SourceResult:
    """The sources of the second-order field equation. `modes` runs by l, then m, then k.

    dp_dt, de_dt: the slow motion of the orbit, over the mass ratio.
    first_order_lmax: by radius, the last l of h1 in the quadratic source.
    relative_error: by radius, what the tolerance judges.
    """

    orbit: Orbit
    settings: Settings
    request: SourceRequest = field(repr=False)
    modes: list[SourceMode] = field(repr=False)
    dp_dt: float
    de_dt: float
    first_order_lmax: NDArray[np.intc] = field(repr=False)
    relative_error: Array = field(repr=False)
    converged: bool
    notes: list[str]

    def mode(self, l: int, m: int, k: int) -> SourceMode:
        """One mode; for m < 0, as (-1)^m times the conjugate of (l, -m, -k)."""
        return _harmonic(self.modes, l, m, k, ["quadratic", "slow_time"])


@dataclass(frozen=True, eq=False)
class SecondOrderFieldMode:
    """One mode of h2 and its d/dr along the slice, with shape (radii, 10); errors are by radius."""

    l: int
    m: int
    k: int
    omega: float
    value: NDArray[np.complex128] = field(repr=False)
    value_error: Array = field(repr=False)
    derivative: NDArray[np.complex128] = field(repr=False)
    derivative_error: Array = field(repr=False)


@dataclass(frozen=True, eq=False)
class SecondOrderFieldResult:
    """The second-order field. `modes` runs by l, then m, then k.

    dp_dt, de_dt: the slow motion of the orbit, over the mass ratio.
    relative_error: by radius, what the tolerance judges.
    gauge_residual: by radius, Z(0)[h2] + Z(1)[h1] over Z(1)[h1], where Z is the Lorenz condition.
    """

    orbit: Orbit
    settings: Settings
    request: SourceRequest = field(repr=False)
    modes: list[SecondOrderFieldMode] = field(repr=False)
    dp_dt: float
    de_dt: float
    relative_error: Array = field(repr=False)
    gauge_residual: Array = field(repr=False)
    converged: bool
    notes: list[str]

    def mode(self, l: int, m: int, k: int) -> SecondOrderFieldMode:
        """One mode; for m < 0, as (-1)^m times the conjugate of (l, -m, -k)."""
        return _harmonic(self.modes, l, m, k, ["value", "derivative"])


_Harmonic = TypeVar("_Harmonic", SourceMode, SecondOrderFieldMode)


def _harmonic(modes: list[_Harmonic], l: int, m: int, k: int, fields: list[str]) -> _Harmonic:
    for mode in modes:
        if (mode.l, mode.m, mode.k) == (l, m, k):
            return mode
        if m < 0 and (mode.l, mode.m, mode.k) == (l, -m, -k):
            mirrored = {name: (-1) ** mode.m * getattr(mode, name).conj() for name in fields}
            return replace(mode, m=m, k=k, omega=-mode.omega, **mirrored)
    raise KeyError(f"l = {l}, m = {m}, k = {k} was not computed")
