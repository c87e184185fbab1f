"""The second-order sources, against the Einstein tensor and the wave equation written out anew."""

import math
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from field_identities import lorenz_terms
from numpy.polynomial import legendre

import apsis

P, E = 10, 0.3
OFFSETS = np.arange(-2, 3)
# The value and the first two derivatives from five points, at unit spacing.
STENCILS = np.array([[0, 0, 12, 0, 0], [1, -8, 0, 8, -1], [-1, 16, -30, 16, -1]]) / 12
CENTRES = [3.0, 25.0]
STEP = 0.005
LMAX = 3
HARMONICS = range(-30, 41)

pytestmark = pytest.mark.filterwarnings("ignore::apsis.ToleranceWarning")


def height(r):
    return r + 2 * np.log(r / 2) - 2 * np.log(1 - 2 / r)


@pytest.fixture(scope="module")
def truncated():
    """The sources of the part l <= LMAX of h1, which solves the vacuum equations by itself."""
    radii = np.concatenate([r + STEP * OFFSETS for r in CENTRES])
    return apsis.second_order_sources(
        P, E, range(LMAX + 1), HARMONICS, radii, first_order_lmax=LMAX, tolerance=1e-9
    )


def basis(l, m, r, theta):
    """The tensors of h_1..h_10 at phi = 0, by [i - 1, a, b, theta]."""
    s, c, f = np.sin(theta), np.cos(theta), 1 - 2 / r
    n, big = abs(m), l * (l + 1)
    norm = math.sqrt((2 * l + 1) / (4 * np.pi) * math.factorial(l - n) / math.factorial(l + n))
    polynomial = legendre.Legendre.basis(l).deriv(n) * norm * (-1) ** max(m, 0)
    y = s**n * polynomial(c)
    dy = n * c / s * y - s ** (n + 1) * polynomial.deriv()(c)
    v1, v2 = np.array([dy, 1j * m * y / s]) * (1 / big if l > 0 else 0)
    t1 = -big * y - 2 * c / s * dy + 2 * m**2 * y / s**2
    t1, t2 = np.array([t1, 2j * m * (dy - c / s * y) / s]) * (1 / (big * (big - 2)) if l > 1 else 0)
    entries = {
        (1, 0, 0): y, (1, 1, 1): y / f**2, (2, 0, 1): y / f, (6, 0, 0): f * y, (6, 1, 1): -y / f,
        (3, 2, 2): y, (3, 3, 3): y, (4, 0, 2): v1, (4, 0, 3): v2, (8, 0, 2): v2, (8, 0, 3): -v1,
        (5, 1, 2): v1 / f, (5, 1, 3): v2 / f, (9, 1, 2): v2 / f, (9, 1, 3): -v1 / f,
        (7, 2, 2): t1, (7, 2, 3): t2, (7, 3, 3): -t1, (10, 2, 2): t2, (10, 2, 3): -t1,
        (10, 3, 3): -t2,
    }  # fmt: skip
    lengths = [1, 1, r, r * s]
    tensors = np.zeros((10, 4, 4, len(theta)), complex)
    for (i, a, b), value in entries.items():
        tensors[i - 1, a, b] = tensors[i - 1, b, a] = value * lengths[a] * lengths[b] / (2 * r)
    return tensors


def ricci(g, dg, ddg):
    """Of any metric, from its partial derivatives, whose indices come first."""
    inverse = np.linalg.inv(g)
    d_inverse = -np.einsum("xab,dxbc,xce->dxae", inverse, dg, inverse, optimize=True)
    lower = (np.einsum("mxln->xlmn", dg) + np.einsum("nxlm->xlmn", dg)) / 2
    lower -= np.einsum("lxmn->xlmn", dg) / 2
    d_lower = (np.einsum("dmxln->dxlmn", ddg) + np.einsum("dnxlm->dxlmn", ddg)) / 2
    d_lower -= np.einsum("dlxmn->dxlmn", ddg) / 2
    gamma = np.einsum("xal,xlmn->xamn", inverse, lower)
    d_gamma = np.einsum("dxal,xlmn->dxamn", d_inverse, lower)
    d_gamma += np.einsum("xal,dxlmn->dxamn", inverse, d_lower)
    linear = np.einsum("axamn->xmn", d_gamma) - np.einsum("nxama->xmn", d_gamma)
    squares = np.einsum("xaab,xbmn->xmn", gamma, gamma) - np.einsum("xanb,xbma->xmn", gamma, gamma)
    return linear + squares


