"""CPU times of the program, and the yardstick that they are measured in."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import h5py


class Usage(NamedTuple):
    seconds: float  # of CPU, for the whole process
    megabytes: float
    stdout: str


def run(program, *words, repeats=1):
    """The quickest of some runs. Ends the benchmark if one fails or misses its tolerance."""
    command = [str(word) for word in (program, *words)]
    usages = []
    for _ in range(repeats):
        with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as log:
            child = subprocess.Popen(command, stdout=out, stderr=log)
            _, status, usage = os.wait4(child.pid, 0)
            out.seek(0)
            log.seek(0)
            if status != 0:
                sys.exit(f"{' '.join(command)} failed:\n{log.read()}")
            usages.append(
                Usage(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, out.read())
            )
    return min(usages)


def modes_by_strength(program):
    """The (l, m >= 0, k) of (10, 0.3), each after its share of the energy flux; and that flux."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "flux.h5"
        run(
            program,
            "flux",
            "--p",
            10,
            "--e",
            0.3,
            "--tolerance",
            1e-12,
            "--lmax",
            26,
            "--output",
            path,
        )
        with h5py.File(path) as file:
            modes = file["amplitudes"]
            indices = zip(*(modes[name][:].tolist() for name in "lmk"), strict=True)
            flux = modes["energy_infinity"][:] + modes["energy_horizon"][:]
    return sorted(
        zip((flux / flux.sum()).tolist(), indices, strict=True), reverse=True
    ), 2 * flux.sum()


def time_pybhpt(modes):
    """Its CPU seconds for these modes of (10, 0.3), and their energy flux."""
    from pybhpt.flux import FluxMode
    from pybhpt.geo import KerrGeodesic
    from pybhpt.teuk import TeukolskyMode

    geodesic = KerrGeodesic(0.0, 10.0, 0.3, 1.0, 128)
    flux = 0.0
    start = time.process_time()
    for degree, m, k in modes:
        mode = TeukolskyMode(-2, degree, m, 0, k, geodesic)
        mode.solve(geodesic)
        energy = FluxMode(geodesic, mode).energy
        flux += 2 * (energy["I"] + energy["H"])
    return time.process_time() - start, flux


def yardstick(program="build/apsis"):
    """The CPU seconds that pybhpt needs for the fluxes of (10, 0.3) to 1e-11.

    Only the modes above 2e-14 of the total count. The weaker ones add nothing to the sum.
    """
    ranked, total = modes_by_strength(program)
    modes = [mode for share, mode in ranked if share > 2e-14]
    seconds, flux = time_pybhpt(modes)
    gap = abs(flux / total - 1)
    print(
        f"Yardstick: {seconds:.1f} CPU s for {len(modes)} modes; our flux differs by {gap:.0e}.\n"
    )
    if gap > 1e-11:
        sys.exit("the two codes disagree")
    return seconds
