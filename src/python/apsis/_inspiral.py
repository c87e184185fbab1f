"""Inspirals, with times in units of M."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict, overload

from numpy.typing import ArrayLike

from apsis import _core
from apsis._checks import broadcast, reported
from apsis._complete import DEFAULT as COMPLETE
from apsis._complete import complete_inspiral, sampling_of
from apsis._table import Table
from apsis.results import (
    CompleteInspiral,
    Inspiral,
    InspiralMethod,
    InspiralSettings,
    InspiralStart,
    Orbit,
    Rates,
    SlowVariables,
    Values,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

DEFAULT = _core.default_inspiral_settings()

Acceleration: TypeAlias = Callable[[_core.OrbitState], tuple[float, float]]


@dataclass(frozen=True)
class ForceModel:
    """Du/dtau = eps first_order + eps^2 second_order, each giving (f^r, f^phi) of a state.

    Both must be smooth in position and velocity. alpha(p, e) says that a distant observer's clock
    runs at 1 + eps alpha times the rate of t. An inspiral stops where contains(p, e) turns false.

    All of these add to `base`, if given: a Table or its path, "pn", or another ForceModel.
    """

    first_order: Acceleration | None = None
    second_order: Acceleration | None = None
    alpha: Callable[[float, float], float] | None = None
    contains: Callable[[float, float], bool] | None = None
    description: str = "a Python function"
    base: "Force" = None

    def __post_init__(self) -> None:
        for name in ["first_order", "second_order", "alpha", "contains"]:
            if (function := getattr(self, name)) is not None and not callable(function):
                raise TypeError(
                    f"{name} must be a function, not {function!r:.60}; "
                    'to add to a table or to "pn", give that as base'
                )
        if self.first_order is None and self.base is None:
            raise TypeError("a ForceModel needs first_order, or a base")


Force: TypeAlias = Table | str | os.PathLike[str] | ForceModel | Acceleration | None


def _model(force: Force) -> _core.Model:
    if isinstance(force, Table):
        return _core.table_force(force._table)
    if isinstance(force, str) and force == "pn":
        return _core.post_newtonian_force()
    if isinstance(force, str) and not os.path.lexists(force):
        raise _core.FileError(f'force = "{force}" is neither "pn" nor an existing table')
    if force is None or isinstance(force, str | os.PathLike):
        return _model(Table(force))
    if isinstance(force, ForceModel):
        return _core.callable_force(force, None if force.base is None else _model(force.base))
    if callable(force):
        return _model(ForceModel(force))
    raise TypeError(f'force must be "pn", a table, a function or a ForceModel, not {force!r:.60}')


class _Options(TypedDict, total=False):
    force: Force
    times: ArrayLike | None
    count: int
    until: float | None
    chi: float
    phi: float
    tolerance: float | None
    margin: float
    observer_time: bool


@overload
def inspiral(
    p: float, e: float, mass_ratio: float, *, method: InspiralMethod = ..., **_: "Unpack[_Options]"
) -> Inspiral: ...
@overload
def inspiral(
    p: float, e: float, mass_ratio: float, *, method: Literal["complete"], **_: "Unpack[_Options]"
) -> CompleteInspiral: ...
def inspiral(
    p: float,
    e: float,
    mass_ratio: float,
    *,
    force: Force = None,
    method: InspiralMethod | Literal["complete"] = "1pa",
    times: ArrayLike | None = None,
    count: int = 1001,
    until: float | None = None,
    chi: float = 0.0,
    phi: float = 0.0,
    tolerance: float | None = None,
    margin: float = DEFAULT.margin,
    observer_time: bool = DEFAULT.observer_time,
) -> Inspiral | CompleteInspiral:
    """The inspiral from the osculating elements (p, e, chi, phi) at t = 0.

    method: "osculating", "0pa" and "1pa" follow a force, and no force of Apsis has a second-order
        part. "complete" has that too, and starts from the mean (p, e): it is `complete_inspiral`,
        which has more options, with `force` as its table.
    force: by default the table that comes with Apsis; else a Table or its path, "pn" for the
        post-Newtonian test force, a function of an OrbitState, or a ForceModel.
    times: in increasing order; those after the end are left out. Without them, `count` times
        run evenly from 0 to `until`, or to the end.
    tolerance: of the integration, relative to the phase accumulated: 1e-11, or 1e-13 if complete.
    margin: stop when p - 6 - 2e falls to this.
    observer_time: convert the model's t to a distant observer's.
    """
    if isinstance(method, str) and method.lower() == "complete":
        if chi != 0 or phi != 0 or not observer_time:
            raise _core.InputError(
                'method="complete" has no chi, phi or Lorenz-gauge time; '
                "complete_inspiral takes the mean angles q_r and q_phi"
            )
        if force == "pn" or isinstance(force, ForceModel) or callable(force):
            raise _core.InputError('method="complete" needs a table of losses, not a force')
        return complete_inspiral(
            p,
            e,
            mass_ratio,
            table=force,
            times=times,
            count=count,
            until=until,
            tolerance=COMPLETE.tolerance if tolerance is None else tolerance,
            margin=margin,
        )
    start = InspiralStart(Orbit(p, e), chi, phi)
    sampling = sampling_of(times, count, until)
    tolerance = DEFAULT.tolerance if tolerance is None else tolerance
    settings = InspiralSettings(tolerance, margin, observer_time)
    return reported(_core.evolve(_model(force), start, mass_ratio, method, sampling, settings))


class TwoTimescale:
    """The two-timescale solution from one start, for all times and all mass ratios.

    The arguments, here and in `inspiral`, are those of `apsis.inspiral`. `duration` is the slow
    time, mass_ratio * t, at which the adiabatic inspiral ends. A pickle holds the solution itself,
    and needs neither the force nor its table.
    """

    def __init__(
        self,
        p: float,
        e: float,
        *,
        force: Force = None,
        chi: float = 0.0,
        phi: float = 0.0,
        tolerance: float = DEFAULT.tolerance,
        margin: float = DEFAULT.margin,
        observer_time: bool = DEFAULT.observer_time,
    ) -> None:
        start = InspiralStart(Orbit(p, e), chi, phi)
        settings = InspiralSettings(tolerance, margin, observer_time)
        self._solution = _core.TwoTimescale(_model(force), start, settings)
        self.duration = self._solution.duration()

    def inspiral(
        self,
        mass_ratio: float,
        *,
        method: Literal["0pa", "1pa"] = "1pa",
        times: ArrayLike | None = None,
        count: int = 1001,
        until: float | None = None,
    ) -> Inspiral:
        """The inspiral at one mass ratio, which costs little but its points."""
        sampling = sampling_of(times, count, until)
        return reported(self._solution.inspiral(mass_ratio, method, sampling))

    def slow_variables(self, slow_time: ArrayLike) -> SlowVariables:
        """The coefficients of the expansion, at slow times from 0 to `duration`."""
        return self._solution.slow_variables(slow_time)


def adiabatic_rates(p: ArrayLike, e: ArrayLike, *, force: Force = None) -> Rates[Values]:
    """The averages of dp/dt and de/dt under a force, per unit mass ratio."""
    return _core.adiabatic_rates(_model(force), *broadcast(p, e))


def time_unit(name: Literal["M", "s", "yr"], solar_masses: float | None = None) -> float:
    """A second or a Julian year in units of M, for a black hole of that many solar masses."""
    return _core.time_unit(name, solar_masses)
