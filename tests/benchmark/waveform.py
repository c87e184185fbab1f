"""The whole of apsis.waveform against the summation alone of FastEMRIWaveforms, on one core.

    pip install fastemriwaveforms
    PYTHONPATH=build/python python tests/benchmark/waveform.py

Both sum the same 100 pairs of modes, for one year at dt = 10 s. FEW gets its trajectory and
amplitudes from our plug-ins, and needs no data file. Times are CPU time. The exit code is 1 if a
target is missed.
"""

import os
import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", FEW_FILE_ALLOW_DOWNLOAD="no")

import numpy as np

import apsis
from apsis.few import YEAR

MASSES = (1e6, 10.0)
VIEW = {"theta": 1.0, "phi": 0.4}
TARGETS = {"time": 30, "frequency": 10}


def seconds(work: Callable[[], Any], repeats: int = 1, clock: Any = time.process_time) -> float:
    """The median."""
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return float(np.median(times))


def strongest_pairs(p: float, e: float) -> list[tuple[int, ...]]:
    """With m > 0, since FEW gives a mode with m = 0 no partner."""
    found = apsis.waveform(p, e, masses=MASSES, duration=YEAR, domain="modes", tolerance=1e-2)
    ranked = found.modes[np.argsort(-(np.abs(found.A) ** 2).sum(axis=0))].tolist()
    return [(l, m, n) for l, m, n in ranked if m > 0 and l <= 10 and abs(n) <= 30][:100]


def few_summation(p: float, e: float, modes: list[tuple[int, ...]], domain: str) -> float:
    from apsis.few_plugins import Amplitudes, Model

    if hasattr(Amplitudes(lmax=2), "k_arr"):  # after FEW 2.0
        modes = [(l, m, 0, n) for l, m, n in modes]
    kind = {"time": "td", "frequency": "fd"}[domain]
    model = Model(sum_kwargs={"output_type": kind}, mode_selector_kwargs={"mode_selection": modes})
    summation, spent = model.create_waveform.sum, []
    model.create_waveform.sum = lambda *a, **k: spent.append(seconds(partial(summation, *a, **k)))
    for years in [0.01, 1]:  # the first call compiles
        model(*MASSES, p, e, *VIEW.values(), T=years, dt=10.0)
    return spent[-1]


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> int:
    year = {"masses": MASSES, "dt": 10.0, "duration": YEAR, **VIEW}
    apsis.waveform(10, 0.3, 1e-5, times=[0])  # loads the tables
    before = peak_megabytes()
    size = len(apsis.waveform(10, 0.3, **year).t) * 24 / 2**20
    print(
        f"A year takes {peak_megabytes() - before:.0f} MB of memory, for {size:.0f} MB of output."
    )

    plunging = apsis.p_for_duration(
        1.001 * YEAR * apsis.time_unit("s", sum(MASSES)), 0.4, masses=MASSES
    )
    met = True
    print("start          domain     Apsis      FEW  ratio  target | default tolerance: pairs")
    for p, e in [(10.0, 0.3), (plunging, 0.4)]:
        modes = strongest_pairs(p, e)
        assert len(modes) == 100
        for domain, target in TARGETS.items():
            call = partial(apsis.waveform, p, e, domain=domain, **year)
            ours = seconds(partial(call, modes=modes), 5)
            theirs = few_summation(p, e, modes, domain)
            met = met and theirs > target * ours
            print(
                f"({p:5.2f}, {e})  {domain:9}  {ours:5.3f} s  {theirs:5.2f} s  "
                f"{theirs / ours:5.0f}  {target:6} | {seconds(call):5.2f} s: {len(call().modes)}"
            )

    call = partial(apsis.waveform, 10, 0.3, **year)
    clocks = {"the clock": time.perf_counter, "the caller's own CPU time": time.thread_time}
    for name, clock in clocks.items():  # the second holds on a busy machine too
        one, two = (seconds(partial(call, threads=n), 3, clock) for n in (1, 2))
        print(f"Two threads are {one / two:.2f} times as fast as one, by {name}.")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