def partial_derivatives(samples):
    """From samples by [t, r, theta, phi, point, a, b] round each point."""

    def along(*axes):
        weights = [STENCILS[axes.count(axis)] for axis in range(4)]
        return np.tensordot(np.einsum("i,j,k,l->ijkl", *weights), samples, 4) / STEP ** len(axes)

    first = np.array([along(a) for a in range(4)])
    return along(), first, np.array([[along(a, b) for b in range(4)] for a in range(4)])


@pytest.mark.parametrize("centre", range(2))
def test_the_quadratic_source_is_the_einstein_tensor_by_finite_differences(truncated, centre):
    t, r, step = 37.0, CENTRES[centre], STEP * OFFSETS
    h1 = apsis.whole_field(P, E, LMAX, t + step, r + step, tolerance=1e-11)
    cosines, weights = legendre.leggauss(2 * LMAX)
    theta, phi = np.arccos(cosines), np.linspace(0, 2 * np.pi, 3 * LMAX + 1, endpoint=False)
    h = np.zeros((5, 5, 5, 5, len(theta), len(phi), 4, 4))
    g = np.zeros_like(h)
    for j, x in enumerate(r + step):
        angles = (step[:, None] + theta).ravel()
        for mode in h1.modes:
            tensors = basis(mode.l, mode.m, x, angles).reshape(10, 4, 4, 5, -1)
            ring = np.einsum("ti,iabkx->tkxab", mode.value[:, j], tensors)
            turn = (2 if mode.m else 1) * np.exp(1j * mode.m * (step[:, None] + phi))
            h[:, j] += np.einsum("tkxab,ly->tklxyab", ring, turn).real
        g[:, j] = np.diag([2 / x - 1, x / (x - 2), x * x, x * x])
        g[:, j, ..., 3, 3] *= np.sin(angles).reshape(5, 1, -1, 1) ** 2
    g, h = (partial_derivatives(x.reshape(5, 5, 5, 5, -1, 4, 4)) for x in [g, h])
    # The term in eps^2, from eps on a circle. In vacuum it is G(2) with its trace reversed.
    circle = 0.02 * np.exp(2j * np.pi * np.arange(8) / 8)
    metrics = ([x + eps * y for x, y in zip(g, h, strict=True)] for eps in circle)
    second = np.mean([ricci(*x) / eps**2 for x, eps in zip(metrics, circle, strict=True)], axis=0)
    second = second.reshape(len(theta), len(phi), 4, 4)

    inverse = 1 / np.einsum("xaa->xa", g[0])[:: len(phi)]
    found, expected = [], []
    for mode in h1.modes:
        tensors = basis(mode.l, mode.m, r, theta)
        dual = np.einsum("iabx,xa,xb,x->iabx", tensors.conj(), inverse, inverse, weights)
        projected = np.einsum("iabx,xyab,y->i", dual, second, np.exp(-1j * mode.m * phi))
        norms = len(phi) * np.einsum("iabx,iabx->i", dual, tensors)
        expected.append(r * r * projected / np.where(norms == 0, 1, norms))
        modes = [truncated.mode(mode.l, mode.m, k) for k in HARMONICS]
        phases = np.exp([-1j * x.omega * (t - height(r)) for x in modes])
        found.append(phases @ [x.quadratic[5 * centre + 2] for x in modes])
    miss = np.abs(np.subtract(found, expected)).max(axis=1) / np.abs(expected).max(axis=1)
    assert miss.max() < 1e-5


@pytest.mark.parametrize("centre", range(2))
def test_the_quadratic_source_is_conserved(truncated, centre):
    r, near = CENTRES[centre], slice(5 * centre, 5 * centre + 5)
    worst = largest = 0
    for mode in truncated.modes:
        # The divergence has the form of the Lorenz condition, on the fields of the tensor.
        fields = mode.quadratic[near] / truncated.request.radii[near, None] ** 2
        terms = lorenz_terms(
            mode.l, r, fields[2], STENCILS[1] @ fields / STEP, -1j * mode.omega * fields[2]
        )
        worst = max(worst, np.abs(terms.sum(axis=1)).max())
        largest = max(largest, np.abs(terms).max())
    assert worst < 1e-8 * largest


