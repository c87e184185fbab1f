"""What Apsis takes and returns: frozen dataclasses that mirror the structs of the C++ headers.

Units are G = c = M = 1, and results are per unit mass of the small body. A class with a type
parameter holds floats for one point, or arrays of one shape for many. Errors are absolute.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Literal, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from apsis import _core

Array: TypeAlias = NDArray[np.float64]
Values: TypeAlias = Any
"""A float if the arguments were numbers, else an array of their broadcast shape."""

Method: TypeAlias = Literal["auto", "effective-source", "point-source"]
Solver: TypeAlias = Literal["series", "spectral"]
InspiralMethod: TypeAlias = Literal["osculating", "0pa", "1pa"]

T = TypeVar("T")


@dataclass(frozen=True)
class OrbitConstants:
    """What stays constant along a geodesic."""

    energy: Values
    angular_momentum: Values
    radial_period: Values
    radial_frequency: Values
    azimuthal_frequency: Values
    redshift: Values


@dataclass(frozen=True)
class OrbitPoint:
    """Points of a geodesic. Angles are not reduced, and the radial velocity is dr/dtau."""

    chi: Values
    t: Values
    r: Values
    phi: Values
    radial_velocity: Values


@dataclass(frozen=True)
class Orbit:
    """The geodesic r = p / (1 + e cos chi), with t = phi = 0 at the periapsis chi = 0."""

    p: float
    e: float

    @staticmethod
    def from_constants(energy: float, angular_momentum: float) -> "Orbit":
        """The bound, stable orbit with E = -u_t and L = u_phi. Arrays give arrays of p and e."""
        return _core.orbit_from_constants(*np.broadcast_arrays(energy, angular_momentum))

    def __iter__(self) -> Iterator[float]:
        """Yields p and e, so that `apsis.force(*orbit)` works."""
        return iter((self.p, self.e))

    def at(self, chi: ArrayLike) -> OrbitPoint:
        return _core.points(self, chi)


@dataclass(frozen=True, eq=False)
class FourierSeries:
    """The sum over n >= 0 of cosine[n] cos(n chi) + sine[n] sin(n chi). Call it with chi."""

    cosine: Array
    sine: Array

    def __call__(self, chi: ArrayLike) -> Values:
        return _core.evaluate(self, chi)


@dataclass(frozen=True)
class Settings:
    """What a result was asked for with; `apsis.force` explains each."""

    tolerance: float
    method: Method = "auto"
    solver: Solver = "series"
    lmax: int | None = None
    puncture_order: int | None = None
    keep_modes: bool = False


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


InterpolatedFluxes = Fluxes  # the bindings find each class by the name of its C++ struct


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


@dataclass(frozen=True)
class Losses(Generic[T]):
    """Rates of loss through both boundaries together, positive when carried away."""

    energy: T
    angular_momentum: T
    radial_action: T


@dataclass(frozen=True)
class FrequencyShifts(Generic[T]):
    """At fixed actions the frequencies are Omega + eps dOmega; these are the dOmega."""

    radial: T
    azimuthal: T


@dataclass(frozen=True)
class SecondOrderParts:
    """The terms whose sum is F2 at fixed frequencies."""

    bulk: Losses[float]
    redshift: Losses[float]
    displacement: Losses[float]


@dataclass(frozen=True)
class SecondOrderChecks:
    """Identities that the method does not impose. Each is a violation, relative to F1."""

    pure_gauge: float
    flux_balance: float
    continuity: float


@dataclass(frozen=True, eq=False)
class SecondOrderAmplitude:
    """The waves at infinity, with one entry for each (l, m, k), which stands for (l, -m, -k) too.

    h+ - i hx = (mu/D) sum (A1 + eps A2) (-2)Y_lm exp(-i (m q_phi + k q_r)), at fixed frequencies.
    `first_order` is A1, and `second_order` is A2, the sum of the three shares that follow it.
    `flux` is F1 of the energy, and `flux_ratio` is F2 / F1, likewise with its shares.
    """

    l: NDArray[np.intc]
    m: NDArray[np.intc]
    k: NDArray[np.intc]
    omega: Array
    first_order: NDArray[np.complex128]
    second_order: NDArray[np.complex128]
    quadratic: NDArray[np.complex128]
    particle: NDArray[np.complex128]
    slow: NDArray[np.complex128]
    second_order_error: Array
    flux: Array
    flux_ratio: Array
    flux_ratio_quadratic: Array
    flux_ratio_particle: Array
    flux_ratio_slow: Array
    flux_ratio_error: Array
    angular_momentum_flux_ratio: Array


@dataclass(frozen=True)
class SecondOrderFlux:
    """A flux at infinity, eps^2 (F1 + eps F2) at fixed frequencies, summed over the modes."""

    first_order: float
    second_order: float
    second_order_error: float


@dataclass(frozen=True, eq=False)
class SecondOrderAmplitudes:
    """The waves up to l = lmax through second order.

    `pure_gauge` is what a change of the test field's gauge adds to an amplitude, over its terms.
    """

    orbit: Orbit
    tolerance: float
    converged: bool
    notes: list[str]
    lmax: int
    field_lmax: int
    pure_gauge: float
    pure_gauge_error: float
    energy: SecondOrderFlux
    angular_momentum: SecondOrderFlux
    modes: SecondOrderAmplitude = field(repr=False)


@dataclass(frozen=True, eq=False)
class SecondOrderResult:
    """In a distant observer's time, each quantity is lost at the rate eps^2 (F1 + eps F2).

    `second_order` is F2 at fixed frequencies. `by_l` has the terms of the bulk's sum over l, and
    `by_test_l` what each l of the test field adds to F2 at fixed actions.
    """

    orbit: Orbit
    tolerance: float
    converged: bool
    notes: list[str]
    lmax: int
    test_lmax: int
    modes: int
    first_order: Losses[float]
    first_order_error: Losses[float]
    second_order: Losses[float]
    second_order_error: Losses[float]
    second_order_at_fixed_actions: Losses[float]
    second_order_at_fixed_actions_error: Losses[float]
    frequency_shift: FrequencyShifts[float]
    frequency_shift_error: FrequencyShifts[float]
    parts: SecondOrderParts = field(repr=False)
    by_l: Losses[Array] = field(repr=False)
    by_test_l: Losses[Array] = field(repr=False)
    checks: SecondOrderChecks
    amplitudes: SecondOrderAmplitudes | None = None


InterpolatedLosses = Losses
InterpolatedShifts = FrequencyShifts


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


@dataclass(frozen=True)
class InspiralStart:
    """The osculating elements at t = 0."""

    orbit: Orbit
    chi: float
    phi: float


@dataclass(frozen=True)
class InspiralSettings:
    """What an inspiral was asked for with; `apsis.inspiral` explains each."""

    tolerance: float
    margin: float
    observer_time: bool


@dataclass(frozen=True, eq=False)
class Sampling:
    """The times wanted of an inspiral; `apsis.inspiral` explains each."""

    times: Array
    count: int
    until: float | None


@dataclass(frozen=True)
class InspiralPoint(Generic[T]):
    """Osculating elements and angle variables. The errors leave out the force model's own."""

    t: T
    p: T
    e: T
    chi: T
    phi: T
    r: T
    q_r: T
    q_phi: T
    p_error: T
    e_error: T
    chi_error: T
    phi_error: T


