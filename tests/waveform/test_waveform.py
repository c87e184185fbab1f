"""Waveforms as a user makes them: by the program, in Python, and behind FEW's interface."""

import io
import pickle
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

import apsis
from apsis import noise
from apsis.few import YEAR, GenerateEMRIWaveform

FROZEN = Path(__file__).parent / "version-1/waveform.h5"
SUN_SECONDS = 4.925490947641267e-6
GEODESIC = "--p 20 --e 0.1 --mass-ratio 0 --tolerance 1e-2"
SOURCE = {"p": 9.0, "e": 0.2, "masses": (1e6, 100), "distance": 2.0, "tolerance": 1e-2}
INSPIRAL = "--p 9 --e 0.2 --masses 1e6,100 --distance 2 --tolerance 1e-2"


def run(words, *more):
    command = ["apsis", "waveform", *words.split(), *map(str, more)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)


def columns(text):
    return np.genfromtxt(io.StringIO(text), delimiter=",", names=True)


def strain(wave):
    return wave.h_plus - 1j * wave.h_cross


def distance(a, b):
    return np.linalg.norm(a - b) / np.linalg.norm(b)


@pytest.fixture(scope="module")
def wave():
    return apsis.waveform(**SOURCE, theta=1.0, dt=20.0)


def test_the_program_prints_the_geodesic_of_the_teukolsky_equation():
    result = run("--p 10 --e 0.3 --mass-ratio 0 --theta 1.0 --phi 0.4 --times 40,0")
    assert result.returncode == 0
    found = columns(result.stdout)
    assert found.dtype.names == ("t", "h_plus", "h_cross")
    # From pybhpt 0.9.11.
    assert found["h_plus"] == pytest.approx([0.24851540907, -0.33268146385], abs=3e-5)
    assert found["h_cross"] == pytest.approx([-0.03269979744, 0.00838180178], abs=3e-5)


def test_an_inspiral_is_the_geodesic_that_it_passes_through():
    view = {"theta": 1.2, "phi": 0.3}
    state = apsis.MeanMotion(10, 0.25, 1e-5).at(4e6)
    late = apsis.waveform(10, 0.25, 1e-5, times=[4e6], **view)
    angles = {"q_r": state.q_r, "q_phi": state.q_phi}
    there = apsis.waveform(state.p, state.e, 0, times=[0], tolerance=1e-5, **angles, **view)
    assert late.error < 1e-4
    assert abs(strain(late) - strain(there))[0] < (late.error + there.error) * late.facts["peak"]


@pytest.mark.parametrize(("p", "e"), [(6.6, 0.24), (7.33, 0.61)])
def test_the_default_tolerance_is_met_where_that_is_hardest(p, e):
    """Edge on the peak is lowest, and beside the separatrix the most modes add their errors."""
    assert apsis.waveform(p, e, 1e-6, theta=np.pi / 2, times=[0]).error < 1e-4


def test_masses_and_a_distance_only_scale_the_signal():
    times = np.array([0.0, 1e3, 1e5])
    plain = apsis.waveform(12, 0.3, 1e-4, times=times, tolerance=1e-2)
    seconds = times * 1e6 * SUN_SECONDS
    scaled = apsis.waveform(12, 0.3, 1e-4, mass=1e6, distance=3, times=seconds, tolerance=1e-2)
    mu_over_distance = 100 * 1476.625038 / (3 * 3.085677581e25)
    assert distance(strain(scaled), mu_over_distance * strain(plain)) < 1e-8


def test_the_signal_ends_with_the_inspiral_and_can_run_backwards(wave):
    end = apsis.MeanMotion(9, 0.2, masses=(1e6, 100)).span[1] * 1.0001e6 * SUN_SECONDS
    assert end - 20 < wave.t[-1] <= end
    some = apsis.waveform(**SOURCE, theta=1.0, times=[2 * end, 2000, -1e5])
    assert list(some.t) == [2000, -1e5]
    assert "1 of the 3 times" in some.notes[-1]
    assert abs(strain(some)[0] - strain(wave)[100]) < 1e-2 * wave.facts["peak"]


