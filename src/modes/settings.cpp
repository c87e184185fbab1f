#include <fmt/format.h>

#include "apsis/error.hpp"
#include "apsis/force.hpp"
#include "modes/limits.hpp"

namespace apsis {

using limits::require_within;

std::string_view name(Method method) {
  if (method == Method::effective_source) return "effective-source";
  return method == Method::point_source ? "point-source" : "auto";
}

std::string_view name(Solver solver) { return solver == Solver::series ? "series" : "spectral"; }

Method method_named(std::string_view text) {
  for (const Method method : {Method::automatic, Method::effective_source, Method::point_source}) {
    if (text == name(method)) return method;
  }
  throw InputError(
      fmt::format("method \"{}\" is unknown: use auto, effective-source or point-source", text));
}

Solver solver_named(std::string_view text) {
  for (const Solver solver : {Solver::series, Solver::spectral}) {
    if (text == name(solver)) return solver;
  }
  throw InputError(fmt::format("solver \"{}\" is unknown: use series or spectral", text));
}

void validate(const Orbit& orbit, const Settings& settings) {
  require_bound(orbit);
  require_within("e", orbit.e, 0.0, limits::largest_e);
  if (orbit.p > limits::largest_p * (1 + limits::slack)) {
    throw InputError(
        fmt::format("p = {} is too wide: the limit is {}", orbit.p, limits::largest_p));
  }
  if (orbit.p - 6 - 2 * orbit.e < limits::smallest_gap - limits::slack * orbit.p) {
    throw InputError(fmt::format(
        "p = {} is too near the separatrix: it must be at least {:g} above 6 + 2e = {:g}", orbit.p,
        limits::smallest_gap, 6 + 2 * orbit.e));
  }
  require_within("tolerance", settings.tolerance, limits::smallest_tolerance,
                 limits::largest_tolerance);
  if (settings.lmax) require_within("lmax", *settings.lmax, 2, limits::largest_l);
  if (settings.puncture_order) {
    require_within("puncture order", *settings.puncture_order, 0, limits::largest_puncture_order);
  }
}

int puncture_order(const Settings& settings) {
  return settings.puncture_order.value_or(settings.tolerance < 5e-8   ? 8
                                          : settings.tolerance < 5e-7 ? 6
                                                                      : 4);
}

}  // namespace apsis
