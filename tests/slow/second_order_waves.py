"""Validates the second-order amplitudes, and prints the tables of docs/second-order-waves.md.

It needs the Python package. Each run is kept in --work, so a stopped validation resumes. The exit
code is 1 if a check fails.
"""

import random

import numpy as np
from second_order import POST_NEWTONIAN, frequencies, jacobian, root
from validate import main, orbit

import apsis

FLUXES = ("energy", "angular_momentum")

# From a separate program for the same method, unpublished. By r and (l, m): F2/F1 and its error.
PROTOTYPE = {
    7: {
        (2, 2): (-0.464323, 2e-5), (2, 1): (-3.646625, 4e-5), (3, 3): (-3.664507, 2e-4),
        (3, 2): (-4.759555, 3e-4), (3, 1): (-4.223945, 3e-4),
    },
    10: {
        (2, 2): (-0.489587, 2e-5), (2, 1): (-3.831399, 3e-5), (3, 3): (-3.764349, 4e-5),
        (3, 2): (-5.016236, 6e-5), (3, 1): (-4.329755, 3e-5), (4, 4): (-4.969165, 5e-5),
        (4, 3): (-6.233051, 3e-5), (4, 2): (-5.541590, 7e-5), (4, 1): (-6.711115, 7e-5),
        (5, 5): (-6.169574, 2e-4), (5, 4): (-7.451587, 4e-4), (5, 3): (-6.743674, 2e-5),
        (5, 2): (-7.890581, 2e-4), (6, 6): (-7.375612, 1e-3), (6, 5): (-8.671090, 2e-3),
        (6, 4): (-7.947205, 5e-4), (6, 3): (-9.102219, 9e-4), (7, 7): (-8.586269, 4e-3),
        (7, 6): (-9.891114, 6e-3), (7, 5): (-9.153425, 2e-3), (7, 4): (-10.320622, 3e-3),
    },
    20: {
        (2, 2): (-0.601401, 2e-5), (2, 1): (-3.922804, 2e-5), (3, 3): (-3.914251, 2e-5),
        (3, 2): (-5.203501, 2e-5), (3, 1): (-4.191233, 2e-5),
    },
}  # fmt: skip

# From the data of Wardell et al., Phys. Rev. Lett. 130, 241402 (2023), in the package WaSABI.
# By (l, m): F2/F1 and Im(h2/h1) at r = 10, and the same at r = 20, in the symmetric mass ratio.
PUBLISHED = {
    (2, 2): (0.185243, -0.254946, 0.117426, -0.092079),
    (2, 1): (-3.986246, -0.105590, -3.954404, -0.042399),
    (3, 3): (-3.729842, -0.382154, -3.824351, -0.137731),
    (3, 2): (-5.799127, -0.075418, -5.858569, -0.037676),
    (3, 1): (-4.214657, 0.071480, -4.085096, -0.014118),
    (4, 4): (-5.579020, -0.354585, -5.727046, -0.130617),
    (4, 3): (-7.662843, -0.092411, -7.776748, -0.046798),
    (4, 2): (-6.077786, -0.017961, -6.000066, -0.029051),
    (4, 1): (-7.846534, 1.796073, -7.863851, 0.550374),
    (5, 5): (-7.428941, -0.370727, -7.635188, -0.138142),
    (5, 4): (-9.535702, -0.115874, -9.697766, -0.057620),
    (5, 3): (-7.930622, -0.055279, -7.908818, -0.040926),
    (5, 2): (-9.701062, 0.599255, -9.797787, 0.174811),
}
PUBLISHED_TOTALS = {10: -2.1835800e-5, 20: -2.7868045e-7}

# The limit of r^(5/2) times Im(h2/h1), less m/2 times that of (2, 2), from the terms in nu x^(5/2)
# of the post-Newtonian modes. Their coefficients are in M. Boyle's package PostNewtonian.
PHASE_LIMITS = {(2, 1): 0.443, (3, 1): 11.693, (3, 3): 3.592}