def test_the_spectrum_is_the_transform_of_the_samples():
    request = {**SOURCE, "modes": [(2, 2, 0), (2, 2, 4), (2, 0, 1), (2, 2, -3)], "theta": 1.0}
    request |= {"dt": 10.0, "tolerance": 1e-4}
    wave = apsis.waveform(**request)
    request["duration"] = wave.t[-1]
    spectrum = apsis.waveform(**request, domain="frequency")
    assert spectrum.f == pytest.approx(np.fft.rfftfreq(len(wave.t), 10.0))
    for name in ["h_plus", "h_cross"]:
        samples = getattr(wave, name).copy()
        samples[[0, -1]] /= 2  # the trapezoidal rule
        assert distance(getattr(spectrum, name), 10 * np.fft.rfft(samples)) < 1e-3
    assert apsis.snr(spectrum) == pytest.approx(apsis.snr(wave), rel=1e-4)


def test_the_domains_of_modes_and_multipoles_agree():
    request = {"p": 12, "e": 0.3, "mass_ratio": 1e-4, "times": [0, 5e5], "tolerance": 1e-3}
    modes = apsis.waveform(**request, domain="modes")
    multipoles = apsis.waveform(**request, domain="multipoles")
    terms = [modes[3, -1, -n] for l, m, n in modes.modes if (l, m) == (3, 1)]
    assert distance(np.sum(terms, axis=0), multipoles[3, -1]) < 1e-3
    with pytest.raises(KeyError, match="not among those summed"):
        modes[2, 2, 500]


@pytest.mark.parametrize("domain", ["time", "frequency", "multipoles", "modes"])
def test_files_hold_what_python_returns(domain, tmp_path):
    request = f"{INSPIRAL} --theta 1 --dt 20 --duration 2000 --domain {domain} --output"
    assert run(request, tmp_path / "a.h5").returncode == 0
    made = apsis.waveform(**SOURCE, theta=1.0, dt=20, duration=2000, domain=domain)
    apsis.save(made, tmp_path / "b.csv")
    stored = apsis.load(tmp_path / "a.h5")
    assert type(stored) is type(made)
    for name, value in vars(pickle.loads(pickle.dumps(made))).items():
        assert np.all(getattr(stored, name) == value), name
    last = list(vars(made).values())[-1]
    table = columns((tmp_path / "b.csv").read_text())
    assert table[-1][-1] == last.view(float).flat[-1]


def test_a_long_signal_is_streamed_with_the_same_bits(wave, tmp_path):
    path = tmp_path / "long.h5"
    assert run(f"{INSPIRAL} --theta 1 --dt 20 --threads 2 --output", path).returncode == 0
    assert len(wave.t) > 2**15
    assert np.array_equal(apsis.load(path).h_cross, wave.h_cross)
    assert run(f"{GEODESIC} --output", path).returncode == 2
    assert len(apsis.load(path).t) == len(wave.t)


def test_a_signal_stops_the_stream_and_leaves_no_file(tmp_path):
    words = f"apsis waveform {GEODESIC} --dt 1 --duration 5e7 --output {tmp_path}/a.h5".split()
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not any(size(path) > 1e6 for path in tmp_path.iterdir()):
            time.sleep(0.005)
        process.send_signal(signal.SIGTERM)
        assert "nothing was written" in process.communicate()[1]
    assert process.returncode == 1
    assert not list(tmp_path.iterdir())


def size(path):
    try:
        return path.stat().st_size
    except FileNotFoundError:
        return 0


def test_a_file_of_format_1_opens_and_a_newer_one_is_refused(tmp_path):
    stored = apsis.load(FROZEN)
    assert stored.t[1] == 40
    assert stored.h_plus[1] == pytest.approx(0.24851540907, abs=stored.error * 0.34)
    assert stored.facts["theta"] == 1.0
    assert [2, 2, 0] in stored.modes.tolist()
    newer = shutil.copy(FROZEN, tmp_path)
    with h5py.File(newer, "r+") as file:
        file.attrs["format_version"] = 2
    with pytest.raises(apsis.FileError, match="newer"):
        apsis.load(newer)


