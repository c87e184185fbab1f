"""Every mode of the retarded field, at many times and radii."""

from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from apsis import _core
from apsis._checks import integers, reported, vector
from apsis._solver import DEFAULT
from apsis.results import Orbit, Settings, Solver, WholeFieldRequest, WholeFieldResult


def by_time_and_radius(result: WholeFieldResult) -> WholeFieldResult:
    """Gives the rows of each mode, which C++ keeps in one list, their two axes."""
    shape = (len(result.request.times), len(result.request.radii), 10)

    def shaped(mode: Any) -> dict[str, Any]:
        names = ["value", "time_derivative", "derivative"]
        return {name: getattr(mode, name).reshape(shape) for name in names}

    return replace(result, modes=[replace(mode, **shaped(mode)) for mode in result.modes])


def whole_field(
    p: float,
    e: float,
    lmax: int,
    times: ArrayLike,
    radii: ArrayLike,
    *,
    hyperboloidal: bool = False,
    lmin: int = 0,
    m: ArrayLike | None = None,
    tolerance: float = DEFAULT.tolerance,
    solver: Solver = "series",
) -> WholeFieldResult:
    """The retarded h_1..h_10 of every (l, m) up to lmax, with their derivatives in t and r.

    Each frequency is solved once, however many the times and radii, and the radii may lie inside
    the libration region. A hyperboloidal slice reaches the horizon, r = 2, and null infinity.

    lmin, m: compute only from this l, and only these m >= 0.
    tolerance: relative to each multipole's largest field, at these points or at the particle.
    """
    request = WholeFieldRequest(
        lmax,
        vector("times", times),
        vector("radii", radii),
        hyperboloidal,
        lmin,
        integers("m", m),
    )
    result = _core.whole_field(Orbit(p, e), request, Settings(tolerance, solver=solver))
    return reported(by_time_and_radius(result))
