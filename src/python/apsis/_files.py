"""The files that the `apsis` program writes and reads."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, Literal

import numpy as np

from apsis import _core
from apsis._core import FileError, InputError
from apsis._hdf5 import read_hdf5
from apsis._table import Table
from apsis.results import (
    FieldResult,
    FluxResult,
    ForceResult,
    Inspiral,
    InspiralPoint,
    StoredInspiral,
)

COLUMNS = [column.name for column in fields(InspiralPoint)]


def refuse_existing(path: str | os.PathLike[str], remedy: str) -> None:
    if os.path.lexists(path):
        raise InputError(f"{path} exists; {remedy} to replace it")


def save(
    result: FluxResult | FieldResult | Sequence[FieldResult] | Inspiral,
    path: str | os.PathLike[str],
    *,
    overwrite: bool = False,
    time_unit: Literal["M", "s", "yr"] = "M",
    solar_masses: float | None = None,
) -> None:
    """Write a result as HDF5, whole or not at all.

    An inspiral may also go to a .csv, and have its times in seconds or years, given the black
    hole's mass.
    """
    modes = list(result) if isinstance(result, Sequence) else [result]
    valid = [mode for mode in modes if isinstance(mode, FieldResult)]
    if not isinstance(result, Inspiral | FluxResult) and len(valid) < len(modes):
        raise TypeError(f"save takes a result and then a path, but got {result!r:.60} first")
    if not overwrite:
        refuse_existing(path, "pass overwrite=True")
    if not isinstance(result, Inspiral) and Path(path).suffix.lower() == ".csv":
        warnings.warn(f"{path} will be HDF5; `apsis export` makes CSV from it", stacklevel=2)

    if isinstance(result, Inspiral):
        _core.write_inspiral(path, result, time_unit, solar_masses)
    elif time_unit != "M" or solar_masses is not None:
        raise InputError("time_unit and solar_masses are for inspirals alone")
    elif isinstance(result, ForceResult):
        _core.write_force(path, result)
    elif isinstance(result, FluxResult):
        _core.write_flux(path, result)
    else:
        _core.write_fields(path, valid)


def _read_csv(path: Path) -> tuple[dict[str, str], dict[str, Any]]:
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
        comments = (line[1:].partition(":") for line in lines if line.startswith("#"))
        header, *rows = (line for line in lines if line.strip() and not line.startswith("#"))
        names = header.split(",")
        values = np.loadtxt(rows, delimiter=",", ndmin=2).T if rows else np.empty((len(names), 0))
        facts: dict[str, list[str]] = {}  # a text of several lines has a comment for each
        for key, _, value in comments:
            facts.setdefault(key.strip(), []).append(value.strip())
        attributes = {key: "\n".join(text) for key, text in facts.items()}
        return attributes, dict(zip(names, values, strict=True))
    except (OSError, ValueError) as error:
        raise FileError(f"{path} is damaged, or not a file of Apsis: {error}") from error


def _inspiral(path: Path, attributes: dict[str, str], columns: dict[str, Any]) -> StoredInspiral:
    if (version := attributes.get("format_version", "1")) != "1":
        raise FileError(f"{path} has format version {version}, which needs a newer Apsis")
    if missing := [name for name in COLUMNS if name not in columns]:
        raise FileError(f"{path} is not an inspiral: it lacks {', '.join(missing)}")
    return StoredInspiral(InspiralPoint(*(columns[name] for name in COLUMNS)), attributes)


def kind_of(path: Path) -> str:
    """One of "force", "flux", "field", "table", "inspiral" and "csv"."""
    if not path.exists():
        raise FileError(f"{path} does not exist")
    if path.is_dir():
        return "table"
    with path.open("rb") as file:
        is_hdf5 = file.read(4) == b"\x89HDF"
    if not is_hdf5 and path.suffix.lower() not in [".h5", ".hdf5"]:
        return "csv"
    kind = read_hdf5(path)[0].get("format", "").removeprefix("apsis-")
    if kind not in ["force", "flux", "field", "table", "inspiral"]:
        raise FileError(f"{path} is not a result of Apsis")
    return kind


def load(path: str | os.PathLike[str]) -> Any:
    """A file's ForceResult, FluxResult, list of FieldResult, Table or StoredInspiral."""
    path = Path(path)
    match kind_of(path):
        case "force":
            return _core.read_force(path)
        case "flux":
            return _core.read_flux(path)
        case "field":
            return _core.read_fields(path)
        case "table":
            return Table(path)
        case "inspiral":
            return _inspiral(path, *read_hdf5(path, COLUMNS))
        case _:
            return _inspiral(path, *_read_csv(path))
