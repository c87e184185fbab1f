"""What a second-order field must obey, written out anew from first-order modes."""

import numpy as np

import apsis


def lorenz_terms(l, r, fields, slope, rate):
    """The Lorenz conditions of Barack and Sago, in two terms each, on a hyperboloidal slice."""
    f = 1 - 2 / r
    h, dt = np.r_[0, fields], np.r_[0, rate]
    dx = f * np.r_[0, slope] - (1 - 8 / r**2) * dt
    terms = [
        [dx[2] - dt[1] - f * dt[3], h[2] - h[4]],
        [dx[1] - dt[2] - f * dx[3], h[1] - h[5] - f * h[3] - 2 * f * h[6]],
        [dx[5] - dt[4], (2 * h[5] + l * (l + 1) * h[6] - h[7]) * (l > 0)],
        [dx[9] - dt[8], 2 * h[9] - h[10]],
    ]
    return np.array(terms) * [1, f / r]


def first_order(result, mode, shift=(0, 0)):
    """The same mode of h1, on the orbit whose p and e are shifted."""
    orbit = np.add(tuple(result.orbit), shift)
    options = {"k": mode.k, "hyperboloidal": True, "puncture_order": 0, "tolerance": 1e-8}
    return apsis.field(*orbit, mode.l, mode.m, result.request.radii, **options)


def along(direction, function):
    """The derivative of function(shift) as p and e move in that direction."""
    step = 2e-3 / np.linalg.norm(np.multiply(direction, [1, 30]))
    values = [function(n * step * np.array(direction)) for n in [-2, -1, 1, 2]]
    return np.tensordot([1, -8, 8, -1], values, 1) / (12 * step)


def gauge_misses(result, mode):
    """By radius, Z(0)[h2] + Z(1)[h1] over the smaller of the two."""
    drift = (result.dp_dt, result.de_dt)
    rates = along(drift, lambda shift: first_order(result, mode, shift).retarded.value)
    misses = []
    for r, u, du, rate in zip(
        result.request.radii, mode.value, mode.derivative, rates, strict=True
    ):
        fast = lorenz_terms(mode.l, r, u, du, -1j * mode.omega * u).sum(axis=1)
        slow = lorenz_terms(mode.l, r, 0 * u, 0 * u, rate).sum(axis=1)
        misses.append(np.abs(fast + slow).max() / min(np.abs(fast).max(), np.abs(slow).max()))
    return np.array(misses)


def flux_ratio(result, mode, alpha):
    """F2 / F1 of the mode's flux at infinity, from the radii beyond 1000, at a distant observer's
    frequencies. His time is (1 + eps alpha) t."""
    far = result.request.radii > 1000
    r = result.request.radii[far]
    spin_2, spin_1 = (6, 3) if (mode.l + mode.m) % 2 == 0 else (9, 7)

    def tidal(h, omega):
        """The trace-free part of R_tAtB, in which the waves of pure gauge cancel."""
        h, lam = h[far].T, (mode.l - 1) * (mode.l + 2)
        scalar = lam * (lam + 2) * (h[0] + h[5]) / (2 * (omega * r) ** 2)
        return h[spin_2] - 1j * lam * h[spin_1] / (omega * r) - scalar

    def wave(shift=(0, 0)):
        field = first_order(result, mode, shift)
        return tidal(field.retarded.value, field.omega)

    def frequencies(shift):
        orbit = apsis.constants(*np.add(tuple(result.orbit), shift))
        return np.log([orbit.azimuthal_frequency, orbit.radial_frequency])

    # The direction in which every frequency grows alike.
    if result.orbit.e == 0:
        faster = [1 / along([1, 0], frequencies)[0], 0]
    else:
        faster = np.linalg.solve(np.transpose([along(x, frequencies) for x in np.eye(2)]), [1, 1])
    change = along([result.dp_dt, result.de_dt], wave)
    second = tidal(mode.value, mode.omega) + 1j * change / mode.omega + alpha * along(faster, wave)
    ratios = 2 * (second / wave()).real
    return np.polyfit(r[0] / r, ratios, len(r) - 1)[-1]
