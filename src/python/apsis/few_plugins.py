"""Our trajectory and amplitudes as modules of FastEMRIWaveforms (FEW), which this file needs.

    from few.waveform import GenerateEMRIWaveform
    generator = GenerateEMRIWaveform(apsis.few_plugins.Model)

They fit FEW 2.0 and 2.2. None of its data files is read.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

try:
    from few.amplitude.base import AmplitudeBase
    from few.summation.fdinterp import FDInterpolatedModeSum
    from few.summation.interpolatedmodesum import InterpolatedModeSum
    from few.trajectory.inspiral import EMRIInspiral
    from few.trajectory.ode.base import ODEBase
    from few.utils.baseclasses import SchwarzschildEccentric
    from few.utils.modeselector import ModeSelector
    from few.waveform.base import SphericalHarmonicWaveformBase
except ImportError as error:
    raise ImportError(
        "apsis.few_plugins needs FastEMRIWaveforms: pip install fastemriwaveforms. "
        "The generator in apsis.few works without it."
    ) from error

from apsis._checks import broadcast
from apsis._complete import Tables, Terms, _table, mean_rates
from apsis._core import InputError
from apsis.few import require_schwarzschild
from apsis.results import Array
from apsis.waves import Waves


class Trajectory(ODEBase):  # type: ignore[misc]
    """The complete inspiral: EMRIInspiral(func=Trajectory, terms=..., table=...)."""

    # FEW reads these from the class, and from its objects.
    equatorial = True
    background = "Schwarzschild"
    separatrix_buffer_dist = 0.05

    def __init__(self, *args: Any, terms: Terms = "1pa", table: Tables = None, **kwargs: Any):
        super().__init__(*args, **kwargs)
        self.terms, self.table = terms, _table(table)
        # FEW must step past the end before it can find it.
        self.separatrix_buffer_dist = 1.1 * self.table.domain.smallest_gap

    def __reduce__(self) -> tuple[Any, ...]:
        """FEW's own would drop the terms and the table from a pickle."""
        return partial(type(self), terms=self.terms, table=self.table), ()

    def add_fixed_parameters(
        self, m1: float, m2: float, a: float, *args: Any, **kwargs: Any
    ) -> None:
        super().add_fixed_parameters(m1, m2, a, *args, **kwargs)
        self.masses = (m1, m2)

    def isvalid_pex(
        self, p: float = 20, e: float = 0, x: float = 1, a: float = 0, **_: Any
    ) -> None:
        require_schwarzschild(a, x)
        if not self.table.contains(p, e):
            raise InputError(f"the start p = {p}, e = {e} is outside {self.table.domain}")

    def distance_to_outer_boundary(self, y: Array) -> float:
        return float(0.99 * self.table.domain.largest_gap - (y[0] - 6 - 2 * y[1]))

    def evaluate_rhs(self, y: Array, **_: Any) -> list[float]:
        """The rates of p, e and x over the symmetric mass ratio, then the three frequencies."""
        rates = mean_rates(y[0], y[1], masses=self.masses, terms=self.terms, table=self.table)
        nu = self.massratio
        return [rates.p / nu, rates.e / nu, 0, np.sign(y[2]) * rates.q_phi, rates.q_phi, rates.q_r]


class Amplitudes(AmplitudeBase, SchwarzschildEccentric):  # type: ignore[misc]
    """The table's amplitudes for l <= lmax and |n| <= nmax, with FEW's sign: -A_lmn."""

    def __init__(
        self, lmax: int = 10, nmax: int = 30, table: Tables = None, force_backend: Any = None
    ) -> None:
        SchwarzschildEccentric.__init__(self, lmax=lmax, nmax=nmax, force_backend=force_backend)
        self.table = _table(table)
        self._places = {tuple(map(int, mode)): k for k, mode in enumerate(self.table.modes)}

    def _columns(self, modes: Sequence[tuple[int, ...]], p: Array, e: Array) -> Waves:
        values = self.table.amplitudes(p, e).values
        columns = np.zeros((len(p), len(modes)), complex)
        for k, (l, m, n) in enumerate(modes):
            if (l, m, n) in self._places:
                columns[:, k] = -values[:, self._places[l, m, n]]
            elif (l, -m, -n) in self._places:
                columns[:, k] = -((-1) ** l) * values[:, self._places[l, -m, -n]].conj()
        return columns

    def get_amplitudes(
        self, a: ArrayLike, p: ArrayLike, e: ArrayLike, xI: ArrayLike, specific_modes: Any = None
    ) -> Any:
        """An array [point, mode] for m >= 0; or for a list of (l, m, n), a dictionary."""
        for spin, x in np.broadcast(a, xI):
            require_schwarzschild(spin, x)
        points = [np.atleast_1d(values) for values in broadcast(p, e)]
        if isinstance(specific_modes, list):
            modes = [tuple(mode) for mode in specific_modes]
            return dict(zip(modes, self._columns(modes, *points).T, strict=True))
        labels = zip(self.l_arr_no_mask, self.m_arr_no_mask, self.n_arr_no_mask, strict=True)
        columns = self._columns(list(labels), *points)
        return columns if specific_modes is None else columns[:, specific_modes]


class _SpectralSum(FDInterpolatedModeSum):  # type: ignore[misc]
    """FEW 2.2 hands a list's labels to its kernel in 64 bits, and so sums only the first mode."""

    def sum(self, *args: Any, **kwargs: Any) -> None:
        def narrowed(value: Any) -> Any:
            is_label = hasattr(value, "shape") and value.ndim == 1 and value.dtype.kind == "i"
            return value.astype(np.int32) if is_label else value

        super().sum(*map(narrowed, args), **kwargs)


class Model(SphericalHarmonicWaveformBase, SchwarzschildEccentric):  # type: ignore[misc]
    """Both, under FEW's selection and summation, called as its FastSchwarzschildEccentricFlux."""

    allow_batching = False

    def __init__(
        self,
        *,
        lmax: int = 10,
        nmax: int = 30,
        terms: Terms = "1pa",
        table: Tables = None,
        inspiral_kwargs: dict[str, Any] | None = None,
        sum_kwargs: dict[str, Any] | None = None,
        force_backend: Any = "cpu",
        **kwargs: Any,
    ) -> None:
        table = _table(table)
        spectral = (sum_kwargs or {}).get("output_type") == "fd"
        SchwarzschildEccentric.__init__(self, lmax=lmax, nmax=nmax, force_backend=force_backend)
        SphericalHarmonicWaveformBase.__init__(
            self,
            inspiral_module=EMRIInspiral,
            amplitude_module=Amplitudes,
            sum_module=_SpectralSum if spectral else InterpolatedModeSum,
            mode_selector_module=ModeSelector,
            inspiral_kwargs={
                "func": Trajectory,
                "terms": terms,
                "table": table,
                **(inspiral_kwargs or {}),
            },
            amplitude_kwargs={"lmax": lmax, "nmax": nmax, "table": table},
            sum_kwargs=sum_kwargs,
            force_backend=force_backend,
            **kwargs,
        )

    def sanity_check_init(
        self, m1: float, m2: float, a: float, p0: float, e0: float, xI: float
    ) -> tuple[float, float]:
        """FEW's would hold the start to the range of its own data. The trajectory checks ours."""
        return a, xI

    def __call__(
        self, m1: float, m2: float, p0: float, e0: float, theta: float, phi: float, **kwargs: Any
    ) -> Any:
        return self._generate_waveform(m1, m2, 0.0, p0, e0, 1.0, theta, phi, **kwargs)
