#include "second_order/cost.hpp"

#include <fmt/format.h>

#include <cmath>

#include "apsis/error.hpp"
#include "second_order/tube_field.hpp"

namespace apsis::second_order {
namespace {

/// About the fastest angular velocity over the radial frequency, which sets the width of a
/// spectrum.
double spread(const Orbit& orbit) {
  const auto [p, e] = orbit;
  return std::sqrt(1 + e) / std::pow(1 - e, 1.5) * std::pow(p / (p - 6 - 1.9 * e), 0.25);
}

}  // namespace

double multipole_seconds(const Orbit& orbit, const Resolution& resolution, int l) {
  const double harmonics = 8 + orbit.e * (l + resolution.digits) * 4 * spread(orbit);
  return 1e-4 * harmonics * (1 + orbit.e * (l + 10) / 30);
}

double field_seconds(const Orbit& orbit, const Resolution& resolution) {
  double seconds = 0;
  for (int l = 0; l <= resolution.lmax; ++l) {
    seconds += (l + 1) * multipole_seconds(orbit, resolution, l);
  }
  return seconds;
}

double product_seconds(const Orbit& orbit, const Resolution& resolution) {
  return 2e-5 * resolution.samples * (1 + orbit.e) * std::pow(resolution.lmax, 3) +
         3e-4 * (1 + 4 * orbit.e * spread(orbit)) * std::pow(resolution.outside_l, 3);
}

double field_bytes(const Layout& layout) {
  constexpr double per_node = 5 * 3 * sizeof(std::complex<double>);  // five slots on average
  double nodes = 0;
  for (const std::vector<Panel>& panels : layout.tube) {
    for (const Panel& panel : panels) nodes += static_cast<double>(panel.size());
  }
  double pieces = 0;
  for (int l = 0; l <= layout.resolution.lmax; ++l) {
    pieces += (l + 1) * piece_count(layout.resolution, l);
  }
  return per_node * nodes * pieces;
}

void require_room(double bytes, std::string_view what, std::string_view remedy) {
  if (bytes <= most_bytes) return;
  throw InputError(fmt::format("{} would take {:.1f} GB, and the limit is {:g} GB: {}", what,
                               bytes / 1e9, most_bytes / 1e9, remedy));
}

}  // namespace apsis::second_order
