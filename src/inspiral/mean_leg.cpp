#include "inspiral/mean_leg.hpp"

#include <algorithm>
#include <cmath>

#include "table/chebyshev_grid.hpp"

namespace apsis::inspiral {
namespace {

class LegSolver {
 public:
  LegSolver(const MeanEquations& equations, const MeanChart& chart, const Stretch& stretch)
      : equations_(equations), chart_(chart), leg_{.stretch = stretch} {}

  /// Newton's method on y = y0 + the integral of dy/ds.
  std::optional<Leg> solve(double y0, double tolerance) {
    constexpr int most_iterations = 10;  // three or four serve a smooth model
    const Stretch& stretch = leg_.stretch;

    if (!sample_drift(0, y0)) return std::nullopt;
    leg_.y = y0 + stretch.integral(Leg::Values(leg_.dy_ds[0], Stretch::nodes));
    for (int iteration = 1;; ++iteration) {
      for (std::size_t j = 0; j < Stretch::nodes; ++j) {
        if (!sample_drift(j, leg_.y[j])) return std::nullopt;
      }
      const Leg::Values miss = y0 + stretch.integral(leg_.dy_ds) - leg_.y;
      const Leg::Values step = miss + stretch.solve(leg_.dy_ds_by_y, leg_.dy_ds_by_y * miss, 0);
      const double change = std::abs(step).max();
      if (!std::isfinite(change)) return std::nullopt;
      leg_.y += step;

      // A last small step is taken by the derivatives, and leaves about its square.
      leg_.error = leg_.e.max() * change * change;
      if (leg_.error <= tolerance / 4 || iteration == most_iterations) {
        leg_.dt_ds += leg_.dt_ds_by_y * step;
        leg_.dy_ds += leg_.dy_ds_by_y * step;
        break;
      }
    }
    for (std::size_t j = 0; j < Stretch::nodes; ++j) sample_frequencies(j);
    leg_.error += truncation();
    return std::move(leg_);
  }

 private:
  [[nodiscard]] Orbit orbit(std::size_t j, double y) const {
    return chart_.orbit(leg_.stretch.point(j), y);
  }

  bool sample_drift(std::size_t j, double y) {
    const Orbit here = orbit(j, y);
    const Drift drift = equations_.drift(here);
    leg_.gap[j] = chart_.gap(leg_.stretch.point(j));
    leg_.e[j] = here.e;
    leg_.dt_ds[j] = chart_.sign() * leg_.gap[j] / drift.gap;
    leg_.dy_ds[j] = drift.log_e * leg_.dt_ds[j];
    leg_.dt_ds_by_y[j] = -leg_.dt_ds[j] * drift.gap_by_y / drift.gap;
    leg_.dy_ds_by_y[j] = drift.log_e_by_y * leg_.dt_ds[j] + drift.log_e * leg_.dt_ds_by_y[j];
    leg_.correction[j] = drift.correction;
    leg_.p_rate_error[j] = drift.p_error;
    leg_.log_e_rate_error[j] = drift.log_e_error;
    return drift.gap < 0;
  }

  void sample_frequencies(std::size_t j) {
    const Orbit here = orbit(j, leg_.y[j]);
    const Frequencies omega = equations_.frequencies(here);
    leg_.e[j] = here.e;
    leg_.omega_r[j] = omega.r;
    leg_.omega_phi[j] = omega.phi;
    leg_.omega_r_error[j] = omega.r_error;
    leg_.omega_phi_error[j] = omega.phi_error;
    leg_.correction[j] = std::max(leg_.correction[j], omega.correction);

    // These serve only the error estimates, for which the geodesic's will do.
    const auto [other, step] = equations_.beside(here);
    const Frequencies geodesic = geodesic_frequencies(here);
    const Frequencies beside = geodesic_frequencies(other);
    leg_.omega_r_by_y[j] = (beside.r - geodesic.r) / step;
    leg_.omega_phi_by_y[j] = (beside.phi - geodesic.phi) / step;
  }

  /// Integration divides a term of degree n by n, or by n^2 over the whole stretch. The phases feel
  /// an error of y through e.
  [[nodiscard]] double truncation() const {
    const auto relative = [](const Leg::Values& rate) {
      return Stretch::tail(&rate[0]) / std::abs(rate.sum() / Stretch::nodes);
    };
    const double length = leg_.stretch.end() - leg_.stretch.begin();
    return std::max({relative(leg_.dt_ds), relative(leg_.dt_ds * leg_.omega_r),
                     relative(leg_.dt_ds * leg_.omega_phi),
                     Stretch::tail(&leg_.dy_ds[0]) * length * leg_.e.max()}) /
           Stretch::nodes;
  }

  const MeanEquations& equations_;
  const MeanChart& chart_;
  Leg leg_;
};

}  // namespace

double MeanChart::gap(double s) const { return gap_of(start) * std::exp(sign() * s); }

Orbit MeanChart::orbit(double s, double y) const {
  const double e = start.e > 0 ? start.e * std::exp(y) : 0;
  return orbit_at(std::clamp(gap(s), domain.smallest_gap, domain.largest_gap),
                  std::clamp(e, domain.smallest_e, domain.largest_e));
}

std::optional<Leg> solve_leg(const MeanEquations& equations, const MeanChart& chart,
                             const Stretch& stretch, double y0, double tolerance) {
  return LegSolver(equations, chart, stretch).solve(y0, tolerance);
}

}  // namespace apsis::inspiral