def waves(runner, p, e, lmax, tolerance=1e-3):
    """The run, and its modes by (l, m, k)."""
    run = runner.run("second-order", p, e, tolerance, "--amplitudes", str(lmax))
    return run, {(mode["l"], mode["m"], mode["k"]): mode for mode in run["amplitudes"]}


def first_order(p, e, keys):
    """Of those modes: omega, A1 up to a real factor, and the fluxes of E and L at infinity."""
    modes = apsis.flux(p, e, tolerance=1e-12, keep_modes=True).amplitudes
    places = {key: n for n, key in enumerate(zip(modes.l, modes.m, modes.k, strict=True))}
    rows = [places.get(key, 0) for key in keys]
    found = np.array([key in places for key in keys])
    omega, strain = modes.omega[rows], (modes.infinity[rows] @ np.eye(10)[[6, 9]].T) @ [1, 1j]
    l, m, _ = np.transpose(list(keys))
    energy = found * abs(omega * strain) ** 2 / (32 * np.pi * (l - 1) * l * (l + 1) * (l + 2))
    omega = np.where(found, omega, 1)
    return omega, np.where(found, strain, 1), np.array([energy, m / omega * energy])


def second_order(modes):
    """F2 of E and of L, by mode."""
    names = "m", "omega", "flux", "flux_ratio", "angular_momentum_flux_ratio"
    m, omega, flux, *ratios = np.array([[x[name] for x in modes.values()] for name in names])
    return np.array([flux, m / omega * flux]) * ratios


def in_symmetric_ratio(p, e, modes, step=2e-5):
    """F1, F2 and Im(h2/h1) by mode, in the total mass and the symmetric mass ratio."""
    dp, de = np.linalg.solve(jacobian(p, e), [step, step]) if e else (-2 / 3 * p * step, 0)
    down, here, up = (first_order(p + n * dp, e + n * de, modes) for n in (-1, 0, 1))
    flux = second_order(modes) + [[4], [3]] * here[2] - (up[2] - down[2]) / (2 * step)
    ratio = [complex(*x["second_order"]) / complex(*x["first_order"]) for x in modes.values()]
    return here[2], flux, np.imag(ratio) - np.angle(up[1] / down[1]) / (2 * step)


def over_all_l(modes, values):
    """The sum with a geometric tail, and that tail."""
    l = np.array([key[0] for key in modes])
    before, last = (values[..., l == l.max() - n].sum(axis=-1) for n in (1, 0))
    tail = last * last / (before - last)
    return values.sum(axis=-1) + tail, tail


def summed_error(run):
    sums = [run["amplitude_summary"][name] for name in FLUXES]
    return np.array([x["second_order_error"] / x["first_order"] for x in sums])


def prototype(runner):
    """Against a separate program

    F2/F1 of single modes on circular orbits.
    """
    yield "r", "l", "Our error", "Difference", "Its error", "Beyond both errors"
    for r, rows in PROTOTYPE.items():
        lmax = max(rows)[0]
        _, modes = waves(runner, r, 0, lmax)
        for l in range(2, lmax + 1):
            ms = [m for m in range(l + 1) if (l, m) in rows]
            theirs, their_error = np.transpose([rows[l, m] for m in ms])
            gaps = abs([modes[l, m, 0]["flux_ratio"] for m in ms] - theirs)
            errors = np.array([modes[l, m, 0]["flux_ratio_error"] for m in ms])
            distances = dict(zip(ms, gaps / (errors + their_error), strict=True))
            beyond = ", ".join(f"m = {m} by {x:.1f}" for m, x in distances.items() if x > 1)
            yield r, l, errors.max(), gaps.max(), their_error.max(), beyond, not beyond


