"""The gravitational self-force on eccentric Schwarzschild orbits, and the inspirals it drives.

Units are G = c = M = 1. `apsis.results` describes what the calls return, and `apsis.plot` draws it.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from apsis import few, noise, waves
from apsis._checks import ToleranceWarning
from apsis._complete import MeanMotion, complete_inspiral, mean_rates, p_for_duration
from apsis._core import FileError, InputError, OrbitState
from apsis._core import version as _version
from apsis._files import load, save
from apsis._inspiral import ForceModel, TwoTimescale, adiabatic_rates, inspiral, time_unit
from apsis._second_order import second_order, second_order_amplitudes
from apsis._solver import constants, field, flux, force
from apsis._sources import second_order_field, second_order_sources
from apsis._table import Table
from apsis._waveform import waveform
from apsis._whole_field import whole_field
from apsis.noise import mismatch, snr
from apsis.results import (
    CompleteInspiral,
    FieldResult,
    FluxResult,
    ForceResult,
    Inspiral,
    Orbit,
    SecondOrderAmplitudes,
    SecondOrderFieldResult,
    SecondOrderResult,
    SourceResult,
    WholeFieldResult,
)
from apsis.waves import Spectrum, Waveform

if TYPE_CHECKING:
    from apsis import plot as plot
else:

    def __getattr__(name: str) -> object:
        if name == "plot":  # Matplotlib is slow to import, so it waits until it is wanted
            return import_module("apsis.plot")
        raise AttributeError(f"module 'apsis' has no attribute {name!r}")


__version__ = _version()
__all__ = [
    "CompleteInspiral",
    "FieldResult",
    "FileError",
    "FluxResult",
    "ForceModel",
    "ForceResult",
    "InputError",
    "Inspiral",
    "MeanMotion",
    "Orbit",
    "OrbitState",
    "SecondOrderAmplitudes",
    "SecondOrderFieldResult",
    "SecondOrderResult",
    "SourceResult",
    "Spectrum",
    "Table",
    "ToleranceWarning",
    "TwoTimescale",
    "Waveform",
    "WholeFieldResult",
    "adiabatic_rates",
    "complete_inspiral",
    "constants",
    "few",
    "field",
    "flux",
    "force",
    "inspiral",
    "load",
    "mean_rates",
    "mismatch",
    "noise",
    "p_for_duration",
    "save",
    "second_order",
    "second_order_amplitudes",
    "second_order_field",
    "second_order_sources",
    "snr",
    "time_unit",
    "waveform",
    "waves",
    "whole_field",
]
