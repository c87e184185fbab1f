"""Validates the second-order losses, and prints the tables of docs/second-order.md.

It needs the Python package. Each run is kept in --work, so a stopped validation resumes. The exit
code is 1 if a check fails.
"""

import random

import numpy as np
from validate import main, orbit, short

import apsis

LOSSES = ("energy", "angular_momentum", "radial_action")
ACTIONS = "second_order_at_fixed_actions"

# From a separate program for the same method, unpublished. By (p, e): F2/F1 of E and of L at fixed
# frequencies, the same at fixed actions, and the errors for E and L.
PROTOTYPE = {
    (7, 0): ((-1.09848, -1.09848), (-10.56655, -7.94548), (8e-4, 8e-4)),
    (10, 0): ((-0.94670, -0.94670), (-5.10011, -3.88610), (8e-4, 8e-4)),
    (20, 0): ((-0.82499, -0.82499), (-4.17108, -3.16478), (2e-4, 2e-4)),
    (30, 0): ((-0.78218, -0.78218), (-4.07877, -3.08425), (3e-4, 3e-4)),
    (10, 0.1): ((-3.15526, -1.98932), (-5.15967, -3.92467), (9e-4, 9e-4)),
    (10, 0.3): ((-2.81102, -1.92422), (-5.60817, -4.23616), (4e-3, 3e-3)),
    (100, 0.3): ((-4.38499, -2.46878), (-4.02255, -3.02485), (6e-4, 5e-4)),
}

# F2/F1 of the fluxes of E and L in the symmetric mass ratio at fixed frequencies, with errors.
# They are the 3PN fluxes of Trestini (arXiv:2511.10735) at fixed energy and angular momentum, moved
# to fixed frequencies with the redshift and flux series of Munna, Evans, Hopper and Forseth.
POST_NEWTONIAN = {
    (100, 0.1): ((0.1334821, 0.0430467), (6.5e-5, 6.4e-5)),
    (100, 0.3): ((0.1113508, 0.0364584), (9.0e-5, 8.8e-5)),
    (100, 0.5): ((0.0837686, 0.0252972), (1.4e-4, 1.4e-4)),
    (100, 0.7): ((0.0602496, 0.0121148), (2.2e-4, 2.1e-4)),
    (200, 0.1): ((0.0634087, 0.0200122), (5.6e-6, 5.6e-6)),
    (200, 0.3): ((0.0525803, 0.0167068), (7.8e-6, 7.7e-6)),
    (200, 0.5): ((0.0390154, 0.0110955), (1.2e-5, 1.2e-5)),
    (200, 0.7): ((0.0273255, 0.0044447), (1.9e-5, 1.8e-5)),
}

# Those fluxes as Trestini gives them, at fixed energy and angular momentum.
AT_FIXED_CONSTANTS = {
    (100, 0.1): ((-0.0121966, -0.0208677), (6.3e-5, 6.3e-5)),
    (100, 0.3): ((-0.0209699, -0.0263033), (8.7e-5, 8.7e-5)),
    (100, 0.5): ((-0.0337655, -0.0358388), (1.4e-4, 1.4e-4)),
    (100, 0.7): ((-0.0477774, -0.0477769), (2.1e-4, 2.1e-4)),
    (200, 0.1): ((-0.0054652, -0.0101099), (5.6e-6, 5.6e-6)),
    (200, 0.3): ((-0.0097977, -0.0127818), (7.7e-6, 7.7e-6)),
    (200, 0.5): ((-0.0160875, -0.0174614), (1.2e-5, 1.2e-5)),
    (200, 0.7): ((-0.0229347, -0.0233052), (1.8e-5, 1.8e-5)),
}

# The relative terms in the symmetric ratio of the binding energy and of L, at fixed frequencies.
# They follow by the first law from the redshift series of Munna, Evans, Hopper and Forseth.
CONSERVATIVE = {
    (100, 0.1): ((-1.08618344e-3, -1.07332019e-2), (4.6e-10, 1.4e-8)),
    (100, 0.3): ((-9.87698547e-4, -1.10072780e-2), (4.2e-10, 1.9e-8)),
    (100, 0.5): ((-7.95264452e-4, -1.15554270e-2), (3.2e-10, 3.0e-8)),
    (100, 0.7): ((-5.19066722e-4, -1.23776750e-2), (1.7e-10, 4.5e-8)),
    (200, 0.1): ((-4.74027648e-4, -5.19946308e-3), (3.0e-12, 1.9e-10)),
    (200, 0.3): ((-4.33126383e-4, -5.31803127e-3), (2.6e-12, 2.5e-10)),
    (200, 0.5): ((-3.52445875e-4, -5.55515569e-3), (1.7e-12, 3.7e-10)),
    (200, 0.7): ((-2.34473051e-4, -5.91081647e-3), (6.7e-13, 5.1e-10)),
}


