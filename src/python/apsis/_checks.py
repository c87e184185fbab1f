"""What every call does to its arguments and its result."""

import warnings
from typing import Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from apsis._core import InputError
from apsis.results import Array


class _Judged(Protocol):
    @property
    def converged(self) -> bool: ...


Result = TypeVar("Result", bound=_Judged)


class ToleranceWarning(UserWarning):
    """A result misses its tolerance. Its error estimates still hold."""


def reported(result: Result) -> Result:
    if not result.converged:
        message = "; ".join(["the result misses its tolerance", *getattr(result, "notes", [])])
        warnings.warn(message, ToleranceWarning, stacklevel=3)
    return result


def broadcast(*arguments: ArrayLike) -> tuple[Array, ...]:
    return tuple(np.broadcast_arrays(*(np.asarray(values, float) for values in arguments)))


def vector(name: str, values: ArrayLike) -> Array:
    array = np.atleast_1d(np.asarray(values, float))
    if array.ndim != 1 or array.size == 0:
        raise InputError(f"{name} has shape {array.shape}, but needs one axis and some values")
    return array


def integers(name: str, values: ArrayLike | None) -> NDArray[np.intc]:
    """None gives an empty list."""
    array = np.empty(0) if values is None else vector(name, values)
    if not np.all((array == np.round(array)) & (np.abs(array) < 2**31)):
        raise InputError(f"{name} must be whole numbers, not {values!r:.60}")
    return array.astype(np.intc)
