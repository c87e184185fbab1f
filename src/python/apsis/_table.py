"""Interpolation in a table that `apsis grid` made."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from apsis import _core
from apsis._checks import broadcast
from apsis.results import (
    Amplitudes,
    Components,
    Fluxes,
    ForceParts,
    FrequencyShifts,
    Interpolated,
    InterpolatedSeries,
    Losses,
    Orbit,
    Rates,
    Values,
)

TablePath: TypeAlias = str | PathLike[str]


class Table:
    """The table in a file or a grid's folder, or several as one; by default, those of Apsis.

    Of several, each part comes from the one that has it at the tightest tolerance. The files are
    read at once, and a pickle holds their contents. Arguments broadcast against each other. A
    query outside the domain, or for a part that is not there, raises InputError.
    """

    def __init__(self, path: TablePath | Sequence[TablePath] | None = None) -> None:
        paths = [path] if isinstance(path, str | PathLike) else path
        if paths is not None and len(paths) == 0:
            raise _core.InputError("a table needs at least one file")
        self.paths = [Path(one).absolute() for one in paths or _core.default_table_paths()]
        self._table = _core.Table(self.paths if paths else [])  # the default is read only once
        self.path = self.paths[0]
        self.domain = self._table.domain()
        self.has_fluxes = self._table.has_fluxes()
        self.has_force = self._table.has_force()
        self.has_amplitudes = self._table.has_amplitudes()
        self.has_second_order = self._table.has_second_order()

    def __repr__(self) -> str:
        names = [str(path) for path in self.paths]
        return f"Table({names if len(names) > 1 else names[0]!r})"

    @property
    def identity(self) -> str:
        """Each file's name, and the CRC-32 of its bytes when it was read."""
        return self._table.identity()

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

    def losses(self, p: ArrayLike, e: ArrayLike) -> Losses[Interpolated]:
        """F1, the first-order losses of energy, angular momentum and radial action."""
        return self._table.losses(*broadcast(p, e))

    def second_order_losses(self, p: ArrayLike, e: ArrayLike) -> Losses[Interpolated]:
        """F2 at fixed actions: each quantity is lost at the rate eps^2 (F1 + eps F2)."""
        return self._table.second_order_losses(*broadcast(p, e))

    def second_order_rates(self, p: ArrayLike, e: ArrayLike) -> Rates[Interpolated]:
        """The terms in eps^2 of dp/dt and de/dt, for the geodesic that has the orbit's actions."""
        return self._table.second_order_rates(*broadcast(p, e))

    def frequency_shifts(self, p: ArrayLike, e: ArrayLike) -> FrequencyShifts[Interpolated]:
        """The terms in eps of the two frequencies, at fixed actions."""
        return self._table.frequency_shifts(*broadcast(p, e))

    @property
    def modes(self) -> NDArray[np.int32]:
        """A row (l, m, n) for each mode of the strain, with m > 0, or m = 0 and n > 0."""
        return self._table.modes()

    def amplitudes(self, p: ArrayLike, e: ArrayLike, modes: ArrayLike | None = None) -> Amplitudes:
        """The A_lmn of these rows (l, m, n), or of all the table's modes."""
        rows = self.modes if modes is None else np.asarray(modes)
        if rows.ndim != 2 or rows.shape[1] != 3 or rows.dtype.kind not in "iu":
            raise _core.InputError(f"modes must be rows of whole (l, m, n), not {modes!r:.60}")
        if np.any(rows != rows.astype(np.int32)):
            raise _core.InputError("modes must have l, m and n within +-2^31")
        ps, es = broadcast(p, e)
        values, error, strain_error = self._table.amplitudes(
            ps, es, None if modes is None else rows
        )
        shape = np.shape(ps)
        return Amplitudes(
            rows.astype(np.int32),
            values.reshape(*shape, len(rows)),
            error.reshape(shape)[()],
            strain_error.reshape(shape)[()],
        )
