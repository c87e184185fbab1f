"""One orbit: its constants, force, fluxes and field."""

from numpy.typing import ArrayLike

from apsis import _core
from apsis._checks import broadcast, reported, vector
from apsis.results import (
    FieldRequest,
    FieldResult,
    FluxResult,
    ForceResult,
    Method,
    Orbit,
    OrbitConstants,
    Settings,
    Solver,
)

DEFAULT = _core.default_settings()


def constants(p: ArrayLike, e: ArrayLike) -> OrbitConstants:
    """The energy, angular momentum, frequencies and redshift of bound geodesics."""
    return _core.constants(*broadcast(p, e))


def force(
    p: float,
    e: float,
    *,
    tolerance: float = DEFAULT.tolerance,
    method: Method = "auto",
    solver: Solver = "series",
    lmax: int | None = None,
    puncture_order: int | None = None,
    keep_modes: bool = False,
) -> ForceResult:
    """The first-order Lorenz-gauge self-force along the geodesic (p, e).

    tolerance: of each part of the force, relative to its largest value on the orbit.
    method: "auto" is the effective source, or the point source beyond its reach.
    lmax: sum to this l, whether or not it meets the tolerance.
    puncture_order: the highest power of distance in the puncture.
    keep_modes: also return the amplitudes of every (l, m, k).
    """
    settings = Settings(tolerance, method, solver, lmax, puncture_order, keep_modes)
    return reported(_core.force(Orbit(p, e), settings))


def flux(
    p: float,
    e: float,
    *,
    tolerance: float = 1e-10,
    solver: Solver = "series",
    lmax: int | None = None,
    keep_modes: bool = False,
) -> FluxResult:
    """The fluxes at infinity and the horizon, with a tolerance relative to their total."""
    settings = Settings(tolerance, solver=solver, lmax=lmax, keep_modes=keep_modes)
    return reported(_core.flux(Orbit(p, e), settings))


def field(
    p: float,
    e: float,
    l: int,
    m: int,
    radii: ArrayLike,
    *,
    k: int | None = None,
    time: float | None = None,
    hyperboloidal: bool = False,
    tolerance: float = DEFAULT.tolerance,
    solver: Solver = "series",
    puncture_order: int | None = None,
) -> FieldResult:
    """The retarded, puncture and residual fields of one (l, m) on the given radii.

    Give either k, for the one frequency m Omega_phi + k Omega_r, or a time, for the sum over k.
    A hyperboloidal slice reaches the horizon, r = 2, and null infinity, r = inf.
    """
    request = FieldRequest(l, m, k, time, vector("radii", radii), hyperboloidal)
    settings = Settings(tolerance, solver=solver, puncture_order=puncture_order)
    return reported(_core.field(Orbit(p, e), request, settings))
