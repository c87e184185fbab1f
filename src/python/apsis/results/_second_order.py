"""The losses and the waves at second order."""

from dataclasses import dataclass, field
from typing import Generic

import numpy as np
from numpy.typing import NDArray

from apsis.results._common import Array, Orbit, T


@dataclass(frozen=True)
class Losses(Generic[T]):
    """Rates of loss through both boundaries together, positive when carried away."""

    energy: T
    angular_momentum: T
    radial_action: T


@dataclass(frozen=True)
class FrequencyShifts(Generic[T]):
    """At fixed actions the frequencies are Omega + eps dOmega; these are the dOmega."""

    radial: T
    azimuthal: T


@dataclass(frozen=True)
class SecondOrderParts:
    """The terms whose sum is F2 at fixed frequencies."""

    bulk: Losses[float]
    redshift: Losses[float]
    displacement: Losses[float]


@dataclass(frozen=True)
class SecondOrderChecks:
    """Identities that the method does not impose. Each is a violation, relative to F1."""

    pure_gauge: float
    flux_balance: float
    continuity: float


@dataclass(frozen=True, eq=False)
class SecondOrderAmplitude:
    """The waves at infinity, with one entry for each (l, m, k), which stands for (l, -m, -k) too.

    h+ - i hx = (mu/D) sum (A1 + eps A2) (-2)Y_lm exp(-i (m q_phi + k q_r)), at fixed frequencies.
    `first_order` is A1, and `second_order` is A2, the sum of the three shares that follow it.
    `flux` is F1 of the energy, and `flux_ratio` is F2 / F1, likewise with its shares.
    """

    l: NDArray[np.intc]
    m: NDArray[np.intc]
    k: NDArray[np.intc]
    omega: Array
    first_order: NDArray[np.complex128]
    second_order: NDArray[np.complex128]
    quadratic: NDArray[np.complex128]
    particle: NDArray[np.complex128]
    slow: NDArray[np.complex128]
    second_order_error: Array
    flux: Array
    flux_ratio: Array
    flux_ratio_quadratic: Array
    flux_ratio_particle: Array
    flux_ratio_slow: Array
    flux_ratio_error: Array
    angular_momentum_flux_ratio: Array


@dataclass(frozen=True)
class SecondOrderFlux:
    """A flux at infinity, eps^2 (F1 + eps F2) at fixed frequencies, summed over the modes."""

    first_order: float
    second_order: float
    second_order_error: float


@dataclass(frozen=True, eq=False)
class SecondOrderAmplitudes:
    """The waves up to l = lmax through second order.

    `pure_gauge` is what a change of the test field's gauge adds to an amplitude, over its terms.
    """

    orbit: Orbit
    tolerance: float
    converged: bool
    notes: list[str]
    lmax: int
    field_lmax: int
    pure_gauge: float
    pure_gauge_error: float
    energy: SecondOrderFlux
    angular_momentum: SecondOrderFlux
    modes: SecondOrderAmplitude = field(repr=False)


@dataclass(frozen=True, eq=False)
class SecondOrderResult:
    """In a distant observer's time, each quantity is lost at the rate eps^2 (F1 + eps F2).

    `second_order` is F2 at fixed frequencies. `by_l` has the terms of the bulk's sum over l, and
    `by_test_l` what each l of the test field adds to F2 at fixed actions.
    """

    orbit: Orbit
    tolerance: float
    converged: bool
    notes: list[str]
    lmax: int
    test_lmax: int
    modes: int
    first_order: Losses[float]
    first_order_error: Losses[float]
    second_order: Losses[float]
    second_order_error: Losses[float]
    second_order_at_fixed_actions: Losses[float]
    second_order_at_fixed_actions_error: Losses[float]
    frequency_shift: FrequencyShifts[float]
    frequency_shift_error: FrequencyShifts[float]
    parts: SecondOrderParts = field(repr=False)
    by_l: Losses[Array] = field(repr=False)
    by_test_l: Losses[Array] = field(repr=False)
    checks: SecondOrderChecks
    amplitudes: SecondOrderAmplitudes | None = None
