import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import apsis
from apsis import _plot_command, plot


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture
def command(monkeypatch, tmp_path):
    def run(arguments):
        monkeypatch.setattr(sys, "argv", ["apsis-plot", *arguments.split()])
        return _plot_command.main()

    monkeypatch.chdir(tmp_path)
    return run


def test_the_force_picture_shows_the_force_with_its_units(force):
    panel = plot.force(force).axes[-1]
    chi, values = panel.lines[0].get_data()
    assert_array_equal(values, force.dissipative.phi(chi))
    assert "dissipative" in panel.get_ylabel()
    assert "M^3" in panel.get_ylabel()


def test_the_field_picture_runs_from_the_horizon_to_null_infinity(field):
    panel = plot.field(field, [7]).axes[0]
    assert_array_equal(panel.lines[0].get_ydata(), field.retarded.value[:, 6].real)
    labels = [label.get_text() for label in panel.get_xticklabels()]
    assert (labels[0], labels[-1]) == ("2", "∞")


@pytest.mark.parametrize("radii", [[10], [9.1, 9.2], [30, 1e7, np.inf]])
def test_the_field_picture_has_ticks_among_any_radii(radii):
    mode = apsis.field(12, 0.1, 2, 2, radii, k=1, hyperboloidal=True)
    panel = plot.field(mode, [7]).axes[0]
    x = panel.lines[0].get_xdata()
    assert len(panel.get_xticks()) >= len(radii)
    assert x.min() <= panel.get_xticks().min() <= panel.get_xticks().max() <= x.max()


@pytest.mark.parametrize("picture", ["force", "convergence", "table", "field", "inspiral"])
def test_a_picture_of_the_wrong_thing_says_what_it_needs(picture):
    with pytest.raises(TypeError, match=r"needs one .* apsis\.load"):
        getattr(plot, picture)("result.h5")


def test_pictures_come_with_the_package_but_matplotlib_waits():
    script = "import sys, apsis; assert 'matplotlib' not in sys.modules; apsis.plot.force"
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)


def test_a_bare_csv_is_not_given_a_unit_that_it_may_not_have(inspirals):
    bare = apsis.results.StoredInspiral(inspirals["1pa"].points, {})
    assert "--time-unit" in plot.inspiral(bare).axes[0].get_xlabel()
    assert plot.inspiral(inspirals["1pa"]).axes[0].get_xlabel() == "$t$  [$M$]"


def test_the_dephasing_is_taken_at_shared_times(inspirals):
    direct = inspirals["osculating"]
    sparse = apsis.inspiral(15, 0.3, 1e-3, force="pn", times=direct.points.t[::2])
    t, shift = plot.dephasing(direct, sparse).axes[1].lines[0].get_data()
    assert_array_equal(t, direct.points.t[2::2])
    assert_allclose(shift, np.abs(sparse.points.q_phi - direct.points.q_phi[::2])[1:])
    with pytest.raises(apsis.InputError, match="same times"):
        plot.dephasing(direct, apsis.inspiral(15, 0.3, 1e-3, force="pn", times=[1, 2]))


@pytest.mark.parametrize(
    "arguments",
    ["force.h5 --kind convergence", "field.h5", "", "--kind orbits", "0pa.csv 1pa.csv"],
)
def test_the_command_draws_labelled_axes(command, arguments, force, field, inspirals, tmp_path):
    apsis.save(force, "force.h5")
    apsis.save(field, "field.h5")
    for method, run in inspirals.items():
        apsis.save(run, f"{method}.csv")
    assert command(f"{arguments} -o picture.png") == 0
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")
    panels = [panel for panel in plt.gcf().axes if panel.lines]
    assert all(panel.get_ylabel() for panel in panels)
    assert panels[-1].get_xlabel()


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("force.h5", 2, "--overwrite"),
        ("force.h5 -o force.h5 --overwrite", 2, ".png"),
        ("force.h5 -o nowhere/a.png", 2, "nowhere"),
        ("force.h5 -o a.png --kind table", 2, "force or convergence"),
        ("force.h5 force.h5 -o a.png", 2, "one file"),
        ("missing.h5", 1, "missing.h5"),
    ],
)
def test_the_command_refuses_with_a_reason(
    command, arguments, code, message, force, capsys, tmp_path
):
    apsis.save(force, "force.h5")
    (tmp_path / "force.png").write_text("keep me")
    assert command(arguments) == code
    assert message in capsys.readouterr().err
    assert (tmp_path / "force.png").read_text() == "keep me"


def test_a_second_order_table_is_drawn_on_the_shipped_first_order():
    shipped = apsis.Table()
    figure = plot.table(apsis.Table(shipped.paths[-1]))
    widest_circle = 6 + shipped.domain.largest_gap, 0
    second, first = shipped.second_order_losses(*widest_circle), shipped.losses(*widest_circle)
    picture = figure.axes[0].collections[0]
    assert picture.colorbar.ax.get_yscale() == "log"
    drawn = picture.get_array().reshape(30, 60)[0, -1]
    assert drawn == pytest.approx(-second.energy.value / first.energy.value, rel=1e-9)
