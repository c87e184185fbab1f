"""The sizes of what the complete inspiral leaves out, as docs/inspiral.md gives them.

    PYTHONPATH=build/python python tests/slow/left_out.py

Each dephasing is that of q_phi at a fixed time, just before the end.
"""

import numpy as np

import apsis

TABLE = apsis.Table()
EPS = 1e-5


def hole_mass_dephasing(start, times):
    """The actions are adiabatic invariants: in units of the hole's mass they fall as it grows."""

    def geodesic(p, e):
        found = apsis.constants(p, e)
        return np.array([found.energy, found.angular_momentum])

    def rates(state, growth):
        p, e, gained, _ = state
        mass, here, drift = 1 + gained, apsis.constants(p, e), TABLE.rates(p, e)
        swelling = growth * EPS**2 * TABLE.fluxes(p, e).energy_horizon.value / mass**2
        slopes = [
            (geodesic(p + a, e + b) - geodesic(p - a, e - b)) / 2e-5 for a, b in 1e-5 * np.eye(2)
        ]
        # Omega_A J_A = E - 1 / U0
        lost = swelling / mass * np.array([here.energy - 1 / here.redshift, here.angular_momentum])
        orbit = EPS / mass**2 * np.array([drift.p.value, drift.e.value])
        orbit -= np.linalg.solve(np.transpose(slopes), lost)
        return np.array([*orbit, swelling, here.azimuthal_frequency / mass])

    def phase(growth):
        state = np.array([*start, 0, 0], float)
        for step in np.diff(times):  # Runge and Kutta's fourth order
            k = [rates(state, growth)]
            for part in [0.5, 0.5, 1]:
                k.append(rates(state + part * step * k[-1], growth))
            state += step / 6 * np.dot([1, 2, 2, 1], k)
        return state[3]

    return phase(growth=1) - phase(growth=0)


def integral(values, times):
    return np.concatenate([[0], np.cumsum(np.diff(times) * (values[1:] + values[:-1]) / 2)])


def sizes(start):
    motion = apsis.MeanMotion(*start, EPS, terms="0pa")
    times = motion.knots(32)
    state, end = motion.at(times[:-1]), motion.at(times[-1])
    t = times[:-1]

    def dephasing(change):
        """From a relative change of the chirp."""
        return abs(integral((state.omega_phi[-1] - state.omega_phi) * change, t)[-1])

    # The leading spin-orbit term of a circular chirp is -(113/12 chi_1 + 25/4 eps chi_2) p^-1.5.
    v3 = state.p**-1.5
    spin = EPS**2 * integral(TABLE.fluxes(state.p, state.e).angular_momentum_horizon.value, t)
    # Near the separatrix the square of the gap falls steadily.
    remaining = (end.p - 6 - 2 * end.e) / (2 * (2 * end.e_rate - end.p_rate))
    return {
        "q_phi times eps": EPS * end.q_phi,
        "a spin of the hole, over chi / eps": EPS * dephasing(113 / 12 * v3),
        "a spin of the small body, over chi": EPS * dephasing(25 / 4 * v3),
        "the hole's growth in mass": abs(hole_mass_dephasing(start, t)),
        "the hole's growth in spin": dephasing(113 / 12 * v3 * spin),
        "the share of the time that is left at the end": remaining / end.t,
        "the orbits in it, times eps": EPS * remaining * end.omega_phi / (2 * np.pi),
    }


if __name__ == "__main__":
    starts = [(12, 0.01), (12, 0.5), (12, 0.7)]
    columns = [sizes(start) for start in starts]
    print(f"{'from':48}" + "".join(f"{start!s:>12}" for start in starts))
    for name in columns[0]:
        print(f"{name:48}" + "".join(f"{column[name]:12.2g}" for column in columns))
