#pragma once

// Made-up losses whose inspirals are known in closed form.

#include "apsis/complete_inspiral.hpp"
#include "inspiral/models.hpp"
#include "table/chebyshev_grid.hpp"

namespace apsis::test {

inline constexpr CompleteSettings leading_order{.frequency_shifts = false,
                                                .second_order_losses = false};

/// Peters, Phys. Rev. 136, B1224 (1964). His rates go as m1 m2 (m1 + m2), so at fixed actions,
/// where p m1 stands for his semi-latus rectum times m1 / (m1 + m2), they go as eps / (1 + eps)^3.
struct PetersLosses : LossModel {
  TableDomain region = LossModel::domain();
  std::function<void(const Orbit&, AveragedRates&)> change;

  [[nodiscard]] AveragedRates rates(const Orbit& orbit) const override {
    if (!region.contains(orbit)) throw std::logic_error("asked for outside its domain");
    const auto [p, e] = orbit;
    const double common = std::pow(1 - e * e, 1.5) / (p * p * p);
    AveragedRates found{{-64.0 / 5 * common * (1 + 7.0 / 8 * e * e)},
                        {-304.0 / 15 * common * e / p * (1 + 121.0 / 304 * e * e)}};
    if (change) change(orbit, found);
    return found;
  }
  [[nodiscard]] AveragedRates second_order_rates(const Orbit& orbit) const override {
    const AveragedRates first = rates(orbit);
    return {{-3 * first.p.value}, {-3 * first.e.value}};
  }
  [[nodiscard]] bool has_second_order() const override { return true; }
  /// Kepler's frequency at fixed actions goes as 1 / (1 + eps).
  [[nodiscard]] InterpolatedShifts frequency_shifts(const Orbit& orbit) const override {
    const OrbitConstants geodesic = constants(orbit);
    return {{-geodesic.radial_frequency}, {-geodesic.azimuthal_frequency}};
  }
  [[nodiscard]] bool has_frequency_shifts() const override { return true; }
  [[nodiscard]] TableDomain domain() const override { return region; }
};

/// The first integral of those rates.
inline double peters_p(const Orbit& start, double e) {
  const auto shape = [](double x) {
    return std::pow(x, 12.0 / 19) * std::pow(1 + 121.0 / 304 * x * x, 870.0 / 2299);
  };
  return start.p * shape(e) / shape(start.e);
}

inline MeanState last_state(const MeanMotion& motion) { return motion.at(motion.span().latest); }

}  // namespace apsis::test
