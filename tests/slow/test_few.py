"""FastEMRIWaveforms' summation, driven by our plug-ins, against our own.

    pip install fastemriwaveforms
    PATH=build:$PATH PYTHONPATH=build/python python -m pytest -s tests/slow/test_few.py

It needs none of FEW's data files, and forbids their download. FEW's first call compiles.
"""

import os
import pickle
import subprocess
import sys
from importlib import import_module

import numpy as np
import pytest

import apsis.few

os.environ["FEW_FILE_ALLOW_DOWNLOAD"] = "no"
few_waveform = pytest.importorskip("few.waveform")
plugins = import_module("apsis.few_plugins")

pytestmark = pytest.mark.filterwarnings("default")


def listed(modes):
    """FEW 2.0 names a mode (l, m, n), and later releases (l, m, k, n)."""
    has_k = hasattr(plugins.Amplitudes(lmax=2), "k_arr")
    return [(l, m, 0, n) if has_k else (l, m, n) for l, m, n in modes]


MODES = listed((l, m, n) for l in range(2, 6) for m in range(l + 1) for n in range(-3, 7))
# FEW interpolates the amplitudes by cubics, and needs short steps to reach 1e-8.
FINE = {"err": 1e-14, "max_step_size": 2e4}


def call(x0=1.0):
    return (1e6, 30.0, 0.0, 11.0, 0.35, x0, 1.5, 0.7, 1.1, 2.0, -0.4, 0.5, 0.0, 1.5)


@pytest.mark.parametrize(("frame", "x0"), [("detector", 1), ("source", 1), ("detector", -1)])
def test_the_time_domains_agree(frame, x0):
    options = {"T": 0.02, "dt": 15.0, "mode_selection": MODES}
    generator = few_waveform.GenerateEMRIWaveform(plugins.Model, frame=frame, inspiral_kwargs=FINE)
    theirs = generator(*call(x0), **options)
    ours = apsis.few.GenerateEMRIWaveform(frame=frame)(*call(x0), **options, tolerance=1e-9)
    difference = np.abs(theirs - ours).max() / np.abs(ours).max()
    print(f"{frame} frame, x0 = {x0}: {difference:.1e} of the peak")
    assert difference < 1e-8


def test_a_whole_inspiral_agrees_under_the_defaults_of_both():
    start = (1e6, 100.0, 0.0, 9.0, 0.3, *call()[5:])
    theirs = few_waveform.GenerateEMRIWaveform(plugins.Model)(*start)
    ours = apsis.few.GenerateEMRIWaveform()(*start)
    assert len(theirs) == pytest.approx(len(ours), rel=2e-3)  # FEW stops a little before the edge
    assert apsis.mismatch(theirs, ours[: len(theirs)], lambda f: 1 + 0 * f, dt=10) < 2e-5


def test_the_frequency_domains_agree_as_far_as_plain_stationary_phase_goes():
    # FEW takes its stationary times from the geodesic's frequencies, so this is at 0PA.
    settings = {"sum_kwargs": {"output_type": "fd"}, "return_list": True, "terms": "0pa"}
    options = {"T": 0.5, "mode_selection": listed([(2, 2, 0), (2, 2, 1), (3, 3, 2)])}
    theirs = np.array(
        few_waveform.GenerateEMRIWaveform(plugins.Model, **settings)(*call(), **options)
    )
    ours = np.array(apsis.few.GenerateEMRIWaveform(**settings)(*call(), **options))
    overlap = np.vdot(theirs, ours).real / np.linalg.norm(theirs) / np.linalg.norm(ours)
    print(f"mismatch {1 - overlap:.1e}")
    assert 1 - overlap < 5e-3  # FEW leaves out the ends of the signal


def test_a_pickled_trajectory_keeps_its_terms():
    assert pickle.loads(pickle.dumps(plugins.Trajectory(terms="0pa"))).terms == "0pa"


def test_few_flies_on_our_exported_fluxes(tmp_path):
    (tmp_path / "run.toml").write_text(
        'tolerance = 1e-4\nfluxes_only = true\n[grid]\nlayout = "chebyshev"\n'
        "gap = { from = 0.02, to = 42, count = 7 }\ne = { from = 0, to = 0.8, count = 5 }\n"
    )
    name = "FluxNewMinusPNScaled_fixed_y_order.dat"
    for words in ["grid run.toml --output run", f"export run --format few --output {name}"]:
        subprocess.run(["apsis", *words.split()], cwd=tmp_path, check=True)
    script = (
        "from few.trajectory.inspiral import EMRIInspiral\n"
        "print(EMRIInspiral(func='SchwarzEccFlux')(1e6, 10, 0, 12, 0.3, 1, T=1)[1][-1])"
    )
    settings = {"FEW_FILE_STORAGE_DIR": str(tmp_path), "FEW_FILE_INTEGRITY_CHECK": "never"}
    theirs = subprocess.check_output([sys.executable, "-c", script], env=os.environ | settings)
    year = apsis.few.YEAR * apsis.time_unit("s", 1e6 + 10)
    ours = apsis.MeanMotion(12, 0.3, masses=(1e6, 10), terms="0pa").at(year).p
    assert 12 - float(theirs) == pytest.approx(12 - ours, rel=0.05)  # the grid is coarse