def test_the_static_monopole_carries_the_fluxes():
    radii = np.array([2.1, 3, 60])
    result = apsis.second_order_sources(P, 0.03, 0, 0, radii, tolerance=1e-6)
    assert result.converged
    flux = apsis.flux(P, 0.03, tolerance=1e-9).flux
    outwards = np.array([-flux.energy_horizon, -flux.energy_horizon, flux.energy_infinity])
    mode, unit = result.modes[0], 8 * np.sqrt(np.pi) * radii
    miss = np.abs(mode.quadratic[:, 1] / unit - outwards)
    assert np.all(miss < np.minimum(1e-3 * np.abs(outwards), mode.quadratic_error / unit + 1e-13))


def radial_operator(l, r, h, dt, dx, wave):
    """Barack and Sago (gr-qc/0701069), for h[1] to h[10]; `wave` is d2/dr*2 - d2/dt2."""
    f, df, big, out = 1 - 2 / r, 2 / r**2, l * (l + 1), dt + dx
    q, w = f * df, h[1] - h[5] - f * h[3]
    trace = -q * (h[1] - h[5] - (1 - 4 / r) * (h[3] + h[6]))
    coupling = [
        2 * q * dx[3] + q * (1 - 4 / r) * w - q * f * (1 - 6 / r) * h[6],
        2 * (q * dx[3] + df * (out[2] - out[1]) - q / r * (w - 2 * f * h[6]))
        + q * f * (h[2] - h[4]),
        trace,
        df * (out[4] - out[5]) - q * big * h[2] - q / r * (3 * h[4] + 2 * h[5] - h[7] + big * h[6]),
        q * ((2 - 9 / r) * h[5] - big * (h[1] - f * h[3]) + (1 - 3 / r) * (big * h[6] - h[7])),
        trace,
        -q * (h[7] + (big - 2) * h[5]) * (l > 1),
        df * (out[8] - out[9]) - q / r * (3 * h[8] + 2 * h[9] - h[10]),
        q * ((2 - 9 / r) * h[9] - (1 - 3 / r) * h[10]),
        -q * (h[10] + (big - 2) * h[9]),
    ]
    return (wave - f / r**2 * (2 / r + big) * h)[1:] - coupling


@pytest.mark.parametrize(("l", "m", "k", "centre"), [(2, 2, 1, 1), (2, 1, -1, 0), (1, 1, 2, 0)])
def test_the_slow_time_source_is_what_an_inspiralling_mode_leaves(truncated, l, m, k, centre):
    r, step = CENTRES[centre], 0.02

    def mode(eps, t, x):
        s = t - height(x) + height(r)
        orbit = [
            (P + part * truncated.dp_dt, E + part * truncated.de_dt)
            for part in [eps * s, eps * s / 2]
        ]
        halfway = apsis.constants(*orbit[1])
        phase = s * (m * halfway.azimuthal_frequency + k * halfway.radial_frequency)
        u = apsis.field(*orbit[0], l, m, k=k, radii=[x], hyperboloidal=True, puncture_order=0)
        return np.r_[0, u.retarded.value[0]] * np.exp(-1j * phase)

    def residual(eps):
        scales = step ** np.arange(3)[:, None]
        h, dt, dtt = STENCILS @ [mode(eps, step * n, r) for n in OFFSETS] / scales
        _, dr, drr = STENCILS @ [mode(eps, 0, r + step * n) for n in OFFSETS] / scales
        f = 1 - 2 / r
        wave = f * f * drr + 2 * f / r**2 * dr - dtt
        return r * r / (2 * f) * radial_operator(l, r, h, dt, f * dr, wave)

    expected = (residual(1) - residual(-1)) / 2
    found = truncated.mode(l, m, k).slow_time[5 * centre + 2]
    assert np.abs(found - expected).max() < 1e-5 * np.abs(expected).max()


