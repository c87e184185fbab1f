#include "modes/precise_mode.hpp"

#include <algorithm>
#include <boost/math/constants/constants.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <cmath>
#include <limits>
#include <memory>
#include <numbers>

#include "orbit/geodesic.hpp"
#include "orbit/sampling.hpp"
#include "radial/series_march.hpp"
#include "source/point_mass.hpp"

namespace apsis {
namespace {

using std::cos;
using std::sin;
using Quad = boost::multiprecision::cpp_bin_float_quad;

template <class T>
struct PrecisePoint {
  T r;
  T ur;
  T t;
  T phi;
  T dt;  ///< the quadrature weight
};

/// The way out from periapsis, on Chebyshev panels in chi.
template <class T>
class PreciseOrbit {
 public:
  PreciseOrbit(const Orbit& orbit, const T& p, int k, const std::vector<double>& radii) {
    for (int n = 0; n < 4 * size; ++n) {
      cosine_[n] = cos(boost::math::constants::pi<T>() * n / (2 * size));
    }
    const Trajectory trajectory(orbit);
    std::vector<double> breaks =
        panels_in_chi(trajectory, 0, std::numbers::pi, 0.7, (std::abs(k) + 2) / 8.0);
    for (const double r : radii) breaks.push_back(trajectory.at_radius(r).chi);
    std::ranges::sort(breaks);
    for (std::size_t n = 0; n + 1 < breaks.size(); ++n) {
      add_panel(p, orbit.e, breaks[n],
                n + 2 < breaks.size() ? T(breaks[n + 1]) : boost::math::constants::pi<T>());
    }
  }

  std::vector<PrecisePoint<T>> points;
  T half_period = 0;
  T half_turn = 0;

 private:
  static constexpr int size = std::numeric_limits<T>::digits * 2 / 5;
  using Values = std::array<T, size>;

  /// T_n at the ascending node j.
  [[nodiscard]] const T& chebyshev(int n, int j) const {
    return cosine_[n * (2 * (size - j) - 1) % (4 * size)];
  }

  /// The integral from -1 to each node, and to +1, of the interpolant.
  [[nodiscard]] std::pair<Values, T> integrate(const Values& values) const {
    std::array<T, size + 2> series{};
    for (int n = 0; n < size; ++n) {
      for (int j = 0; j < size; ++j) series[n] += chebyshev(n, j) * values[j];
    }
    Values partial{};
    T whole = 0;
    for (int n = 1; n <= size; ++n) {
      const T term = (series[n - 1] - series[n + 1]) / (n * size);
      const int at_start = n % 2 == 0 ? 1 : -1;
      for (int j = 0; j < size; ++j) partial[j] += term * (chebyshev(n, j) - at_start);
      whole += term * (1 - at_start);
    }
    return {partial, whole};
  }

  void add_panel(const T& p, const T& e, const T& from, const T& to) {
    const T half = (to - from) / 2;
    Values dt;
    Values dphi;
    const std::size_t first = points.size();
    for (int j = 0; j < size; ++j) {
      const T chi = from + half * (1 + chebyshev(1, j));
      const T a = e * cos(chi);
      dt[j] = half * geodesic::dt_dchi<T>(p, e * e, a);
      dphi[j] = half * geodesic::dphi_dchi(p, a);
      T fejer = 1;
      for (int n = 2; n < size; n += 2) fejer -= 2 * chebyshev(n, j) / (n * n - 1);
      points.push_back({p / (1 + a), geodesic::radial_velocity<T>(p, e * e, a, e * sin(chi)), 0, 0,
                        dt[j] * fejer * 2 / size});
    }
    const auto [t, duration] = integrate(dt);
    const auto [phi, turn] = integrate(dphi);
    for (int j = 0; j < size; ++j) {
      points[first + j].t = half_period + t[j];
      points[first + j].phi = half_turn + phi[j];
    }
    half_period += duration;
    half_turn += turn;
  }

