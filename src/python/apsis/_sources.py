"""The second-order field, and the sources of its equation."""

from numpy.typing import ArrayLike

from apsis import _core
from apsis._checks import integers, reported, vector
from apsis._solver import DEFAULT
from apsis.results import (
    Orbit,
    SecondOrderFieldResult,
    Settings,
    Solver,
    SourceRequest,
    SourceResult,
)

FIELD_TOLERANCE = _core.default_second_order_field_tolerance()


def _request(l: ArrayLike, m: ArrayLike | None, k: ArrayLike, radii: ArrayLike) -> SourceRequest:
    return SourceRequest(
        integers("l", l), integers("m", m), integers("k", k), vector("radii", radii)
    )


def second_order_sources(
    p: float,
    e: float,
    l: ArrayLike,
    k: ArrayLike,
    radii: ArrayLike,
    *,
    m: ArrayLike | None = None,
    tolerance: float = DEFAULT.tolerance,
    first_order_lmax: int | None = None,
    solver: Solver = "series",
) -> SourceResult:
    """The quadratic source 2 G(2)[h1, h1] and the slow-time source E(1)[h1], mode by mode.

    They are on hyperboloidal slices, at finite radii outside the libration region. One call for
    many modes costs little more than a call for one, since they share the first-order field.

    l, k, m: every combination with m <= l is computed; by default every m >= 0.
    tolerance: at each radius, relative to the largest of these modes of each source.
    first_order_lmax: sum h1 to this l, whether or not that meets the tolerance.
    """
    settings = Settings(tolerance, solver=solver, lmax=first_order_lmax)
    return reported(_core.second_order_sources(Orbit(p, e), _request(l, m, k, radii), settings))


def second_order_field(
    p: float,
    e: float,
    l: ArrayLike,
    k: ArrayLike,
    radii: ArrayLike,
    *,
    m: ArrayLike | None = None,
    tolerance: float = FIELD_TOLERANCE,
    solver: Solver = "series",
) -> SecondOrderFieldResult:
    """The modes of the retarded second-order field h2 in Lorenz gauge, at fixed frequencies.

    They are on hyperboloidal slices, at finite radii outside the libration region. The cost depends
    on the largest l and the tolerance, and little on the number of modes or radii.

    l, k, m: every combination with m <= l is computed; by default every m >= 0 with omega != 0.
    tolerance: at each radius, relative to the largest of these modes.
    solver: of the first-order field away from the orbit.
    """
    settings = Settings(tolerance, solver=solver)
    return reported(_core.second_order_field(Orbit(p, e), _request(l, m, k, radii), settings))