def test_the_orbit_drifts_by_its_fluxes(truncated):
    flux = apsis.flux(P, E, tolerance=1e-10).flux
    ends = 0.05 * np.array([1, -1])
    near = apsis.constants(P + ends * truncated.dp_dt, E + ends * truncated.de_dt)
    for name in ["energy", "angular_momentum"]:
        loss = getattr(flux, f"{name}_infinity") + getattr(flux, f"{name}_horizon")
        assert np.diff(getattr(near, name))[0] / 0.1 == pytest.approx(loss, rel=1e-8)


def test_the_errors_cover_the_distance_from_a_tighter_run():
    request = (8, 0, [1, 2], [0, 2], [2.001, 4, 30, 1e5])
    loose = apsis.second_order_sources(*request, tolerance=1e-3)
    tight = apsis.second_order_sources(*request, tolerance=1e-6)
    assert loose.converged
    for rough, fine in zip(loose.modes, tight.modes, strict=True):
        for name in ["quadratic", "slow_time"]:
            distance = np.abs(getattr(rough, name) - getattr(fine, name)).max(axis=1)
            assert np.all(
                distance <= getattr(rough, f"{name}_error") + getattr(fine, f"{name}_error")
            )


def test_a_sum_that_stops_early_is_flagged(truncated):
    assert not truncated.converged
    assert truncated.relative_error.min() > 1e-3
    assert "has not converged by l = 3" in truncated.notes[0]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"radii": 10}, "in the libration region"),
        ({"radii": 14.5}, r"too near the libration region.*r <= 7\.\d+ or r >= 15\.\d+"),
        ({"radii": np.inf}, "null infinity"),
        ({"radii": 1.9}, "r = 1.9"),
        ({"radii": 2}, "double pole on the horizon"),
        ({"l": 31}, "l = 31"),
        ({"k": 0.5}, "whole numbers"),
        ({"l": 4, "first_order_lmax": 3}, "first-order lmax = 3"),
        ({"e": 1e-9}, "de/dt"),
        ({"radii": np.linspace(16, 17, 5000)}, "GB"),
    ],
)
def test_what_is_out_of_reach_is_refused(change, reason):
    with pytest.raises(apsis.InputError, match=reason):
        apsis.second_order_sources(**{"p": P, "e": E, "l": 2, "k": 0, "radii": 30} | change)


def test_the_program_writes_what_python_computes(tmp_path):
    file = tmp_path / "sources.h5"
    command = "apsis field --sources --p 20 --e 0.01 --lmax 2 --m 0,1 --k -1:1 --radii 3,4,200"
    subprocess.run([*command.split(), "--tolerance", "1e-2", "--output", file], check=True)
    result = apsis.second_order_sources(
        20, 0.01, [0, 1, 2], [-1, 0, 1], [3, 4, 200], m=[0, 1], tolerance=1e-2
    )
    apsis.save(result, tmp_path / "again.h5")
    assert file.read_bytes() == (tmp_path / "again.h5").read_bytes()
    apsis.save(apsis.load(file), tmp_path / "loaded.h5")
    assert file.read_bytes() == (tmp_path / "loaded.h5").read_bytes()
    with pytest.raises(apsis.InputError, match="every radius"):
        apsis.save(replace(result, relative_error=np.zeros(1)), tmp_path / "bad.h5")

    mirrored, mode = result.mode(2, -1, 1), result.mode(2, 1, -1)
    assert np.array_equal(mirrored.quadratic, -mode.quadratic.conj())
    assert result.mode(2, 0, -1).slow_time == pytest.approx(result.mode(2, 0, 1).slow_time.conj())
    assert result.mode(2, 0, -1).quadratic == pytest.approx(result.mode(2, 0, 1).quadratic.conj())
    drawn = apsis.plot.sources(result, mode).axes[0].lines[0].get_ydata()
    assert np.array_equal(drawn[[0, 1, 3]], np.abs(mode.quadratic[:, 7]))


def test_a_file_of_version_1_still_opens():
    stored = apsis.load(Path(__file__).parents[1] / "storage/version-1/sources.h5")
    fresh = apsis.second_order_sources(10, 0, 2, 0, [4, 40], m=2)
    for name in ["quadratic", "slow_time"]:
        assert getattr(stored.modes[0], name) == pytest.approx(getattr(fresh.modes[0], name), 1e-5)
