"""What a table gives."""

from dataclasses import dataclass, field
from typing import Generic

import numpy as np
from numpy.typing import NDArray

from apsis.results._common import T, Values
from apsis.results._force import Fluxes, ForceSeries
from apsis.results._second_order import FrequencyShifts, Losses


@dataclass(frozen=True)
class TableDomain:
    """A rectangle in e and in the gap p - 6 - 2e above the separatrix."""

    smallest_gap: float
    largest_gap: float
    smallest_e: float
    largest_e: float


@dataclass(frozen=True)
class Interpolated:
    """A value from a table, its derivatives at fixed chi, and its error."""

    value: Values
    d_dp: Values
    d_de: Values
    error: Values


# The bindings find each class by the name of its C++ struct.
InterpolatedFluxes = Fluxes
InterpolatedLosses = Losses
InterpolatedShifts = FrequencyShifts


@dataclass(frozen=True)
class Components:
    """Contravariant Schwarzschild components of the force."""

    t: Interpolated
    r: Interpolated
    phi: Interpolated


@dataclass(frozen=True)
class ForceParts(Generic[T]):
    conservative: T
    dissipative: T


@dataclass(frozen=True, eq=False)
class InterpolatedSeries:
    """One part of the force around a whole orbit, from a table."""

    value: ForceSeries
    d_dp: ForceSeries
    d_de: ForceSeries
    error: float


@dataclass(frozen=True)
class Rates(Generic[T]):
    """The averages of dp/dt and de/dt, per unit mass ratio."""

    p: T
    e: T


AveragedRates = AdiabaticRates = Rates


@dataclass(frozen=True, eq=False)
class Amplitudes:
    """The A_lmn of the strain, from a table. The last axis of `values` runs over `modes`.

    error: the root of the sum of the squared errors. strain_error: the sum over l and m of the
    largest error of h_lm on the orbit. Both are absolute, and count the modes that are not stored.
    """

    modes: NDArray[np.intc] = field(repr=False)
    values: NDArray[np.complex128] = field(repr=False)
    error: Values
    strain_error: Values
