"""Inspirals that are complete through first post-adiabatic order, in mean elements."""

import os
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from apsis import _core
from apsis._checks import broadcast, reported, vector
from apsis._table import Table
from apsis.results import (
    Array,
    Binary,
    CompleteInspiral,
    CompleteSettings,
    MeanErrors,
    MeanRates,
    MeanStart,
    MeanState,
    Orbit,
    Sampling,
)

DEFAULT = _core.complete_settings("1pa")

Terms: TypeAlias = Literal["1pa", "conservative", "dissipative", "0pa"]
Tables: TypeAlias = Table | str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None


def _table(table: Tables) -> Table:
    return table if isinstance(table, Table) else Table(table)


def _losses(table: Tables) -> _core.Losses:
    return _core.Losses(_table(table)._table)


def _binary(mass_ratio: float | None, masses: Sequence[float] | None, symmetric: bool) -> Binary:
    if masses is None and mass_ratio is not None:
        return Binary(mass_ratio, "symmetric" if symmetric else "mass_ratio")
    if masses is None or mass_ratio is not None or np.shape(masses) != (2,):
        raise _core.InputError("give either mass_ratio or masses = (m1, m2)")
    return _core.binary_of(*masses)


def _settings(
    terms: Terms, tolerance: float = DEFAULT.tolerance, margin: float = DEFAULT.margin
) -> CompleteSettings:
    return replace(_core.complete_settings(terms), tolerance=tolerance, margin=margin)


def sampling_of(times: ArrayLike | None, count: int, until: float | None) -> Sampling:
    if times is None:
        return Sampling(np.empty(0), count, until)
    if until is not None:
        raise _core.InputError("give either times or until, not both")
    return Sampling(vector("times", times), count, None)


def complete_inspiral(
    p: float,
    e: float,
    mass_ratio: float | None = None,
    *,
    masses: Sequence[float] | None = None,
    symmetric: bool = False,
    terms: Terms = "1pa",
    table: Tables = None,
    times: ArrayLike | None = None,
    count: int = 1001,
    until: float | None = None,
    q_r: float = 0.0,
    q_phi: float = 0.0,
    tolerance: float = DEFAULT.tolerance,
    margin: float = DEFAULT.margin,
) -> CompleteInspiral:
    """The inspiral from the mean elements (p, e, q_r, q_phi) at t = 0, with times in units of M.

    mass_ratio: m2 / m1. The expansion is in it, with M = m1, unless `symmetric`: then it is in
        m1 m2 / (m1 + m2)^2, with M = m1 + m2.
    masses: (m1, m2) in any unit, in place of mass_ratio. They imply `symmetric`.
    terms: "conservative" leaves out the second-order losses, "dissipative" the frequency shifts,
        and "0pa" both, which needs only a table of fluxes.
    table: a Table, or one or more paths; by default the tables that come with Apsis.
    times: in increasing order; those beyond an end are left out. Without them, `count` times lie
        evenly between 0 and `until`, or the end. Negative times run the inspiral backwards, and
        until=-math.inf as far as the table goes.
    tolerance: of the integration, relative to the phase accumulated.
    margin: stop when p - 6 - 2e falls to this, or else at the table's edge.
    """
    start = MeanStart(Orbit(p, e), q_r, q_phi)
    binary = _binary(mass_ratio, masses, symmetric)
    settings = _settings(terms, tolerance, margin)
    sampling = sampling_of(times, count, until)
    return reported(_core.evolve_complete(_losses(table), start, binary, settings, sampling))


class MeanMotion:
    """A complete inspiral as a function of time. The arguments are those of `complete_inspiral`.

    `span` is the times to cover; the attribute of that name is cut to where the inspiral stops,
    and `past_stop` and `stop` say why it goes no further.
    """

    def __init__(
        self,
        p: float,
        e: float,
        mass_ratio: float | None = None,
        *,
        masses: Sequence[float] | None = None,
        symmetric: bool = False,
        terms: Terms = "1pa",
        table: Tables = None,
        span: tuple[float, float] = (0.0, inf),
        q_r: float = 0.0,
        q_phi: float = 0.0,
        tolerance: float = DEFAULT.tolerance,
        margin: float = DEFAULT.margin,
    ) -> None:
        start = MeanStart(Orbit(p, e), q_r, q_phi)
        binary = _binary(mass_ratio, masses, symmetric)
        self._solve(_table(table), start, binary, _settings(terms, tolerance, margin), span)
        reported(self)

    def _solve(
        self,
        table: Table,
        start: MeanStart,
        binary: Binary,
        settings: CompleteSettings,
        span: tuple[float, float],
    ) -> None:
        self._request = (table, start, binary, settings, span)
        self._motion = _core.MeanMotion(_losses(table), start, binary, settings, *span)
        self.binary = binary
        self.span = self._motion.span()
        self.past_stop, self.stop = self._motion.stops()
        self.converged = self._motion.converged()
        self.notes = self._motion.notes()

    def __getstate__(self) -> tuple[Any, ...]:
        return self._request  # solving again takes milliseconds

    def __setstate__(self, request: tuple[Any, ...]) -> None:
        self._solve(*request)

    def at(self, t: ArrayLike) -> MeanState:
        """The elements, angles, frequencies and their rates, at times within the span."""
        return self._motion.at(t)

    def errors(self, t: ArrayLike) -> MeanErrors:
        """What the errors of the tables could cost at those times."""
        return self._motion.errors(t)

    def knots(self, per_e_fold: int = 16) -> Array:
        """Times over the whole span, this many for each factor e by which p - 6 - 2e changes."""
        return self._motion.knots(per_e_fold)


def mean_rates(
    p: ArrayLike,
    e: ArrayLike,
    mass_ratio: float | None = None,
    *,
    masses: Sequence[float] | None = None,
    symmetric: bool = False,
    terms: Terms = "1pa",
    table: Tables = None,
) -> MeanRates:
    """The derivatives of p, e, q_r and q_phi with respect to t on a complete inspiral."""
    binary = _binary(mass_ratio, masses, symmetric)
    ps, es = broadcast(p, e)
    return _core.mean_rates(_losses(table), ps, es, binary, _settings(terms))


def p_for_duration(
    duration: float,
    e: float,
    mass_ratio: float | None = None,
    *,
    masses: Sequence[float] | None = None,
    symmetric: bool = False,
    terms: Terms = "1pa",
    table: Tables = None,
    margin: float = DEFAULT.margin,
) -> float:
    """The p from which the complete inspiral of eccentricity e ends after `duration`, in M."""
    binary = _binary(mass_ratio, masses, symmetric)
    settings = _settings(terms, margin=margin)
    return _core.start_for_duration(_losses(table), e, duration, binary, settings)