  std::array<T, 4 * size> cosine_;
};

template <class T>
class PreciseSolver final : public RadialSolver<T> {
 public:
  void solve(const RadialProblem<T>& problem, RadialSolutions<T>& solutions) override {
    march_.solve(problem, solutions);
  }
  void probe(Side side, const Slots<T>& amplitude,
             std::span<WithSlope<Slots<T>>> unknowns) override {
    march_.probe(side, amplitude, unknowns);
  }

 private:
  SeriesMarch<T, Parity::even> march_;
};

template <class T>
PlaceFields solve_precisely(const Orbit& orbit, double shift, const Multipole& multipole, int k,
                            const PointLayout& layout) {
  const T p = T(orbit.p) + shift;
  const PreciseOrbit<T> path(orbit, p, k, layout.breaks);
  const T omega =
      (multipole.m * path.half_turn + k * boost::math::constants::pi<T>()) / path.half_period;
  const std::vector<T> field_radii(layout.radii.begin(), layout.radii.end());
  std::vector<T> source_radii;
  for (const PrecisePoint<T>& x : path.points) source_radii.push_back(x.r);

  const auto solver = std::make_unique<PreciseSolver<T>>();
  GreenFunction<T> green;
  green.solve(*solver, {.l = multipole.l,
                        .parity = Parity::even,
                        .omega = omega,
                        .edge = layout.edge,
                        .field_radii = field_radii,
                        .source_radii = source_radii,
                        .probes = {layout.probes[outer], layout.probes[inner]}});

  const T e2 = T(orbit.e) * orbit.e;
  const T energy = geodesic::energy(p, e2);
  const T momentum = geodesic::angular_momentum(p, e2);
  const double harmonic = EquatorialHarmonic(multipole).amplitude();
  PointAmplitudes<T> amplitudes;
  amplitudes.by_break.resize(layout.breaks.size());
  for (std::size_t node = 0; node < path.points.size(); ++node) {
    const PrecisePoint<T>& x = path.points[node];
    const auto strengths = source_strengths(multipole, harmonic, energy, momentum, x.r, x.ur);
    const Complex<T> phase = unit_phase<T>(omega * x.t - multipole.m * x.phi);
    Slots<T> source;
    for (int i = 0; i < slot_total; ++i) {
      source[i] = mirror_average<T>(i, strengths[i] * (source_is_odd[i] ? phase.im : phase.re));
    }
    for (const Side side : sides) {
      const Slots<T> amplitude = green.amplitude(side, node, source);
      add_scaled(amplitudes.whole[side], x.dt / path.half_period, amplitude, Parity::even);
      for (std::size_t j = 0; j < layout.breaks.size(); ++j) {
        if ((x.r < layout.breaks[j]) != (side == outer)) continue;
        add_scaled(amplitudes.by_break[j][side], x.dt / path.half_period, amplitude, Parity::even);
      }
    }
  }
  for (const PointLayout::Place& place : layout.places) {
    if (place.share >= std::ssize(amplitudes.by_share))
      amplitudes.by_share.resize(place.share + 1, amplitudes.whole);
  }

  std::vector<WithSlope<Slots<T>>> precise;
  evaluate_places(layout, green, amplitudes, precise);
  PlaceFields fields;
  for (const auto& [value, slope] : precise) {
    fields.push_back(
        {fields_in_lane(value, Parity::even, 0), fields_in_lane(slope, Parity::even, 0)});
  }
  return fields;
}

}  // namespace

double epsilon(Precision precision) {
  return precision == Precision::extended
             ? static_cast<double>(std::numeric_limits<long double>::epsilon())
             : static_cast<double>(std::numeric_limits<Quad>::epsilon());
}

PlaceFields precise_mode(Precision precision, const Orbit& orbit, double shift,
                         const Multipole& multipole, int k, const PointLayout& layout) {
  return precision == Precision::extended
             ? solve_precisely<long double>(orbit, shift, multipole, k, layout)
             : solve_precisely<Quad>(orbit, shift, multipole, k, layout);
}

}  // namespace apsis
