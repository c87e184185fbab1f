import os

import numpy as np
import pytest

import apsis

os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(scope="session")
def force():
    return apsis.force(12, 0.1, tolerance=1e-4, keep_modes=True)


@pytest.fixture(scope="session")
def field():
    radii = [2, *np.linspace(3, 30, 40), np.inf]
    return apsis.field(12, 0.1, 2, 2, radii, k=1, hyperboloidal=True)


@pytest.fixture(scope="session")
def table():
    return apsis.Table()


@pytest.fixture(scope="session")
def inspirals():
    times = np.linspace(0, 2e4, 21)
    return {
        method: apsis.inspiral(15, 0.3, 1e-3, force="pn", method=method, times=times)
        for method in ["osculating", "0pa", "1pa"]
    }