def published_modes(runner):
    """Beside the published modes

    F2/F1 in the symmetric mass ratio, and the difference of Im(h2/h1) once that of (2, 2) has fixed
    the origin of the phase. The published values state no error.
    """
    yield "(l, m)", *(x for r in (10, 20) for x in (f"r = {r}", "Published", "Phase"))
    ours = []
    for r, lmax in [(10, 7), (20, 5)]:
        _, modes = waves(runner, r, 0, lmax)
        first, second, phase = in_symmetric_ratio(r, 0, modes)
        ours.append(dict(zip(modes, zip(second[0] / first[0], phase, strict=True), strict=True)))
    for (l, m), theirs in PUBLISHED.items():
        cells, passed = [], True
        for n, table in enumerate(ours):
            ratio, phase = table[l, m, 0]
            origin = table[2, 2, 0][1] - PUBLISHED[2, 2][2 * n + 1]
            turn = phase - theirs[2 * n + 1] - m / 2 * origin
            cells += [f"{ratio:.5f}", f"{theirs[2 * n]:.5f}", f"{turn:.4f}"]
            passed &= abs(ratio - theirs[2 * n]) < 0.01 * abs(ratio)
        yield f"({l}, {m})", *cells, passed


def published_totals(runner):
    """Against the published total

    F2 of the energy in the symmetric mass ratio, with a geometric tail in l. It must agree to 0.3%.
    """
    yield "r", "Last l", "Ours", "Of which the tail", "Published", "Difference"
    for r, lmax in [(10, 7), (20, 5)]:
        _, modes = waves(runner, r, 0, lmax)
        total, tail = over_all_l(modes, in_symmetric_ratio(r, 0, modes)[1][0])
        gap = abs(total / PUBLISHED_TOTALS[r] - 1)
        values = f"{total:.5e}", tail, f"{PUBLISHED_TOTALS[r]:.5e}", f"{gap:.2%}"
        yield r, lmax, *values, gap < 3e-3


def phases(runner):
    """Phases against post-Newtonian theory

    r^(5/2) times Im(h2/h1), less m/2 times that of (2, 2). The fit is a + b/r + c/r^(3/2).
    """
    radii = np.array([100, 200, 400])
    yield "(l, m)", *(f"r = {r}" for r in radii), "Fitted limit", "Theory"
    tables = []
    for r in radii:
        _, modes = waves(runner, r, 0, 3, 1e-5)
        tables.append(dict(zip(modes, in_symmetric_ratio(r, 0, modes, 1e-3)[2], strict=True)))
    for (l, m), theirs in PHASE_LIMITS.items():
        ours = radii**2.5 * [table[l, m, 0] - m / 2 * table[2, 2, 0] for table in tables]
        limit = np.linalg.solve(np.power.outer(radii, [0, -1, -1.5]), ours)[0]
        yield (
            f"({l}, {m})",
            *(f"{x:.3f}" for x in (*ours, limit, theirs)),
            abs(limit - theirs) < 0.05,
        )


def post_newtonian(runner):
    """Against post-Newtonian theory

    F2/F1 at infinity in the symmetric mass ratio, at fixed frequencies. The sums go to l = 4, and
    our error includes half of their geometric tail.
    """
    yield "(p, e)", "E", "L", "Our error", "Difference", "Its error"
    for p, e in [(100, 0.3), (200, 0.3), (100, 0.5), (200, 0.5)]:
        theirs, their_error = POST_NEWTONIAN[p, e]
        run, modes = waves(runner, p, e, 4)
        (first, _), (second, tail) = (
            over_all_l(modes, x) for x in in_symmetric_ratio(p, e, modes)[:2]
        )
        ours, error = second / first, summed_error(run) + abs(tail / first) / 2
        gaps = abs(ours - theirs)
        cells = *(f"{x:.6f}" for x in ours), error.max(), gaps.max(), max(their_error)
        yield orbit(p, e), *cells, run["converged"] and (gaps <= error + their_error).all()


def in_flight(p, e, modes, step=1e-4):
    """E and L on their way out, by mode: each flux times its delay, d(arg A1)/d omega."""
    down, here, up = (first_order(p * (1 + n * step), e, modes) for n in (-1, 0, 1))
    turn = np.angle((up[1] / down[1]) ** 2) / 2  # an amplitude may change its sign
    return here[2] * turn / np.where(up[0] == down[0], np.inf, up[0] - down[0])


def drift(p, e, losses, step=1e-5):
    """dp/dt and de/dt, over eps."""

    def change(dp, de):
        up, down = (apsis.constants(p + n * dp, e + n * de) for n in (1, -1))
        return [(getattr(up, name) - getattr(down, name)) / (2 * step) for name in FLUXES]

    if e == 0:
        return np.array([-losses[0] / change(step, 0)[0], 0])
    return np.linalg.solve(np.transpose([change(step, 0), change(0, step)]), -losses)


