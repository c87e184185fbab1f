"""What an installed self-contained wheel must do, and what it must say that it cannot."""

import os
import subprocess
from pathlib import Path

import numpy as np

import apsis


def run(command, code, **environment):
    done = subprocess.run(
        command.split(), env=os.environ | environment, capture_output=True, text=True, check=False
    )
    assert done.returncode == code, done
    return done.stderr


# Dolan et al., Phys. Rev. D 91, 023009 (2015), Table III.
circular = apsis.force(10, 0, tolerance=1e-9)
assert abs(circular.redshift + 0.12912227439204946) < 1e-10

series, spectral = (
    apsis.field(10, 0.3, 2, 2, [4, 10, 50], k=1, solver=solver).retarded.value
    for solver in ["series", "spectral"]
)
assert np.abs(spectral - series).max() < 1e-9 * np.abs(series).max()

run("apsis force --p 10 --e 0.3 --output check.h5", code=0)
stored = apsis.load("check.h5")
assert stored.converged
assert abs(apsis.Table().redshift(10, 0.3).value / stored.redshift - 1) < 1e-5

assert "PETSc" in run("apsis force --p 10 --e 0 --petsc=-ksp_monitor", code=2)
assert "without MPI" in run(
    "apsis force --p 10 --e 0", code=2, OMPI_COMM_WORLD_RANK="0", OMPI_COMM_WORLD_SIZE="2"
)
loaded = Path("/proc/self/maps").read_text()
assert "libmpi" not in loaded
assert "libpetsc" not in loaded
print("The wheel works, and names what it lacks.")