def test_a_tolerance_beyond_the_table_is_flagged():
    result = run("--p 7 --e 0.3 --mass-ratio 1e-5 --times 0 --tolerance 1e-10")
    assert result.returncode == 3
    assert "misses the tolerance" in result.stderr
    with pytest.warns(apsis.ToleranceWarning):
        apsis.waveform(7, 0.3, 1e-5, times=[0], tolerance=1e-10)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("--p 80 --e 0.3 --mass-ratio 1e-5", "outside the table"),
        ("--p 6 --e 0.3 --mass-ratio 0", "p = 6"),
        ("--p 10 --e 0.3", "mass ratio"),
        ("--p 10 --e 0.3 --masses 10,1e6", "1000000"),
        (f"{INSPIRAL} --dt 300", "too coarse"),
        (f"{INSPIRAL} --dt 1e-9", "is the most"),
        (f"{INSPIRAL} --dt 0", "positive"),
        (f"{INSPIRAL} --dt 1e-5 --output a.h5", "GB free"),
        (f"{INSPIRAL} --times 1e12", "beyond the inspiral"),
        (f"{INSPIRAL} --times 1 --dt 1", "list of times"),
        (f"{INSPIRAL} --domain frequency --frequencies 2,1", "rise"),
        (f"{INSPIRAL} --sky 1,2,3", "qS, phiS"),
        (f"{INSPIRAL} --mode 2,3,0", "(2, 3, 0)"),
        (f"{INSPIRAL} --mode 2,2", "L,M,N"),
        (f"{INSPIRAL} --mode 50,2,0", "beyond the table"),
        (f"{GEODESIC} --theta 4", "theta = 4"),
        (f"{GEODESIC} --distance 1", "needs both masses"),
        (f"{GEODESIC} --years 1", "needs the masses"),
        (f"{GEODESIC} --duration inf", "never ends"),
        (f"{GEODESIC} --output a.txt", ".csv"),
    ],
)
def test_bad_input_is_named(words, complaint, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run(words)
    assert (result.returncode, result.stdout) == (2, "")
    assert complaint in result.stderr
    assert not list(tmp_path.iterdir())


def test_a_signal_too_long_for_memory_is_refused():
    with pytest.raises(apsis.InputError, match="GB of memory"):
        apsis.waveform(20, 0.1, 0, dt=1, duration=9e11, tolerance=1e-2)


@pytest.mark.parametrize("domain", ["multipoles", "modes"])
def test_single_modes_are_refused_where_pairs_are_stored(domain):
    with pytest.raises(apsis.InputError, match="holds pairs"):
        apsis.waveform(10, 0.3, 1e-5, modes=[(2, -2, 0)], partners=False, domain=domain)


def test_an_aliased_waveform_has_no_signal_to_noise_ratio():
    source = {"masses": (1e6, 10), "distance": 1, "tolerance": 1e-2}
    with pytest.raises(apsis.InputError, match="2000 apart are too coarse"):
        apsis.snr(apsis.waveform(10, 0.3, **source, times=2000.0 * np.arange(20)))


def test_a_waveform_in_csv_is_not_taken_for_an_inspiral(tmp_path):
    apsis.save(apsis.waveform(10, 0.3, 1e-5, times=[0, 1], tolerance=0.1), tmp_path / "wave.csv")
    with pytest.raises(apsis.FileError, match="a waveform in CSV"):
        apsis.load(tmp_path / "wave.csv")


def test_noise_curves_meet_their_sources():
    # Evaluated from the formulas of Robson, Cornish and Liu, and of Luo et al.
    assert noise.lisa([1e-3, 1e-2]) / [1.634e-38, 1.443e-40] == pytest.approx(1, abs=5e-4)
    assert noise.tianqin([1e-3, 1e-2]) / [3.138e-37, 1.400e-40] == pytest.approx(1, abs=5e-4)
    with_galaxy = noise.lisa([1e-3, 10], galaxy=True) / noise.lisa([1e-3, 10])
    assert with_galaxy[0] > 2
    assert with_galaxy[1] == 1


def test_a_steady_wave_has_the_snr_and_mismatch_of_its_formulas():
    f, t = 4e-3, 10.0 * np.arange(10000)
    h = 1e-21 * np.exp(-2j * np.pi * f * t)
    expected = np.sqrt(2 * 1e-42 * 1e5 / noise.tianqin(f))
    assert apsis.snr(h, "tianqin", dt=10) == pytest.approx(expected, rel=1e-9)
    assert apsis.mismatch(h, 3 * h * np.exp(1e-6j), dt=10) == pytest.approx(5e-13, rel=1e-6, abs=0)
    with pytest.raises(apsis.InputError, match="masses and a distance"):
        apsis.snr(apsis.load(FROZEN))
    with pytest.raises(apsis.InputError, match="choose lisa"):
        apsis.snr(h, "ligo", dt=10)


ANGLES = (0.7, 1.1, 2.0, -0.4)
CALL = (1e6, 100, 0, 9.0, 0.2, 1, 2.0, *ANGLES, 0.5, 0, 1.5)


def test_the_generator_gives_the_strain_on_the_unit_vectors_of_the_sky():
    """The quadrupole formula for a circular orbit, built from vectors in the ecliptic frame."""

    def frame(q, phi):
        radial = np.array([np.sin(q) * np.cos(phi), np.sin(q) * np.sin(phi), np.cos(q)])
        east = np.array([-np.sin(phi), np.cos(phi), 0])
        return radial, np.cross(east, radial), east

    (toward, south, east), (axis, *_) = frame(*ANGLES[:2]), frame(*ANGLES[2:])
    x = np.cross(toward, axis) / np.linalg.norm(np.cross(toward, axis))
    generator = GenerateEMRIWaveform(return_list=True)
    call = (1e6, 10, 0, 30.0, 0.0, 1, 2.0, *ANGLES, 0.5, 0, 0)
    plus, cross = generator(*call, T=1e-5, mode_selection=[(2, 2, 0)])
    amplitude = apsis.waveform(30, 0, 0, domain="modes", times=[0], modes=[(2, 2, 0)]).A[0, 0]
    angle = 0.5 - np.angle(-amplitude) / 2
    place = np.cos(angle) * x + np.sin(angle) * np.cross(axis, x)
    speed = np.cross(axis, place)
    size = abs(amplitude) / (2 * np.sqrt(np.pi / 5)) * 10 * 1476.625 / (2 * 3.0856776e25)
    h = size * (np.outer(speed, speed) - np.outer(place, place))
    expected = [(east @ h @ east - south @ h @ south) / 2, south @ h @ east]
    assert np.array([plus[0], cross[0]]) / size == pytest.approx(
        np.array(expected) / size, abs=1e-4
    )


def test_the_generator_pads_and_transforms_as_few_does():
    options = {"T": 0.1, "dt": 20.0, "mode_selection_threshold": 1e-2}
    padded = {"pad_output": True, "odd_len": True, "force_backend": "cpu"}
    h = GenerateEMRIWaveform(sum_kwargs=padded)(*CALL, **options)
    assert len(h) == int(0.1 * YEAR / 20) + 1 | 1
    assert h[-1] == 0
    spectral = GenerateEMRIWaveform(sum_kwargs={**padded, "output_type": "fd"})
    found = spectral(*CALL, **options)
    assert distance(found, 20 * np.fft.fftshift(np.fft.fft(h))) < 5e-3
    grid = spectral.frequency
    some = np.argsort(abs(found))[-50:].tolist()
    some.sort()
    assert distance(spectral(*CALL, **options, f_arr=grid[some]), found[some]) < 1e-7


@pytest.mark.parametrize(("place", "name"), [(2, "spin a = 0.5"), (5, "inclination x0 = 0.5")])
def test_the_generator_refuses_a_spin_or_an_inclination(place, name):
    with pytest.raises(ValueError, match=name):
        GenerateEMRIWaveform()(*CALL[:place], 0.5, *CALL[place + 1 :])


def test_the_pictures_show_the_signal_and_the_noise(wave, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    assert len(apsis.plot.waveform(wave).axes) == 3
    assert len(apsis.plot.waveform(apsis.load(FROZEN)).axes) == 1
    (panel,) = apsis.plot.spectrum(wave).axes
    assert f"SNR {apsis.snr(wave):.3g}" in panel.get_lines()[1].get_label()
