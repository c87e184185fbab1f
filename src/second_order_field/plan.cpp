#include "second_order_field/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "apsis/error.hpp"
#include "apsis/second_order.hpp"
#include "modes/limits.hpp"
#include "modes/whole_field_steps.hpp"
#include "second_order_field/job.hpp"
#include "second_order_sources/plan.hpp"

namespace apsis::second_order_field {
namespace {

constexpr std::size_t most_modes = 400;  ///< each keeps about 1 MB on every rank
constexpr int largest_harmonic = 100;
constexpr double farthest_radius = 1e6;
/// Over Omega_r. The field grows as 1 / omega^2 or faster on the way to a resonance.
constexpr double slowest_frequency = 1e-3;

void require_supported(const Problem& problem, const SourceRequest& request) {
  if (request.k.empty()) throw InputError("the second-order field needs at least one harmonic k");
  for (const double r : request.radii) {
    if (!(r > farthest_radius)) continue;
    throw InputError(fmt::format(
        "r = {} is out of reach: in Lorenz gauge the second-order fields grow as r. Keep to "
        "r <= {:g}; the amplitudes at infinity come from `second-order`",
        r, farthest_radius));
  }
  for (const int l : request.l) limits::require_within("l", l, 0, largest_second_order_l);
  for (const int k : request.k) limits::require_within("k", k, -largest_harmonic, largest_harmonic);
  const Settings& settings = problem.settings;
  validate(problem.orbit, SecondOrderSettings{settings.tolerance});
  if (settings.lmax) throw InputError("the second-order field chooses its own first-order lmax");
  sources::require_reach(problem.orbit, request, settings);
}

// The even dipole shifts the hole by about p, so on a wide orbit the source near the hole is far
// larger than the field that it leaves.
double first_accuracy(const Problem& problem) {
  return problem.settings.tolerance / (30 * std::max(1.0, std::pow(problem.orbit.p / 10, 3)));
}

Trajectory checked_trajectory(const Problem& problem) {
  require_supported(problem, sources::request_of(problem.details));
  return Trajectory(problem.orbit);
}

}  // namespace

double Window::operator()(double r) const { return std::erfc(std::log(r / centre) / width) / 2; }

Plan::Plan(const Problem& problem, double finer)
    : trajectory(checked_trajectory(problem)),
      request(sources::request_of(problem.details)),
      settings(problem.settings),
      edge{radius_at_rapidity(rapidity(trajectory.apoapsis()) + margin),
           radius_at_rapidity(rapidity(trajectory.periapsis()) - margin)},
      reach(edge),
      accuracy_(std::max(1e-14, finer * first_accuracy(problem))),
      sites_(edge.begin(), edge.end()) {
  choose_modes();
  constexpr double thinnest_strip = 1.02;
  for (const double r : request.radii) {
    if (r <= edge[inner] || r >= edge[outer]) continue;
    if (side_of(r) == outer) {
      reach[outer] = std::min({reach[outer], r, edge[outer] / thinnest_strip});
    } else {
      reach[inner] = std::max({reach[inner], r, edge[inner] * thinnest_strip});
    }
  }
  double farthest = 0;
  for (const Mode& mode : modes) farthest = std::max(farthest, window(mode).centre);
  add_horizon_panel();
  add_panels(edge[inner], panels[0].to);
  add_panels(edge[outer], farthest * std::exp(Window::reach));
  for (const Side side : sides) add_panels(reach[side], edge[side]);
  std::ranges::sort(panels, {}, &SourcePanel::from);
}

void Plan::choose_modes() {
  std::string reason;
  std::size_t place = 0;
  for (const Multipole& multipole : sources::multipoles_of(request)) {
    const auto [l, m] = multipole;
    for (const int k : request.k) {
      if (k != 0 && trajectory.orbit().e == 0) {
        throw InputError(fmt::format("k = {} is not allowed: a circular orbit has k = 0 alone", k));
      }
      const Mode mode{multipole, k, trajectory.frequency(m, k), place++};
      const double slowest = slowest_frequency * trajectory.constants().radial_frequency;
      if (std::abs(mode.omega) >= slowest) {
        modes.push_back(mode);
        continue;
      }
      reason = mode.omega == 0
                   ? "a static mode holds the memory of the whole inspiral"
                   : fmt::format("omega = {:.1e} is too near a resonance, and must reach {:.1e}",
                                 mode.omega, slowest);
      reason = fmt::format("m = {}, k = {} is out of reach: {}", m, k, reason);
      if (!request.m.empty()) throw InputError(reason + ". Leave out that m or that k");
      const std::string note = reason + ". It is left out";
      if (std::ranges::count(left_out, note) == 0) left_out.push_back(note);
    }
  }
  if (modes.empty()) throw InputError(reason);
  limits::require_within("the number of modes", modes.size(), std::size_t{1}, most_modes);
}

// The periapsis is at f > 0.5, so the series on this panel falls by a factor of 8 or more a term.
void Plan::add_horizon_panel() {
  const double end = 2 + std::min(0.5, (edge[inner] - 2) / 1.5);
  const double count = 5 - 0.55 * std::log(accuracy_) + 0.2 * std::ranges::max(request.l);
  const chebyshev::Nodes nodes(chebyshev::Kind::gauss, static_cast<std::size_t>(count), 0,
                               1 - 2 / end);
  panels.push_back({2, end, nodes, sites_.size()});
  for (const double f : nodes.points()) sites_.push_back(2 / (1 - f));
}

// The source is singular at the turning points, so a panel is at most twice as wide as it is far
// from them. Its series then falls by a factor of 3.7 or more a term, once it has followed r^l.
// Far out, what it leaves is amplified as (omega r)^2.
void Plan::add_panels(double from, double to) {
  constexpr double widest = 1.4;
  const double turning = side_of(from) == outer ? trajectory.apoapsis() : trajectory.periapsis();
  double fastest = 0;
  for (const Mode& mode : modes) fastest = std::max(fastest, std::abs(mode.omega));
  while (from != to) {
    const double left = std::log(to / from);
    const double allowed = std::min(widest, 2 * std::abs(std::log(from / turning)));
    const double step =
        std::abs(left) < 2 * allowed ? left / 2 : std::copysign(allowed, left);  // no sliver
    const double next = std::abs(left) <= allowed ? to : from * std::exp(step);
    const auto [low, high] = std::minmax({from, next});
    const double count = 1 - 0.65 * std::log(accuracy_) +
                         0.3 * (std::ranges::max(request.l) + 4) * std::log(high / low) +
                         0.8 * std::log1p(fastest * high / 1e3);
    const chebyshev::Nodes nodes(chebyshev::Kind::gauss, static_cast<std::size_t>(count),
                                 std::log(low), std::log(high));
    panels.push_back({low, high, nodes, sites_.size()});
    for (const double y : nodes.points()) sites_.push_back(std::exp(y));
    from = next;
  }
}

std::vector<Side> Plan::wanted_sides() const {
  std::vector<Side> wanted;
  for (const Side side : sides) {
    const auto is_there = [&](double r) { return side_of(r) == side; };
    if (std::ranges::any_of(request.radii, is_there)) wanted.push_back(side);
  }
  return wanted;
}

Window Plan::window(const Mode& mode) const {
  const double untouched = std::max(edge[outer], std::ranges::max(request.radii));
  return {std::max(untouched * std::exp(Window::reach) / Window::nearer,
                   (40.0 + 2 * mode.multipole.l) / std::abs(mode.omega))};
}

SourceRequest Plan::source_request() const { return {request.l, request.m, request.k, sites_}; }

// The sum over l is slowest at the ends of the panels, so its error in the field is as a rule far
// less than that in the source.
Settings Plan::source_settings() const {
  Settings looser = settings;
  looser.tolerance = std::min(1e-2, 300 * accuracy_);
  return looser;
}

}  // namespace apsis::second_order_field
