"""The averaged dissipative self-force at second order."""

from apsis import _core
from apsis._checks import reported
from apsis.results import Orbit, SecondOrderAmplitudes, SecondOrderResult

DEFAULT_TOLERANCE = _core.default_second_order_tolerance()


def second_order(
    p: float, e: float, *, tolerance: float = DEFAULT_TOLERANCE, amplitudes: int | None = None
) -> SecondOrderResult:
    """The losses of energy, angular momentum and radial action through second order.

    tolerance: of each F2 at fixed actions, relative to its F1. Every cut follows from it.
    amplitudes: also give the waves at infinity up to this l, as `second_order_amplitudes` does.

    This takes seconds to minutes on one core; `apsis second-order` shares it among ranks.
    """
    return reported(_core.second_order(Orbit(p, e), tolerance, amplitudes))


def second_order_amplitudes(
    p: float, e: float, lmax: int, *, tolerance: float = DEFAULT_TOLERANCE
) -> SecondOrderAmplitudes:
    """The amplitude and flux of each wave at infinity up to l = lmax, without the losses.

    tolerance: of each F2 and each omega A2, relative to the largest flux and amplitude of its l.
    """
    return reported(_core.second_order_amplitudes(Orbit(p, e), tolerance, lmax))
