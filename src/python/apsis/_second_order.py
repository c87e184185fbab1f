"""The averaged dissipative self-force at second order."""

from apsis import _core
from apsis._checks import reported
from apsis.results import Orbit, SecondOrderResult

DEFAULT_TOLERANCE = _core.default_second_order_tolerance()


def second_order(p: float, e: float, *, tolerance: float = DEFAULT_TOLERANCE) -> SecondOrderResult:
    """The losses of energy, angular momentum and radial action through second order.

    tolerance: of each F2 at fixed actions, relative to its F1. Every cut follows from it.

    This takes seconds to minutes on one core; `apsis second-order` shares it among ranks.
    """
    return reported(_core.second_order(Orbit(p, e), tolerance))
