#include "options.hpp"

#include "apsis/error.hpp"

namespace apsis::app {

void add_orbit_options(std::vector<Option>& options, Orbit& orbit) {
  struct Given {
    std::optional<double> p, e, energy, angular_momentum;
  };
  const auto given = std::make_shared<Given>();
  options.push_back({"--p", "P", &given->p, "Semi-latus rectum, in M; above 6 + 2e"});
  options.push_back({"--e", "ECC", &given->e, "Eccentricity"});
  options.push_back({"--energy", "E", &given->energy,
                     "Per unit mass; with --angular-momentum, in place of --p and --e"});
  options.push_back({"--angular-momentum", "L", &given->angular_momentum, "Per unit mass, in M"});
  options.back().finish = [given, &orbit] {
    const auto& [p, e, energy, angular_momentum] = *given;
    const auto required = [](const std::optional<double>& value, const std::string& name) {
      if (value) return *value;
      throw InputError(name + " is required: give --p and --e, or --energy and --angular-momentum");
    };
    if (!energy && !angular_momentum) {
      orbit = {.p = required(p, "--p"), .e = required(e, "--e")};
    } else if (!p && !e) {
      orbit = orbit_from_constants(required(energy, "--energy"),
                                   required(angular_momentum, "--angular-momentum"));
    } else {
      throw InputError(
          "give --p and --e, or --energy and --angular-momentum, but not some of each");
    }
  };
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
