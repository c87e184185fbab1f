#include "force/special_modes.hpp"

#include "radial/static_modes.hpp"

namespace apsis {

double near_static_loss(const PointMass&, int) { return 0; }

std::optional<SpecialMode> special_mode(OrbitSampling& sampling, const PointMass& mass, int k,
                                        std::span<const double> radii, double, const Poll&) {
  const auto [l, m] = mass.multipole();
  if (l >= 2) return std::nullopt;
  SpecialMode mode;
  if (m == 0 && k == 0) {
    const StaticMode closed_form(mass, sampling.quadrature(sampling.smooth_harmonics() + 8));
    for (const double r : radii)
      mode.extended.push_back({closed_form(outer, r), closed_form(inner, r)});
    mode.alpha = closed_form.alpha();
    return mode;
  }
  return std::nullopt;
}

}  // namespace apsis
