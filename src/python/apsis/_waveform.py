"""The gravitational waves of an inspiral or a geodesic."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from apsis import _core
from apsis._checks import reported, vector
from apsis._complete import DEFAULT, Tables, Terms, _table
from apsis._hdf5 import read_hdf5
from apsis.waves import DOMAINS, Radiation

FORMAT_VERSION = "1"


def mode_rows(modes: ArrayLike | None) -> NDArray[np.int_]:
    if modes is None:
        return np.empty((0, 3), int)
    rows = np.atleast_2d(np.asarray(modes, float))
    if rows.ndim != 2 or rows.shape[1] != 3 or rows.size == 0:
        raise _core.InputError(f"modes has shape {rows.shape}, but needs some rows of (l, m, n)")
    if not np.all((rows == np.round(rows)) & (np.abs(rows) < 1e9)):
        raise _core.InputError("the l, m and n of modes must be whole numbers")
    return np.asarray(rows, int)


def record(**given: Any) -> _core.Recording:
    """Does all but the sums, for the keywords of `waveform` and for dropped_power."""
    defaults = waveform.__kwdefaults__ or {}
    request = {"mass_ratio": None, "dropped_power": None, **defaults, **given}
    for name in ["masses", "sky", "times", "frequencies"]:
        request[name] = np.empty(0) if request[name] is None else vector(name, request[name])
    request["modes"] = mode_rows(request["modes"])
    if request["table"] is not None or request["mass_ratio"] != 0:
        request["table"] = _table(request["table"])._table
    return _core.Recording(request)


def waveform(
    p: float,
    e: float,
    mass_ratio: float | None = None,
    *,
    mass: float | None = None,
    masses: Sequence[float] | None = None,
    distance: float | None = None,
    theta: float | None = None,
    phi: float | None = None,
    sky: Sequence[float] | None = None,
    q_r: float = 0.0,
    q_phi: float = 0.0,
    domain: Literal["time", "frequency", "multipoles", "modes"] = "time",
    times: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
    dt: float | None = None,
    duration: float | None = None,
    years: float | None = None,
    tolerance: float = 1e-4,
    modes: ArrayLike | None = None,
    partners: bool = True,
    terms: Terms = "1pa",
    table: Tables = None,
    margin: float = DEFAULT.margin,
    threads: int = 1,
) -> Any:
    """The waves of the complete inspiral from the mean elements (p, e, q_r, q_phi) at t = 0.

    Returns a Waveform, Spectrum, Multipoles or Modes of `apsis.waves`, by the domain.

    mass_ratio: m2 / m1; 0 gives the geodesic, from modes solved on the spot. Times are in M = m1,
        or in seconds if `mass` gives m1 in solar masses.
    masses: or (m1, m2) in solar masses, for the expansion in the symmetric ratio, in seconds.
    distance: in Gpc. Without it the strain is in mu / D.
    theta, phi: the observer's direction, from the orbit's angular momentum; 0 by default.
    sky: or the angles (qS, phiS, qK, phiK) of FastEMRIWaveforms, for its detector frame.
    times: in any order; those beyond the inspiral are left out.
    dt: or the step of even samples from 0. They run to the end of the inspiral, or for `duration`,
        or for so many Julian `years`. With none of these, they cover ten radial periods.
    frequencies: rising ones, in place of those of the samples' discrete transform.
    tolerance: relative to the peak strain. It picks the modes, unless `modes` lists (l, m, n).
    partners: each listed mode brings (l, -m, -n); it must in the last two domains.
    terms, table, margin: as for `complete_inspiral`.
    """
    recording = record(**locals())
    contents = recording.contents()
    return reported(DOMAINS[domain](recording.modes(), recording.facts(), **contents))


def _fact(text: str) -> int | float | str:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text


def load_waveform(path: Path) -> Radiation:
    """From an HDF5 file."""
    columns = {column.name for kind in DOMAINS.values() for column in fields(kind)}
    attributes, datasets = read_hdf5(path, sorted(columns))
    if (version := attributes.get("format_version")) != FORMAT_VERSION:
        raise _core.FileError(f"{path} has format version {version}, which needs a newer Apsis")
    stamps = ["format", "format_version", "code_version", "units"]
    texts = ["strain_unit", "table", "notes"]  # even if they look like numbers
    datasets["facts"] = {
        key: text if key in texts else _fact(text)
        for key, text in attributes.items()
        if key not in stamps
    }
    try:
        kind = DOMAINS[attributes["domain"]]
        return kind(**{column.name: datasets[column.name] for column in fields(kind)})
    except KeyError as error:
        raise _core.FileError(f"{path} is not a whole waveform: it lacks {error}") from error
