"""The fluxes and the force of one orbit."""

from dataclasses import dataclass, field
from typing import Generic

import numpy as np
from numpy.typing import NDArray

from apsis.results._common import Array, FourierSeries, Method, Orbit, Settings, T


@dataclass(frozen=True)
class Fluxes(Generic[T]):
    """Averages over t, positive when carried away from the orbit."""

    energy_infinity: T
    energy_horizon: T
    angular_momentum_infinity: T
    angular_momentum_horizon: T


@dataclass(frozen=True, eq=False)
class ModeAmplitude:
    """One entry for each mode with m >= 0, and ten hyperboloidal fields at each boundary."""

    l: NDArray[np.intc]
    m: NDArray[np.intc]
    k: NDArray[np.intc]
    omega: Array
    infinity: NDArray[np.complex128]
    horizon: NDArray[np.complex128]
    flux: Fluxes[Array]


@dataclass(frozen=True, eq=False)
class FluxResult:
    """The fluxes of one orbit. `amplitudes` is empty unless `keep_modes` was set."""

    orbit: Orbit
    settings: Settings
    converged: bool
    notes: list[str]
    lmax: int
    modes: int
    flux: Fluxes[float]
    flux_error: Fluxes[float]
    flux_by_l: Fluxes[Array] = field(repr=False)
    solver_disagreement: float
    amplitudes: ModeAmplitude = field(repr=False)


@dataclass(frozen=True, eq=False)
class ForceSeries:
    """Contravariant Schwarzschild components of the force, as functions of chi."""

    t: FourierSeries
    r: FourierSeries
    phi: FourierSeries


@dataclass(frozen=True, eq=False)
class ForcePart(ForceSeries):
    """The error is that of F^t, F^r and r F^phi, anywhere on the orbit."""

    error: float


@dataclass(frozen=True, eq=False)
class MultipoleContribution:
    """What one l adds to the residual field's force and redshift."""

    conservative: ForceSeries
    dissipative: ForceSeries
    redshift: float


@dataclass(frozen=True, eq=False)
class RegularMetric:
    """The regular field at the particle, by covariant component: "tt", "tr", "t_phi", ..."""

    components: dict[str, FourierSeries]
    error: float


@dataclass(frozen=True, eq=False)
class ForceResult(FluxResult):
    """The self-force of one orbit. `method` is the one used, and `by_l` is indexed by l."""

    method: Method
    puncture_order: int
    conservative: ForcePart = field(repr=False)
    dissipative: ForcePart = field(repr=False)
    metric: RegularMetric = field(repr=False)
    redshift: float
    redshift_error: float
    alpha: float
    alpha_error: float
    gauge_residual: float
    flux_balance: float
    by_l: list[MultipoleContribution] = field(repr=False)