def promised(p, e):
    """The tolerance at which the manual aims."""
    tolerance = 1e-5 if e <= 0.3 else 1e-4 if e <= 0.5 else 1e-3
    return tolerance if p - 6 - 2 * e > 0.5 - 1e-9 else 10 * tolerance


def ratios(run, key, count=3):
    """F2/F1 of the first few losses, and the errors."""
    names = LOSSES[: count if run["e"] else 2]
    first, first_error, second, error = (
        np.array([run[part][name] for name in names])
        for part in ("first_order", "first_order_error", key, f"{key}_error")
    )
    return second / first, (error + abs(second / first) * first_error) / abs(first)


def frequencies(p, e):
    constants = apsis.constants(p, e)
    return np.array([constants.radial_frequency, constants.azimuthal_frequency], dtype=float)


def binding(p, e):
    """The binding energy and the angular momentum."""
    constants = apsis.constants(p, e)
    return np.array([constants.energy - 1, constants.angular_momentum], dtype=float)


def jacobian(p, e, of=frequencies, step=1e-5):
    """Of the logarithms of two functions, in p and e."""
    steps = [(step * p, 0), (0, step)]
    changes = [np.log(of(p + a, e + b) / of(p - a, e - b)) for a, b in steps]
    return np.transpose(changes) / [2 * step * p, 2 * step]


def root(function, low, high):
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) * function(low) > 0 else (low, middle)
    return low


def flux_slopes(runner, p, e, of=frequencies, changes=(1, 1), step=2e-5):
    """The change of ln F1, for E and L, with these changes of the logarithms of two functions."""
    dp, de = step * np.linalg.solve(jacobian(p, e, of), changes)
    runs = [runner.run("flux", p + sign * dp, e + sign * de, 1e-11)["flux"] for sign in (1, -1)]
    up, down = ([x[f"{name}_infinity"] + x[f"{name}_horizon"] for name in LOSSES[:2]] for x in runs)
    return np.log(np.divide(up, down)) / (2 * step)


def prototype(runner):
    """Against a separate program

    F2/F1 of the energy, and the largest difference for E or L at fixed frequencies or actions.
    """
    yield "(p, e)", "Fixed frequencies", "Fixed actions", "Our error", "Difference", "Its error"
    for (p, e), (*theirs, their_error) in PROTOTYPE.items():
        run = runner.run("second-order", p, e, 1e-5)
        ours, errors = np.swapaxes([ratios(run, x, 2) for x in ("second_order", ACTIONS)], 0, 1)
        gaps = abs(ours - theirs)
        passed = (gaps <= errors + their_error).all()
        values = (f"{x:.6f}" for x in ours[:, 0])
        yield orbit(p, e), *values, errors.max(), gaps.max(), max(their_error), passed


def post_newtonian(runner):
    """Against post-Newtonian theory

    F2/F1 in the symmetric mass ratio, at fixed frequencies.
    """
    yield "(p, e)", "E", "L", "Our error", "Difference", "Its error"
    for (p, e), (theirs, their_error) in POST_NEWTONIAN.items():
        ratio, error = ratios(runner.run("second-order", p, e, promised(p, e)), "second_order", 2)
        ours = ratio + np.array([4, 3]) - flux_slopes(runner, p, e)
        gaps = abs(ours - theirs)
        passed = (gaps <= error + their_error).all()
        values = (f"{x:.6f}" for x in ours)
        yield orbit(p, e), *values, error.max(), gaps.max(), max(their_error), passed


