"""Inspirals, by every method."""

from dataclasses import dataclass, field
from typing import Generic, Literal

from apsis import _core
from apsis.results._common import Array, InspiralMethod, Orbit, T, Values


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
