"""The types that every stage shares, and the orbit."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, TypeVar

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
