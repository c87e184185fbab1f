"""The files that the `apsis` program writes and reads."""

import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, TypeAlias

from apsis import _core
from apsis._core import FileError, InputError
from apsis._hdf5 import read_hdf5
from apsis._inspiral_file import load_inspiral, save_inspiral
from apsis._table import Table
from apsis._waveform import load_waveform
from apsis._whole_field import by_time_and_radius
from apsis.results import (
    CompleteInspiral,
    FieldResult,
    FluxResult,
    ForceResult,
    Inspiral,
    SecondOrderFieldResult,
    SecondOrderResult,
    SourceResult,
    StoredInspiral,
    WholeFieldResult,
)
from apsis.waves import Radiation

Run: TypeAlias = Inspiral | CompleteInspiral | StoredInspiral
SecondOrder: TypeAlias = SecondOrderResult | SourceResult | SecondOrderFieldResult
Single: TypeAlias = FluxResult | WholeFieldResult | SecondOrder | Run | Radiation

KINDS = ["force", "flux", "field", "whole-field", "second-order", "table", "inspiral", "waveform"]
KINDS += ["sources", "second-order-field"]


def refuse_existing(path: str | os.PathLike[str], remedy: str) -> None:
    if os.path.lexists(path):
        raise InputError(f"{path} exists; {remedy} to replace it")


def save(
    result: Single | FieldResult | Sequence[FieldResult],
    path: str | os.PathLike[str],
    *,
    overwrite: bool = False,
    time_unit: Literal["M", "s", "yr"] | None = None,
    solar_masses: float | None = None,
) -> None:
    """Write a result as HDF5, whole or not at all.

    An inspiral may also go to a .csv, and have its times in seconds or years, given the black
    hole's mass. One that `load` gave keeps its unit, unless another is named.
    """
    modes = list(result) if isinstance(result, Sequence) else [result]
    valid = [mode for mode in modes if isinstance(mode, FieldResult)]
    if not isinstance(result, Single) and len(valid) < len(modes):
        raise TypeError(f"save takes a result and then a path, but got {result!r:.60} first")
    if not overwrite:
        refuse_existing(path, "pass overwrite=True")
    if not isinstance(result, Run | Radiation) and Path(path).suffix.lower() == ".csv":
        warnings.warn(f"{path} will be HDF5; `apsis export` makes CSV from it", stacklevel=2)

    if isinstance(result, Run):
        save_inspiral(result, path, time_unit, solar_masses)
    elif time_unit not in [None, "M"] or solar_masses is not None:
        raise InputError("time_unit and solar_masses are for inspirals alone")
    elif isinstance(result, Radiation):
        _core.write_waveform(path, result)
    elif isinstance(result, ForceResult):
        _core.write_force(path, result)
    elif isinstance(result, FluxResult):
        _core.write_flux(path, result)
    elif isinstance(result, WholeFieldResult):
        _core.write_whole_field(path, result)
    elif isinstance(result, SecondOrderFieldResult):
        _core.write_second_order_field(path, result)
    elif isinstance(result, SourceResult):
        _core.write_sources(path, result)
    elif isinstance(result, SecondOrderResult):
        _core.write_second_order(path, result)
    else:
        _core.write_fields(path, valid)


def kind_of(path: Path) -> str:
    """The format of an HDF5 file, less its "apsis-", or "csv"."""
    if not path.exists():
        raise FileError(f"{path} does not exist")
    if path.is_dir():
        return "table"
    with path.open("rb") as file:
        is_hdf5 = file.read(4) == b"\x89HDF"
    if not is_hdf5 and path.suffix.lower() not in [".h5", ".hdf5"]:
        return "csv"
    kind = read_hdf5(path)[0].get("format", "").removeprefix("apsis-")
    if kind == "complete-inspiral":
        return "inspiral"
    if kind not in KINDS:
        raise FileError(f"{path} is not a result of Apsis")
    return kind


def load(path: str | os.PathLike[str]) -> Any:
    """A file's result, which for chosen field modes is a list; or its Table or StoredInspiral."""
    path = Path(path)
    match kind_of(path):
        case "force":
            return _core.read_force(path)
        case "flux":
            return _core.read_flux(path)
        case "field":
            return _core.read_fields(path)
        case "whole-field":
            return by_time_and_radius(_core.read_whole_field(path))
        case "second-order-field":
            return _core.read_second_order_field(path)
        case "sources":
            return _core.read_sources(path)
        case "second-order":
            return _core.read_second_order(path)
        case "table":
            return Table(path)
        case "waveform":
            return load_waveform(path)
        case "inspiral":
            return load_inspiral(path, is_csv=False)
        case _:
            return load_inspiral(path, is_csv=True)
