"""The files of inspirals, of both kinds, as CSV and as HDF5."""

import os
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from apsis import _core
from apsis._core import FileError, InputError
from apsis._hdf5 import read_hdf5
from apsis.results import CompleteInspiral, Inspiral, InspiralPoint, MeanPoint, StoredInspiral

POINTS: dict[str, Any] = {"apsis-inspiral": InspiralPoint, "apsis-complete-inspiral": MeanPoint}
COLUMNS = {name: [column.name for column in fields(point)] for name, point in POINTS.items()}

# `load` gives every attribute as text. These are written anew, and those have a type to restore.
STAMPS = {"format", "format_version", "code_version", "units"}
FLAGS = {"converged", "observer_time"}
NUMBERS = {"mass_ratio", "p0", "e0", "chi0", "phi0", "q_r0", "q_phi0", "tolerance", "margin"}
NUMBERS |= {"end_time", "force_error", "solar_masses"}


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


def _format(is_complete: bool) -> str:
    return "apsis-complete-inspiral" if is_complete else "apsis-inspiral"


def load_inspiral(path: Path, is_csv: bool) -> StoredInspiral:
    every_column = sorted({name for names in COLUMNS.values() for name in names})
    attributes, columns = _read_csv(path) if is_csv else read_hdf5(path, every_column)
    if attributes.get("format") == "apsis-waveform":
        raise FileError(f"{path} is a waveform in CSV, which lists no modes: write it as .h5")
    if (version := attributes.get("format_version", "1")) != "1":
        raise FileError(f"{path} has format version {version}, which needs a newer Apsis")
    kind = _format("omega_r" in columns)  # the bare CSV of standard output names no format
    if missing := [name for name in COLUMNS[kind] if name not in columns]:
        raise FileError(f"{path} is not an inspiral: it lacks {', '.join(missing)}")
    return StoredInspiral(POINTS[kind](*(columns[name] for name in COLUMNS[kind])), attributes)


def _typed(key: str, text: str) -> int | float | str:
    try:
        return int(text) if key in FLAGS else float(text) if key in NUMBERS else text
    except ValueError:
        raise InputError(f"the attribute {key} must be a number, not {text!r:.60}") from None


def _save_stored(
    run: StoredInspiral,
    path: str | os.PathLike[str],
    time_unit: str | None,
    solar_masses: float | None,
) -> None:
    facts: dict[str, Any] = {
        key: _typed(key, text) for key, text in run.attributes.items() if key not in STAMPS
    }
    kind = _format(isinstance(run.points, MeanPoint))
    columns = [np.asarray(getattr(run.points, name), float) for name in COLUMNS[kind]]
    if time_unit is not None or solar_masses is not None:
        if "time_unit" not in facts:
            raise InputError("this inspiral does not say its unit of time, so it cannot be changed")
        stored = _core.time_unit(facts["time_unit"], facts.get("solar_masses"))
        if time_unit is not None:
            facts["time_unit"] = time_unit
        if solar_masses is not None:
            facts["solar_masses"] = float(solar_masses)
        factor = stored / _core.time_unit(facts["time_unit"], facts.get("solar_masses"))
        columns[0] = columns[0] * factor
        if "end_time" in facts:
            facts["end_time"] *= factor
    _core.write_sheet(path, kind, list(facts.items()), columns)


def save_inspiral(
    run: Inspiral | CompleteInspiral | StoredInspiral,
    path: str | os.PathLike[str],
    time_unit: str | None,
    solar_masses: float | None,
) -> None:
    """With no `time_unit`, a run is written in M and a stored inspiral in the unit that it has."""
    unit = "M" if time_unit is None else time_unit
    if isinstance(run, StoredInspiral):
        _save_stored(run, path, time_unit, solar_masses)
    elif isinstance(run, CompleteInspiral):
        _core.write_complete_inspiral(path, run, unit, solar_masses)
    else:
        _core.write_inspiral(path, run, unit, solar_masses)