def other_conventions(runner):
    """The same runs in other conventions

    F2/F1 at fixed E and L tests the values at fixed actions. The terms in the symmetric ratio of E
    and L, at fixed frequencies, test the frequency shifts. Each figure is the larger for E and L.
    """
    yield "(p, e)", "Fluxes: difference", "Both errors", "E and L: difference", "Both errors"
    for (p, e), (theirs, their_error) in AT_FIXED_CONSTANTS.items():
        run = runner.run("second-order", p, e, promised(p, e))
        force = runner.run("force", p, e, 1e-8)
        # At fixed actions the binding energy gains H1 = -U_gsf / (2 U0^2), and the factor 1 + nu.
        unit = -2 * apsis.constants(p, e).redshift ** 2 * binding(p, e)[0]
        gain = np.array([1 + force["redshift"] / unit, 0])
        gain_error = np.array([force["redshift_error"] / unit, 0])

        ratio, error = ratios(run, ACTIONS, 2)
        slopes = flux_slopes(runner, p, e, binding, (1, 0), 2e-6)
        gaps = abs(ratio + np.array([4, 3]) - gain[0] * slopes - theirs)
        errors = error + gain_error[0] * abs(slopes) + their_error

        shift, shift_error = (
            np.array([run[key]["radial"], run[key]["azimuthal"]]) / frequencies(p, e)
            for key in ("frequency_shift", "frequency_shift_error")
        )
        response = jacobian(p, e, binding) @ np.linalg.inv(jacobian(p, e))
        terms, term_errors = CONSERVATIVE[p, e]
        term_gaps = abs(gain - response @ (1 + shift) - terms)
        term_errors = abs(response) @ shift_error + gain_error + term_errors
        passed = (gaps <= errors).all() and (term_gaps <= term_errors).all()
        yield orbit(p, e), gaps.max(), errors.max(), term_gaps.max(), term_errors.max(), passed


def reach(runner):
    """Reach

    Each run must meet the promised tolerance, and pass its checks.
    """
    resonant = root(lambda p: np.dot(frequencies(p, 0.2), [2, -1]), 7.5, 9)
    singular = root(lambda p: np.linalg.det(jacobian(p, 0.1)), 6.25, 7)
    yield "(p, e)", "", "Tolerance", "Error", "Pure gauge", "l, l of psi", "CPU s"
    for p, e, remark in [
        (6.1, 0, ""), (6.5, 0, ""), (6.502, 1e-3, ""), (200, 1e-3, ""),
        (resonant, 0.2, "Omega_phi = 2 Omega_r"), (singular, 0.1, "the frequencies fail as labels"),
        (6.7, 0.3, ""), (7.1, 0.3, ""), (200, 0.3, ""), (7.1, 0.5, ""), (7.5, 0.5, ""),
        (200, 0.5, ""), (7.5, 0.7, ""), (7.9, 0.7, ""), (200, 0.7, ""),
    ]:  # fmt: skip
        run = runner.run("second-order", p, e, promised(p, e))
        first = np.array([run["first_order"][name] or np.inf for name in LOSSES])
        error = max([run[f"{ACTIONS}_error"][name] for name in LOSSES] / abs(first))
        cuts = f"{run['lmax']}, {run['test_lmax']}"
        cells = short(run["tolerance"]), error, run["checks"]["pure_gauge"], cuts
        yield orbit(p, e), remark, *cells, f"{run['seconds']:.0f}", run["converged"]


def random_orbits(runner):
    """Loose runs against tight ones

    Seeded random orbits at 1e-2 and at 1e-4. The distance is the largest for any F2/F1, at fixed
    actions; its ratio to the loose run's error is the largest at fixed actions or frequencies.
    """
    generator = random.Random(2027)
    yield "(p, e)", "Loose error", "Tight error", "Distance", "Over the error"
    for _ in range(10):
        e = round(generator.uniform(0.01, 0.5), 3)
        p = round(6 + 2 * e + 0.3 * 200 ** generator.random(), 3)
        runs = [runner.run("second-order", p, e, tolerance) for tolerance in (1e-2, 1e-4)]
        worst = 0
        for key in ("second_order", ACTIONS):
            first, loose, tight, error, tight_error = (
                np.array([runs[n][part][name] for name in LOSSES])
                for n, part in [
                    (1, "first_order"), (0, key), (1, key), (0, f"{key}_error"), (1, f"{key}_error")
                ]
            )  # fmt: skip
            worst = max(worst, *(abs(loose - tight) / error))
        cells = (max(abs(x / first)) for x in (error, tight_error, loose - tight))
        yield orbit(p, e), *cells, f"{worst:.2f}", worst < 1


if __name__ == "__main__":
    main("# Second order", prototype, post_newtonian, other_conventions, reach, random_orbits)
