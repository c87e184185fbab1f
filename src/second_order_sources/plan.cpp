#include "second_order_sources/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "apsis/error.hpp"
#include "field/request.hpp"
#include "modes/limits.hpp"
#include "modes/whole_field_steps.hpp"
#include "second_order/cost.hpp"
#include "second_order/sections.hpp"
#include "second_order_sources/job.hpp"

namespace apsis {
namespace sources {
namespace {

constexpr double smallest_e = 1e-5;
constexpr double nearest_radius = 2.0001;  ///< where rounding leaves about seven digits
/// At this rate the sum to l = 60 leaves a few per cent.
constexpr double slowest_decay = 0.12;

FieldSelection selection_of(const SourceRequest& request) {
  return {request.l, request.m, request.k, {{}, request.radii, true}};
}

/// The radius nearest to a turning point, on the way to `far`, at which the sum over l serves.
double edge_of_reach(const Trajectory& trajectory, double near, double far) {
  for (int n = 0; n < 40; ++n) {
    const double middle = std::sqrt(near * far);
    (decay_rate(trajectory, middle) < slowest_decay ? near : far) = middle;
  }
  return far;
}

void require_radius(const Trajectory& trajectory, double r) {
  if (r < nearest_radius) {
    throw InputError(fmt::format(
        "r = {} is out of reach: the quadratic source has a double pole on the horizon, where the "
        "static odd dipole of h1 is singular. Keep to r >= {}",
        r, nearest_radius));
  }
  if (decay_rate(trajectory, r) >= slowest_decay) return;
  const double low = trajectory.periapsis();
  const double high = trajectory.apoapsis();
  throw InputError(fmt::format(
      "r = {} is out of reach: it lies {} the libration region, {:.4g} to {:.4g}, where the sum "
      "over first-order l {}. Keep to r <= {:.2f} or r >= {:.2f}",
      r, r < low || r > high ? "too near" : "in", low, high,
      r < low || r > high ? fmt::format("is far from done at l = {}", limits::largest_l)
                          : "diverges",
      std::floor(100 * edge_of_reach(trajectory, low, 2)) / 100,
      std::ceil(100 * edge_of_reach(trajectory, high, 10 * high)) / 100));
}

}  // namespace

void require_reach(const Orbit& orbit, const SourceRequest& request, const Settings& settings) {
  validate(orbit, selection_of(request), settings);
  if (orbit.e > 0 && orbit.e < smallest_e) {
    throw InputError(fmt::format(
        "e = {} is not allowed: the fluxes lose de/dt in rounding. Use e = 0, or at least {}",
        orbit.e, smallest_e));
  }
  const Trajectory trajectory(orbit);
  for (const double r : request.radii) require_radius(trajectory, r);
}

double spectra_bytes(const Trajectory& trajectory, const SourceRequest& request,
                     const Settings& settings) {
  constexpr double bytes_per_harmonic = 160;  // five complex fields on average, with their slopes
  double bytes = 0;
  for (const double r : request.radii) {
    for (int l = planned_lmax(trajectory, request, settings, r); l >= 0; --l) {
      bytes += (l + 1) * harmonic_count(trajectory.orbit(), l) * bytes_per_harmonic;
    }
  }
  return bytes;
}

std::vector<double> details_of(const SourceRequest& request) {
  const auto numbers = [](const std::vector<int>& list) {
    return std::vector<double>(list.begin(), list.end());
  };
  return second_order::join(
      std::array{numbers(request.l), numbers(request.m), numbers(request.k), request.radii});
}

SourceRequest request_of(std::span<const double> details) {
  const std::vector<second_order::Section> lists = second_order::split(details);
  const auto list = [&]<class T>(std::size_t n, T /*type*/) {
    return std::vector<T>(lists.at(n).begin(), lists.at(n).end());
  };
  return {list(0, 0), list(1, 0), list(2, 0), list(3, 0.0)};
}

double squared_norm(int i, const Multipole& multipole, double r) {
  const double eigenvalue = multipole.eigenvalue();
  const std::array<double, 3> angular{1, eigenvalue, eigenvalue * (eigenvalue - 2)};
  const double sign = i == h2 || i == h4 || i == h8 ? -1 : 1;  // one index is t
  return sign / (2 * r * r * std::pow(1 - 2 / r, root_f_power[i]) * angular[spin[i]]);
}

double size_of(const Fields& rows) {
  double largest = 0;
  for (const std::complex<double> z : rows) largest = std::max(largest, std::norm(z));
  return std::sqrt(largest);
}

std::vector<Multipole> multipoles_of(const SourceRequest& request) {
  return multipoles(selection_of(request));
}

// A mode with m = l that turns with the particle tunnels from it as exp(-l integral of kappa) over
// the rapidity, with kappa^2 = 1 - (r dphi/dt)^2 / f, until it becomes a wave. Each term holds two.
double decay_rate(const Trajectory& trajectory, double r) {
  if (r >= trajectory.periapsis() && r <= trajectory.apoapsis()) return 0;
  constexpr int steps = 64;
  double rate = HUGE_VAL;
  for (const double start : {trajectory.periapsis(), trajectory.apoapsis()}) {
    const double turning = trajectory.dphi_dt({.r = start});
    const double step = (rapidity(std::min(r, 1 / turning)) - rapidity(start)) / steps;
    double sum = 0;
    for (int n = 0; n < steps; ++n) {
      const double x = radius_at_rapidity(rapidity(start) + (n + 0.5) * step);
      sum += std::sqrt(std::max(0.0, 1 - turning * turning * x * x * x / (x - 2)));
    }
    rate = std::min(rate, 2 * sum * std::abs(step));
  }
  return rate;
}

// The terms go as l exp(-rate l), from about the l of the source on.
int planned_lmax(const Trajectory& trajectory, const SourceRequest& request,
                 const Settings& settings, double r) {
  if (settings.lmax) return *settings.lmax;
  const double digits = std::log(10 / settings.tolerance);
  const double more = (digits + std::log(digits)) / decay_rate(trajectory, r);
  return std::min(limits::largest_l,
                  std::ranges::max(request.l) + 2 + static_cast<int>(std::ceil(more)));
}

double harmonic_count(const Orbit& orbit, int l) {
  return 1 + (12 * std::sqrt(orbit.e) + 1.5 * orbit.e * (l + 10)) / std::pow(1 - orbit.e, 1.5);
}

}  // namespace sources

void validate(const Orbit& orbit, const SourceRequest& request, const Settings& settings) {
  if (request.k.empty()) throw InputError("the sources need at least one harmonic k");
  if (std::ranges::count(request.radii, HUGE_VAL) > 0) {
    throw InputError(
        "r = inf is not allowed: the quadratic source grows without bound towards null infinity");
  }
  for (const int l : request.l) limits::require_within("l", l, 0, largest_source_l);
  sources::require_reach(orbit, request, settings);
  if (settings.lmax) {
    limits::require_within("the first-order lmax", *settings.lmax,
                           std::max(2, std::ranges::max(request.l)), limits::largest_l);
  }
  second_order::require_room(
      sources::spectra_bytes(Trajectory(orbit), request, settings),
      fmt::format("the first-order modes at these {} radii", request.radii.size()),
      "split the radii, keep farther from the orbit, or loosen the tolerance");
}

}  // namespace apsis
