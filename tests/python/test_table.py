import pickle
import shutil
import zlib

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import apsis


def test_the_shipped_table_meets_a_direct_run(table, force):
    chi = np.linspace(0, 2 * np.pi, 9)
    interpolated = table.force(12, 0.1, chi).conservative.r
    miss = np.abs(interpolated.value - force.conservative.r(chi))
    assert np.all(miss <= interpolated.error + force.conservative.error)
    assert_allclose(table.series(12, 0.1).conservative.value.r(chi), interpolated.value, rtol=1e-12)
    assert_allclose(table.redshift(12, 0.1).value, force.redshift, rtol=1e-4)
    assert_allclose(table.alpha(12, 0.1).value, force.alpha, rtol=1e-4)


def test_queries_broadcast_and_derivatives_are_slopes(table):
    step = 1e-4
    flux = table.fluxes(12 + step * np.array([[-1], [0], [1]]), [0.1, 0.3]).energy_infinity
    assert flux.value.shape == (3, 2)
    assert_allclose((flux.value[2] - flux.value[0]) / (2 * step), flux.d_dp[1], rtol=1e-6)


def test_the_averaged_force_balances_the_fluxes(table):
    rates = apsis.adiabatic_rates([10, 14], 0.3, force=table)
    assert_allclose(rates.p, table.rates([10, 14], 0.3).p.value, rtol=1e-4)
    assert_allclose(rates.e, table.rates([10, 14], 0.3).e.value, rtol=1e-4)


def test_a_table_refuses_to_extrapolate(table):
    assert_array_equal(table.contains([12, 5000, np.nan], 0.1), [True, False, False])
    with pytest.raises(apsis.InputError, match="5000"):
        table.redshift([12, 5000], 0.1)


def test_a_table_can_be_sent_to_another_process(table):
    assert pickle.loads(pickle.dumps(table)).redshift(12, 0.1) == table.redshift(12, 0.1)


def test_a_pickle_holds_the_contents_and_the_identity_is_their_checksum(table, tmp_path):
    mine = tmp_path / "mine.h5"
    shutil.copy(table.path, mine)
    checksum = zlib.crc32(mine.read_bytes())
    pickled = pickle.dumps(apsis.Table(mine))
    mine.write_text("something else")
    copy = pickle.loads(pickled)
    assert copy.redshift(12, 0.1) == table.redshift(12, 0.1)
    assert copy.identity == f"mine.h5 (crc32 {checksum:08x})"


def test_a_limit_is_not_refused_by_rounding(table):
    assert table.rates(10, 7 * 0.1).p.value == pytest.approx(table.rates(10, 0.7).p.value, 1e-13)


def test_only_what_needs_an_absent_column_is_refused(table, tmp_path):
    mine = tmp_path / "mine.h5"
    shutil.copyfile(table.path, mine)
    with h5py.File(mine, "r+") as file:
        del file["alpha"], file["gauge_residual"]
    assert apsis.Table(mine).redshift(12, 0.1) == table.redshift(12, 0.1)
    with pytest.raises(apsis.InputError, match="no column alpha"):
        apsis.Table(mine).alpha(12, 0.1)
