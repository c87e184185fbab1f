#include "options.hpp"

namespace apsis::app {

void add_orbit_options(std::vector<Option>& options, Orbit& orbit) {
  options.push_back({"--p", "P", &orbit.p, "Semi-latus rectum, in M; above 6 + 2e", true});
  options.push_back({"--e", "E", &orbit.e, "Eccentricity", true});
}

void add_solver_options(std::vector<Option>& options, Settings& settings) {
  options.push_back({"--tolerance", "TOL", &settings.tolerance, "Relative error allowed"});
  options.push_back({"--solver", "NAME",
                     [&settings](const std::string& text) { settings.solver = solver_named(text); },
                     "Radial solver: series (default) or spectral"});
}

void add_source_options(std::vector<Option>& options, Settings& settings) {
  options.push_back({"--method", "NAME",
                     [&settings](const std::string& text) { settings.method = method_named(text); },
                     "effective-source, point-source or auto (default)"});
  options.push_back({"--puncture-order", "N", &settings.puncture_order,
                     "Highest power of distance in the puncture (default: chosen)"});
}

}  // namespace apsis::app
