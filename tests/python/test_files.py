import pickle
from dataclasses import asdict
from pathlib import Path

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal, assert_equal

import apsis


def test_a_force_survives_a_file_and_a_pickle(force, tmp_path):
    apsis.save(force, tmp_path / "force.h5")
    chi = np.linspace(0, 6, 7)
    for copy in [apsis.load(tmp_path / "force.h5"), pickle.loads(pickle.dumps(force))]:
        assert (copy.settings, copy.flux, copy.method) == (force.settings, force.flux, force.method)
        assert_equal(asdict(copy.amplitudes), asdict(force.amplitudes))
        assert_array_equal(copy.dissipative.phi(chi), force.dissipative.phi(chi))
        assert_array_equal(copy.by_l[3].conservative.r(chi), force.by_l[3].conservative.r(chi))
        assert copy.metric.components["t_phi"](1) == force.metric.components["t_phi"](1)


def test_fields_survive_a_file(field, tmp_path):
    apsis.save([field, field], tmp_path / "field.h5")
    assert_equal([asdict(mode) for mode in apsis.load(tmp_path / "field.h5")], [asdict(field)] * 2)


@pytest.mark.parametrize("name", ["run.csv", "run.h5"])
def test_an_inspiral_survives_a_file_in_seconds(inspirals, tmp_path, name):
    run = inspirals["1pa"]
    apsis.save(run, tmp_path / name, time_unit="s", solar_masses=1e6)
    stored = apsis.load(tmp_path / name)
    assert (stored.attributes["method"], stored.attributes["time_unit"]) == ("1pa", "s")
    assert_array_equal(stored.points.phi, run.points.phi)
    assert_allclose(stored.points.t, 4.925491 * run.points.t, rtol=1e-6)  # GM/c^3 of 1e6 suns
    assert_allclose(stored.points.t * apsis.time_unit("s", 1e6), run.points.t)


def test_both_formats_keep_every_note_whatever_the_name(inspirals, tmp_path):
    run = inspirals["1pa"]
    for name, other in [("run.csv", "run.txt"), ("run.h5", "hdf5.csv")]:
        apsis.save(run, tmp_path / name)
        stored = apsis.load((tmp_path / name).rename(tmp_path / other))
        assert stored.attributes["notes"].splitlines() == run.notes


def test_slips_in_saving_are_named(force, tmp_path):
    with pytest.raises(TypeError, match="a result and then a path"):
        apsis.save(tmp_path / "force.h5", force)
    assert not any(tmp_path.iterdir())
    with pytest.warns(UserWarning, match="apsis export"):
        apsis.save(force, tmp_path / "force.csv")
    assert apsis.load(tmp_path / "force.csv").redshift == force.redshift


@pytest.mark.parametrize("name", ["inspiral.h5", "inspiral.csv"])
def test_an_inspiral_of_version_1_still_opens(name):
    stored = apsis.load(Path(__file__).parents[1] / "storage" / "version-1" / name)
    again = apsis.inspiral(20, 0.5, 1e-3, force="pn", times=stored.points.t)
    assert stored.points.t.size == 3
    assert_allclose(stored.points.p, again.points.p, rtol=1e-9)
    assert_allclose(stored.points.phi, again.points.phi, rtol=1e-9)


def test_nothing_is_overwritten_unasked(force, tmp_path):
    path = tmp_path / "précieux.h5"
    path.write_text("keep me")
    with pytest.raises(apsis.InputError, match="overwrite=True"):
        apsis.save(force, path)
    assert path.read_text() == "keep me"
    apsis.save(force, path, overwrite=True)
    assert apsis.load(path).redshift == force.redshift


def test_missing_foreign_and_damaged_files_are_named(force, tmp_path):
    h5py.File(tmp_path / "foreign.h5", "w").close()
    (tmp_path / "foreign.csv").write_text("a,b\n1,2\n")
    (tmp_path / "empty.csv").touch()
    apsis.save(force, tmp_path / "whole.h5")
    (tmp_path / "cut.h5").write_bytes((tmp_path / "whole.h5").read_bytes()[:3000])
    for name in ["missing.h5", "foreign.h5", "foreign.csv", "empty.csv", "cut.h5"]:
        with pytest.raises(apsis.FileError, match=name):
            apsis.load(tmp_path / name)


def test_a_file_loads_while_h5py_has_it_open(force, inspirals, tmp_path):
    apsis.save(force, tmp_path / "force.h5")
    apsis.save(inspirals["1pa"], tmp_path / "run.h5")
    with h5py.File(tmp_path / "force.h5"), h5py.File(tmp_path / "run.h5"):
        assert apsis.load(tmp_path / "force.h5").redshift == force.redshift
        assert_array_equal(apsis.load(tmp_path / "run.h5").points.p, inspirals["1pa"].points.p)


def test_a_file_that_h5py_may_be_writing_is_not_called_damaged(force, tmp_path):
    apsis.save(force, tmp_path / "force.h5")
    refusal = pytest.raises(apsis.FileError, match="open for writing in another program")
    with h5py.File(tmp_path / "force.h5", "r+"), refusal:
        apsis.load(tmp_path / "force.h5")
    assert apsis.load(tmp_path / "force.h5").redshift == force.redshift
