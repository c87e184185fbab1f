"""Interpolation in a table that `apsis grid` made."""

from os import PathLike
from pathlib import Path

from numpy.typing import ArrayLike

from apsis import _core
from apsis._checks import broadcast
from apsis.results import (
    Components,
    Fluxes,
    ForceParts,
    Interpolated,
    InterpolatedSeries,
    Orbit,
    Rates,
    Values,
)


class Table:
    """The table in a file or a grid's folder; by default, the one that comes with Apsis.

    Arguments broadcast against each other. A query outside the domain raises InputError.
    """

    def __init__(self, path: str | PathLike[str] | None = None) -> None:
        self.path = (_core.default_table_path() if path is None else Path(path)).absolute()
        self._table = _core.Table(self.path)
        self.domain = self._table.domain()
        self.has_force = self._table.has_force()

    def __repr__(self) -> str:
        return f"Table({str(self.path)!r})"

    def __reduce__(self) -> tuple[type["Table"], tuple[Path]]:
        return Table, (self.path,)

    def contains(self, p: ArrayLike, e: ArrayLike) -> Values:
        """Whether each orbit lies in the domain."""
        return self._table.contains(*broadcast(p, e)) != 0

    def force(self, p: ArrayLike, e: ArrayLike, chi: ArrayLike) -> ForceParts[Components]:
        """The force at given points. For many chi on one orbit, `series` is much faster."""
        return self._table.force(*broadcast(p, e, chi))

    def series(self, p: float, e: float) -> ForceParts[InterpolatedSeries]:
        """The force around one whole orbit, as Fourier series in chi."""
        return self._table.series(Orbit(p, e))

    def fluxes(self, p: ArrayLike, e: ArrayLike) -> Fluxes[Interpolated]:
        """The fluxes of energy and angular momentum, to infinity and into the horizon."""
        return self._table.fluxes(*broadcast(p, e))

    def rates(self, p: ArrayLike, e: ArrayLike) -> Rates[Interpolated]:
        """The averages of dp/dt and de/dt that balance the fluxes, per unit mass ratio."""
        return self._table.rates(*broadcast(p, e))

    def redshift(self, p: ArrayLike, e: ArrayLike) -> Interpolated:
        """U_gsf, the first-order correction to the average of dt/dtau."""
        return self._table.redshift(*broadcast(p, e))

    def alpha(self, p: ArrayLike, e: ArrayLike) -> Interpolated:
        """A distant observer's time is (1 + alpha mu) times the Lorenz-gauge t."""
        return self._table.alpha(*broadcast(p, e))
