#include "field/request.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "apsis/error.hpp"
#include "harmonics/fields.hpp"
#include "modes/limits.hpp"
#include "orbit/trajectory.hpp"

namespace apsis {
namespace {

void require_time(double time) {
  limits::require_within("time", time, -limits::largest_time, limits::largest_time);
}

void require_harmonic(const Trajectory& trajectory, int m, int k) {
  const double omega = trajectory.frequency(m, k);
  if (std::abs(omega) <= limits::largest_frequency && std::abs(1.0 * k) <= limits::largest_k)
    return;
  throw InputError(
      fmt::format("k = {} (omega = {:g}) is too high: the limits are |k| <= {} and |omega| <= {}",
                  k, omega, limits::largest_k, limits::largest_frequency));
}

void require_radii(const std::vector<double>& radii, bool hyperboloidal, bool static_monopole) {
  limits::require_within("the number of radii", radii.size(), std::size_t{1}, limits::most_radii);
  for (const double r : radii) {
    if (!(r >= 2) || (std::isfinite(r) && r > limits::largest_radius)) {
      throw InputError(fmt::format("r = {} is not allowed: it must lie from 2 to {:g}, or be inf",
                                   r, limits::largest_radius));
    }
    if ((r == 2 || std::isinf(r)) && !hyperboloidal) {
      throw InputError(fmt::format("r = {} is reached only by hyperboloidal slices", r));
    }
    if (std::isinf(r) && static_monopole) {
      throw InputError(
          "r = inf is not allowed for the static monopole, whose fields grow as r: leave out "
          "l = 0, or that radius");
    }
  }
}

void require_multipoles(const std::vector<int>& all_l, const std::vector<int>& all_m) {
  if (all_l.empty()) throw InputError("a field needs at least one l");
  for (const int l : all_l) limits::require_within("l", l, 0, limits::largest_l);
  const int largest_l = std::ranges::max(all_l);
  for (const int m : all_m) {
    if (m >= 0 && m <= largest_l) continue;
    throw InputError(
        fmt::format("m = {} is not allowed: it must lie from 0 to l = {}", m, largest_l));
  }
}

std::size_t count_pairs(const std::vector<int>& all_l, const std::vector<int>& all_m) {
  std::size_t count = 0;
  for (const int l : all_l) {
    count += all_m.empty() ? l + 1 : std::ranges::count_if(all_m, [&](int m) { return m <= l; });
  }
  return count;
}

std::vector<Multipole> pairs_of(const std::vector<int>& all_l, const std::vector<int>& all_m) {
  std::vector<Multipole> pairs;
  for (const int l : all_l) {
    for (int m = 0; all_m.empty() && m <= l; ++m) pairs.push_back({l, m});
    for (const int m : all_m) {
      if (m <= l) pairs.push_back({l, m});
    }
  }
  return pairs;
}

std::vector<int> each_l(const WholeFieldRequest& request) {
  std::vector<int> all(request.lmax - request.lmin + 1);
  std::iota(all.begin(), all.end(), request.lmin);
  return all;
}

bool has_monopole(const std::vector<Multipole>& all) {
  return std::ranges::count(all, 0, &Multipole::l) > 0;
}

}  // namespace

FieldRequest FieldSelection::request(const Multipole& multipole, std::size_t index) const {
  return {.l = multipole.l,
          .m = multipole.m,
          .k = k.empty() ? std::nullopt : std::optional(k[index]),
          .time = k.empty() ? std::optional(slices.times[index]) : std::nullopt,
          .radii = slices.radii,
          .hyperboloidal = slices.hyperboloidal};
}

std::vector<Multipole> multipoles(const FieldSelection& selection) {
  return pairs_of(selection.l, selection.m);
}

std::vector<Multipole> multipoles(const WholeFieldRequest& request) {
  std::vector<int> distinct = request.m;
  std::ranges::sort(distinct);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  return pairs_of(each_l(request), distinct);
}

void validate(const Orbit& orbit, const FieldRequest& request, const Settings& settings) {
  FieldSelection selection{
      {request.l}, {request.m}, {}, {{}, request.radii, request.hyperboloidal}};
  if (request.k) selection.k = {*request.k};
  if (request.time) selection.slices.times = {*request.time};
  validate(orbit, selection, settings);
}

void validate(const Orbit& orbit, const FieldSelection& selection, const Settings& settings) {
  const auto& [times, radii, hyperboloidal] = selection.slices;
  validate(orbit, settings);
  require_multipoles(selection.l, selection.m);
  if (selection.k.empty() == times.empty()) {
    throw InputError("a field needs either a harmonic k or a time, and not both");
  }
  const std::size_t modes =
      count_pairs(selection.l, selection.m) * (selection.k.size() + times.size());
  if (modes > most_field_modes || modes * radii.size() > most_field_points) {
    throw InputError(fmt::format(
        "{} modes on {} radii are too many for one file: the limits are {} modes, and {} for "
        "modes times radii",
        modes, radii.size(), most_field_modes, most_field_points));
  }
  std::ranges::for_each(times, require_time);
  const Trajectory trajectory(orbit);
  const std::vector<Multipole> all = multipoles(selection);
  for (const Multipole& multipole : all) {
    for (const int k : selection.k) require_harmonic(trajectory, multipole.m, k);
  }
  const bool has_static = selection.k.empty() || std::ranges::count(selection.k, 0) > 0;
  require_radii(radii, hyperboloidal, has_static && has_monopole(all));
}

void validate(const Orbit& orbit, const WholeFieldRequest& request, const Settings& settings) {
  validate(orbit, settings);
  limits::require_within("lmax", request.lmax, 0, limits::largest_l);
  limits::require_within("lmin", request.lmin, 0, request.lmax);
  require_multipoles(each_l(request), request.m);
  if (request.times.empty()) throw InputError("the whole field needs at least one time");
  std::ranges::for_each(request.times, require_time);
  const std::vector<Multipole> all = multipoles(request);
  require_radii(request.radii, request.hyperboloidal, has_monopole(all));
  if (all.size() * request.times.size() * request.radii.size() > most_whole_field_points) {
    throw InputError(fmt::format(
        "{} multipoles at {} times and {} radii are too many for one call: their product may be "
        "{}, "
        "which takes 1.9 GB. Split the range of l",
        all.size(), request.times.size(), request.radii.size(), most_whole_field_points));
  }
}

}  // namespace apsis