@dataclass(frozen=True, eq=False)
class Inspiral:
    """`end` is where it stopped. `notes` say why, which time is used and what the phase lacks."""

    start: InspiralStart
    mass_ratio: float
    method: InspiralMethod
    settings: InspiralSettings
    force: str
    points: InspiralPoint[Array] = field(repr=False)
    end: InspiralPoint[float]
    stop: Literal["time", "separatrix", "edge", "escape"]
    converged: bool
    force_error: float
    notes: list[str]


@dataclass(frozen=True, eq=False)
class SlowVariables:
    """The two-timescale coefficients, with (leading, next) on the last axis.

    The mean p is p[..., 0] + eps p[..., 1], and q_r is q_r[..., 0] / eps + q_r[..., 1].
    """

    p: Array
    e: Array
    q_r: Array
    q_phi: Array


@dataclass(frozen=True)
class Binary:
    """m2 / m1, and the expansion: in that, with M = m1, or symmetric, with M = m1 + m2."""

    mass_ratio: float
    expansion: Literal["mass_ratio", "symmetric"]


@dataclass(frozen=True)
class CompleteSettings:
    """What a complete inspiral was asked for with; `apsis.complete_inspiral` explains each."""

    frequency_shifts: bool
    second_order_losses: bool
    tolerance: float
    margin: float

    @property
    def terms(self) -> str:
        """The name of this choice of terms."""
        return _core.terms_of(self)


@dataclass(frozen=True)
class MeanStart:
    """The mean elements at t = 0."""

    orbit: Orbit
    q_r: float
    q_phi: float


@dataclass(frozen=True)
class MeanRates:
    """Derivatives with respect to t, with the mass ratio included."""

    p: Values
    e: Values
    q_r: Values
    q_phi: Values


@dataclass(frozen=True)
class _MeanElements(Generic[T]):
    t: T
    p: T
    e: T
    q_r: T
    q_phi: T
    omega_r: T
    omega_phi: T


@dataclass(frozen=True)
class MeanState(_MeanElements[Values]):
    """Mean elements, angles and frequencies, with derivatives with respect to t."""

    p_rate: Values
    e_rate: Values
    omega_r_rate: Values
    omega_phi_rate: Values


@dataclass(frozen=True)
class MeanErrors:
    """What the tables' errors could cost, and the rough size of the orders beyond 1PA in q_phi."""

    p: Values
    e: Values
    q_r: Values
    q_phi: Values
    higher_orders: Values


@dataclass(frozen=True)
class MeanPoint(_MeanElements[T]):
    """Mean elements, angles and frequencies, with what the tables' errors could cost."""

    p_error: T
    e_error: T
    q_r_error: T
    q_phi_error: T


@dataclass(frozen=True, eq=False)
class CompleteInspiral:
    """`end` is where it stopped, which is the earliest point if it only ran backwards."""

    start: MeanStart
    binary: Binary
    settings: CompleteSettings
    losses: str
    points: MeanPoint[Array] = field(repr=False)
    end: MeanPoint[float]
    stop: Literal["time", "separatrix", "edge"]
    converged: bool
    notes: list[str]


@dataclass(frozen=True, eq=False)
class StoredInspiral:
    """An inspiral's file. Times are in the unit that `attributes["time_unit"]` names."""

    points: InspiralPoint[Array] | MeanPoint[Array] = field(repr=False)
    attributes: dict[str, str]
