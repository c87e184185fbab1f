"""Waveforms from the shipped tables against geodesics solved on the spot.

    PYTHONPATH=build/python python tests/slow/waveform_accuracy.py [ORBITS]

The orbits are seeded random ones, and one beside each corner of the domain. A mass ratio of 1e-15
keeps the inspiral on its geodesic. The exit code is 1 if a reported error fails to cover the true
one or exceeds the default tolerance, or if a mismatch exceeds 1e-6.
"""

import sys
import warnings
from itertools import product

import numpy as np

import apsis


def strain(wave):
    return wave.h_plus - 1j * wave.h_cross


def main(count: int = 16) -> int:
    warnings.simplefilter("ignore", apsis.ToleranceWarning)
    domain = apsis.Table().domain
    random = np.random.default_rng(12)
    shares = [*product([0.002, 0.998], repeat=2), *random.uniform(size=(count, 2))]
    passed = True
    print("     p      e  theta  tolerance  pairs  true error  reported  mismatch")
    for of_gap, of_e in shares:
        e = domain.smallest_e + of_e * (domain.largest_e - domain.smallest_e)
        p = 6 + 2 * e + domain.smallest_gap * (domain.largest_gap / domain.smallest_gap) ** of_gap
        view = {"theta": np.arccos(random.uniform(-1, 1)), "phi": random.uniform(0, 2 * np.pi)}
        times = np.linspace(0, 3 * apsis.constants(p, e).radial_period, 3000)
        exact = strain(apsis.waveform(p, e, 0, times=times, tolerance=1e-5, **view))
        for tolerance in [1e-4, 1e-6]:  # the default, and all that the table has
            found = apsis.waveform(p, e, 1e-15, times=times, tolerance=tolerance, **view)
            error = np.abs(strain(found) - exact).max() / np.abs(exact).max()
            mismatch = apsis.mismatch(strain(found), exact, np.ones_like, dt=1)
            passed = passed and error <= found.error < 1e-4 and mismatch < 1e-6
            print(
                f"{p:6.3f}  {e:5.3f}  {view['theta']:5.2f}  {tolerance:9.0e}  {len(found.modes):5}"
                f"  {error:10.1e}  {found.error:8.1e}  {mismatch:8.1e}",
                flush=True,
            )
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
