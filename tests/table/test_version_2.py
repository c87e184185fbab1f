"""Tables of format version 2. The samples must open in every later release: never rewrite them."""

import csv
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose

import apsis

SAMPLES = Path(__file__).parents[1] / "storage" / "version-2"
AMPLITUDES = SAMPLES / "amplitudes-table.h5"
SECOND_ORDER = SAMPLES / "second-order-table.h5"


def export(source, name):
    line = ["apsis", "export", source, "--format", name]
    return subprocess.run(line, capture_output=True, text=True, check=False)


def exported_rows(source, name):
    return list(csv.DictReader(export(source, name).stdout.splitlines()))


def test_stored_amplitudes_carry_the_flux():
    table = apsis.Table(AMPLITUDES)
    found = table.amplitudes([[19], [20]], [0.02, 0.05])
    assert found.values.shape == (2, 2, len(table.modes))
    orbit = apsis.constants(20, 0.05)
    _, m, n = found.modes.T
    omega = m * orbit.azimuthal_frequency + n * orbit.radial_frequency
    flux = np.sum(np.abs(omega * found.values[1, 1]) ** 2) / (8 * np.pi)
    assert flux == pytest.approx(table.fluxes(20, 0.05).energy_infinity.value, rel=1e-3)
    with pytest.raises(apsis.InputError, match="rows of whole"):
        table.amplitudes(20, 0.05, modes=[2, 2, 0])


def test_stored_second_order_meets_an_independent_calculation():
    table = apsis.Table([apsis.Table().path, SECOND_ORDER])
    first, second = table.losses(20, 0), table.second_order_losses(20, 0)
    # Unpublished values, each +- 2e-4.
    assert second.energy.value / first.energy.value == pytest.approx(-4.17108, abs=5e-4)
    ratio = second.angular_momentum.value / first.angular_momentum.value
    assert ratio == pytest.approx(-3.16478, abs=5e-4)


def test_csv_has_every_second_order_column():
    rows = exported_rows(SECOND_ORDER, "csv")
    with h5py.File(SECOND_ORDER) as file:
        names = [name for name in file if "order" in name or "shift" in name]
        assert len(names) == 22
        for name in names:
            assert_allclose([float(row[name]) for row in rows], file[name][:], rtol=0)
    for name in ("few", "amplitudes"):
        refused = export(SECOND_ORDER, name)
        assert (refused.returncode, refused.stdout) == (2, "")
        assert "holds no" in refused.stderr


def test_exported_amplitudes_are_those_of_the_table():
    rows = [row for row in exported_rows(AMPLITUDES, "amplitudes") if row["p"] == "22.12"]
    modes = [[int(row[key]) for key in "lmn"] for row in rows]
    assert [2, 0, 1] in modes
    values = [complex(float(row["real"]), float(row["imag"])) for row in rows]
    found = apsis.Table(AMPLITUDES).amplitudes(22.12, 0.06, modes).values
    assert_allclose(values, found, atol=float(rows[0]["error"]) / 10)


@pytest.mark.parametrize(("name", "value"), [("strain_bands", -5), ("strain_count", 10**12)])
def test_a_strain_that_makes_no_sense_is_damage(tmp_path, name, value):
    shutil.copyfile(AMPLITUDES, tmp_path / "table.h5")
    with h5py.File(tmp_path / "table.h5", "r+") as file:
        file[name][1] = value
    with pytest.raises(apsis.FileError, match="damaged"):
        apsis.Table(tmp_path)
