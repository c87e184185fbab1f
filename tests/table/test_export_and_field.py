"""The export and field commands, with their files read as docs/formats.md describes them."""

import csv
import subprocess

import h5py
import numpy as np
import pytest

FIELD = "field --p 10 --e 0.1 --output field.h5"


@pytest.fixture
def apsis(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, code=0):
        done = subprocess.run(["apsis", *line.split()], capture_output=True, text=True, check=False)
        assert done.returncode == code, done.stderr
        return done

    return run


def test_first_row_of_few(apsis, tmp_path):
    (tmp_path / "run.toml").write_text("fluxes_only = true\norbits = [[6.03, 0]]\n")
    apsis("grid run.toml --output run")
    assert "both" in apsis("export run --output run/table.h5 --overwrite", 2).stderr
    done = apsis("export run --format few")
    y, e, energy, momentum = map(float, done.stdout.split())
    assert (y, e, momentum) == pytest.approx((1.3686394259, 0, energy), abs=1e-10)
    assert energy == pytest.approx(5.34924145, abs=2e-8)  # pybhpt, summed to l = 22

    # Row 1 of FastEMRIWaveforms' FluxNewMinusPNScaled_fixed_y_order.dat is the sum to l = 10.
    apsis("flux --p 6.03 --e 0 --output flux.h5")
    with h5py.File("flux.h5") as file:
        beyond = sum(file["by_l/energy_infinity"][11:]) + sum(file["by_l/energy_horizon"][11:])
    assert energy - beyond * 6.03**6 == pytest.approx(5.3489022, abs=5e-8)
    assert 'layout = "few"' in done.stderr


def test_csv_equals_the_file_and_overwrites_nothing(apsis, tmp_path):
    apsis("force --p 12 --e 0.1 --tolerance 1e-3 --samples 8 --output force.h5")
    apsis("export force.h5 --samples 8 --output force.csv")
    rows = list(csv.DictReader((tmp_path / "force.csv").read_text().splitlines()))
    with h5py.File("force.h5") as file:
        for name in ("chi", "Ft_cons", "Fr_cons", "Fphi_cons", "Ft_diss", "Fr_diss", "Fphi_diss"):
            assert [float(row[name]) for row in rows] == list(file["samples"][name])

    assert "--overwrite" in apsis("export force.h5 --output force.csv", 2).stderr
    assert "both" in apsis("export force.h5 --output force.h5 --overwrite", 2).stderr
    assert "does not exist" in apsis("export absent", 2).stderr
    assert "unknown" in apsis("export force.h5 --format xml", 2).stderr
    assert "not an HDF5 file" in apsis("export force.csv", 1).stderr


def test_a_shape_beyond_the_file_is_damage(apsis):
    apsis("flux --p 10 --e 0 --tolerance 1e-3 --output flux.h5")
    with h5py.File("flux.h5", "r+") as file:
        del file["by_l/energy_infinity"]
        file.create_dataset("by_l/energy_infinity", shape=(10**15,), dtype=float, chunks=(8,))
    assert "flux.h5 is damaged: in /by_l/energy_infinity" in apsis("export flux.h5", 1).stderr


def test_field_at_null_infinity_carries_the_flux(apsis):
    apsis(f"{FIELD} --l 2,3 --m 2:3 --k -1:1 --radii 2:inf:5,9.5 --hyperboloidal")
    assert "apsis-table, apsis-force or apsis-flux" in apsis("export field.h5", 1).stderr
    apsis("force --p 10 --e 0.1 --tolerance 1e-4 --output force.h5")
    with h5py.File("field.h5") as file, h5py.File("force.h5") as force:
        modes = {tuple(mode.attrs[key] for key in "lmk"): mode for mode in file["modes"].values()}
        assert len(modes) == file["modes"].attrs["count"] == 9
        mode = modes[2, 2, 1]
        assert list(mode["r"]) == pytest.approx([2, 8 / 3, 4, 8, np.inf, 9.5])
        assert np.allclose(mode["retarded"][:] - mode["puncture"][:], mode["residual"])

        amplitudes = force["amplitudes"]
        (row,) = np.flatnonzero(np.all([amplitudes[key][:] == mode.attrs[key] for key in "lmk"], 0))
        flux = abs(mode.attrs["omega"] * mode["retarded"][4, 6]) ** 2 / (64 * np.pi * 24)
        assert flux == pytest.approx(amplitudes["energy_infinity"][row], rel=1e-6)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ("--l 2 --radii 5", "either --k"),
        ("--l 2 --k 0 --time 0 --radii 5", "either --k"),
        ("--l 2 --m 3 --k 0 --radii 5", "m = 3"),
        ("--l 1000000 --k 0 --radii 5", "l = 1000000"),
        ("--l 2 --k 0 --radii 1.5", "r = 1.5"),
        ("--l 2 --k 0 --radii inf", "hyperboloidal"),
        ("--l 2 --k 0 --radii 3:9", "FROM:TO:COUNT"),
        ("--l 0:60 --k -50:50 --radii 5", "too many"),
    ],
)
def test_field_refuses_bad_requests(apsis, tmp_path, options, reason):
    assert reason in apsis(f"{FIELD} {options}", 2).stderr
    assert not list(tmp_path.iterdir())