def balance(runner):
    """Against the losses

    F2/F1 at fixed frequencies. The losses include the horizon, whose share of F1 is given. They
    must agree with the sum to ten times that share, since its own F2/F1 is not known.
    """
    yield "(p, e)", "", "At infinity", "In flight", "Sum", "Loss", "Difference", "Horizon"
    for p, e, lmax in [(10, 0, 7), (10, 0.3, 7), (20, 0.3, 5)]:
        run, modes = waves(runner, p, e, lmax)
        first, second = (
            np.array([run[part][name] for name in FLUXES])
            for part in ("first_order", "second_order")
        )
        rate = drift(p, e, first)
        time = 1e-3 / abs(rate[0])
        later, earlier = (in_flight(*([p, e] + n * time * rate), modes) for n in (1, -1))
        flux = apsis.flux(p, e).flux
        outward = np.array([getattr(flux, f"{name}_infinity") for name in FLUXES])
        arriving = over_all_l(modes, second_order(modes))[0] / outward
        flying = (later - earlier).sum(axis=1) / (2 * time * outward)
        for n, name in enumerate("EL"):
            total, loss, share = arriving[n] + flying[n], second[n] / first[n], 1 - outward / first
            values = (f"{x:.5f}" for x in (arriving[n], flying[n], total, loss))
            gap = abs(total - loss)
            yield orbit(p, e), name, *values, gap, share[n], gap < 10 * share[n]


def reach(runner):
    """Reach

    Each run must meet its tolerance, and pass its checks. The CPU time includes the losses.
    """
    resonant = root(lambda p: np.dot(frequencies(p, 0.2), [2, -1]), 7.5, 9)
    yield "(p, e)", "Last l", "Tolerance", "Modes", "Pure gauge", "Its error", "CPU s"
    for p, e, lmax, tolerance in [
        (10, 0.3, 5, 1e-3), (10, 0, 12, 1e-3), (10, 0, 5, 1e-6), (6.05, 0, 3, 1e-3),
        (1000, 0, 3, 1e-3), (6.502, 1e-3, 2, 1e-3), (resonant, 0.2, 2, 1e-3), (12, 0.7, 2, 1e-2),
    ]:  # fmt: skip
        run, modes = waves(runner, p, e, lmax, tolerance)
        gauge = (run["amplitude_summary"][name] for name in ("pure_gauge", "pure_gauge_error"))
        cells = lmax, tolerance, len(modes), *gauge, f"{run['seconds']:.0f}"
        yield orbit(p, e), *cells, run["converged"]


def random_orbits(_runner):
    """Loose runs against tight ones

    Seeded random orbits at 3e-2 and at 3e-4, for l <= 3. The figures are the largest distance
    between the two over the loose run's error.
    """
    generator = random.Random(2027)
    yield "(p, e)", "Modes", "A2", "F2/F1"
    for _ in range(5):
        e = round(generator.uniform(0.01, 0.35), 3)
        p = round(6 + 2 * e + 0.5 * 100 ** generator.random(), 3)
        loose, tight = (
            apsis.second_order_amplitudes(p, e, 3, tolerance=tolerance).modes
            for tolerance in (3e-2, 3e-4)
        )
        places = {key: n for n, key in enumerate(zip(tight.l, tight.m, tight.k, strict=True))}
        rows = [places[key] for key in zip(loose.l, loose.m, loose.k, strict=True)]
        worst = [
            max(abs(getattr(loose, x) - getattr(tight, x)[rows]) / getattr(loose, f"{x}_error"))
            for x in ("second_order", "flux_ratio")
        ]
        yield orbit(p, e), len(rows), *(f"{x:.2f}" for x in worst), max(worst) < 1


if __name__ == "__main__":
    main(
        "# Second-order waves", prototype, published_modes, published_totals, phases,
        post_newtonian, balance, reach, random_orbits,
    )  # fmt: skip
