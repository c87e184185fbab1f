"""Times the second-order losses in yardsticks, and on two ranks, for docs/second-order.md.

    pip install pybhpt h5py
    python tests/benchmark/second_order.py

The exit code is 1 if a target is missed, or if two ranks change a bit of the result.
"""

import argparse
import shlex
import sys
import time

from timing import run, yardstick

LEAST_SPEED_UP = 1.7
MOST_MEGABYTES = 2000
REPEATS = 3  # the quickest counts


def timed(*command):
    start = time.perf_counter()
    usage = run(*command)
    return time.perf_counter() - start, usage


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--program", default="build/apsis")
    parser.add_argument("--launcher", default="mpirun -n 2")
    options = parser.parse_args()

    unit = yardstick(options.program)
    print("| Orbit | CPU s | Yardsticks | Target | MB | Speed-up on two ranks |")
    print("|---" * 6 + "|")
    missed = False
    for e, target in [(0.3, 2), (0.7, 30)]:
        job = options.program, "second-order", "--p", 10, "--e", e, "--tolerance", 1e-3, "--json"
        # The two alternate, so that a slow spell of the machine cannot fall on one of them alone.
        pairs = [(timed(*job), timed(*shlex.split(options.launcher), *job)) for _ in range(REPEATS)]
        (wall, alone), (shared_wall, shared) = (min(runs) for runs in zip(*pairs, strict=True))
        if shared.stdout != alone.stdout:
            sys.exit(f"two ranks change the result at (10, {e})")
        ratio, speed_up = alone.seconds / unit, wall / shared_wall
        print(
            f"| (10, {e}) | {alone.seconds:.1f} | {ratio:.2f} | {target} | {alone.megabytes:.0f} "
            f"| {speed_up:.2f} |",
            flush=True,
        )
        missed |= ratio > target or alone.megabytes > MOST_MEGABYTES or speed_up < LEAST_SPEED_UP
    sys.exit(1 if missed else 0)


if __name__ == "__main__":
    main()
