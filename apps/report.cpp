#include "report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "apsis/version.hpp"
#include "json.hpp"
#include "orbit/radius.hpp"
#include "report_lines.hpp"
#include "storage/samples.hpp"

namespace apsis::app {
namespace {

template <class Function>
std::vector<double> sampled(const std::vector<double>& chi, const Function& function) {
  std::vector<double> values(chi.size());
  std::ranges::transform(chi, values.begin(), function);
  return values;
}

Json json_of(const Fluxes& flux) {
  return Json()
      .add("energy_infinity", flux.energy_infinity)
      .add("energy_horizon", flux.energy_horizon)
      .add("angular_momentum_infinity", flux.angular_momentum_infinity)
      .add("angular_momentum_horizon", flux.angular_momentum_horizon);
}

Json json_of(const ForceSeries& force, const std::vector<double>& chi) {
  return Json()
      .add("t", sampled(chi, force.t))
      .add("r", sampled(chi, force.r))
      .add("phi", sampled(chi, force.phi));
}

Json json_of_error(const Orbit& orbit, double error, const std::vector<double>& chi) {
  const std::vector<double> everywhere(chi.size(), error);
  const auto of_phi = [&](double x) { return error / radius_at(orbit, x); };
  return Json().add("t", everywhere).add("r", everywhere).add("phi", sampled(chi, of_phi));
}

Json common_json(const FluxResult& result) {
  return Json()
      .add("p", result.orbit.p)
      .add("e", result.orbit.e)
      .add("tolerance", result.settings.tolerance)
      .add("solver", name(result.settings.solver))
      .add("version", version())
      .add("converged", result.converged)
      .add("notes", result.notes)
      .add("lmax", result.lmax)
      .add("modes", result.modes)
      .add("solver_disagreement", result.solver_disagreement)
      .add("flux", json_of(result.flux))
      .add("flux_error", json_of(result.flux_error));
}

std::string heading(const FluxResult& result, std::string_view method) {
  return orbit_lines(result.orbit) + fmt::format("  {}{} solver, {} modes up to l = {}\n", method,
                                                 name(result.settings.solver), result.modes,
                                                 result.lmax);
}

std::string flux_lines(const FluxResult& result) {
  const Fluxes& flux = result.flux;
  const Fluxes& error = result.flux_error;
  return "\nFluxes, averaged over t\n" +
         value_line("energy, infinity", flux.energy_infinity, error.energy_infinity) +
         value_line("energy, horizon", flux.energy_horizon, error.energy_horizon) +
         value_line("angular momentum, infinity", flux.angular_momentum_infinity,
                    error.angular_momentum_infinity) +
         value_line("angular momentum, horizon", flux.angular_momentum_horizon,
                    error.angular_momentum_horizon);
}

std::string closing_lines(const FluxResult& result, const std::string& more_checks) {
  return "\nChecks, relative\n" + more_checks +
         check_line("solver disagreement", result.solver_disagreement) +
         verdict_lines(result.notes, result.settings.tolerance, result.converged);
}

std::string force_lines(std::string_view title, const Orbit& orbit, const ForcePart& force,
                        int samples) {
  double largest = 0;
  for (const double chi : sample_angles(256)) {
    largest = std::max({largest, std::abs(force.t(chi)), std::abs(force.r(chi)),
                        std::abs(radius_at(orbit, chi) * force.phi(chi))});
  }
  const int digits = decimals(largest, force.error);
  const int width = digits + 10;
  std::string text =
      fmt::format("\n{} force; F^t, F^r and r F^phi +- {:.1e} ({:.1e} of the largest)\n", title,
                  force.error, force.error / largest);
  text += fmt::format("{0:>9}{1:>11}{2:>{5}}{3:>{5}}{4:>{5}}\n", "chi/pi", "r", "F^t", "F^r",
                      "F^phi", width);
  for (const double chi : sample_angles(samples)) {
    text += fmt::format("{:9.4f}{:11.4f}", chi / std::numbers::pi, radius_at(orbit, chi));
    for (const double value : {force.t(chi), force.r(chi), force.phi(chi)}) {
      // sin(n pi) is not quite zero in floating point.
      const double shown = std::abs(value) < 1e-15 * largest ? 0.0 : value;
      text += fmt::format("{:{}.{}e}", shown, width, digits);
    }
    text += '\n';
  }
  return text;
}

}  // namespace

std::string flux_summary(const FluxResult& result) {
  return heading(result, "") + flux_lines(result) + closing_lines(result, "");
}

std::string flux_json(const FluxResult& result) { return common_json(result).text() + "\n"; }

std::string force_summary(const ForceResult& result, int samples) {
  const std::string method =
      fmt::format("{} method, puncture of order {}, ", name(result.method), result.puncture_order);
  return heading(result, method) +
         force_lines("Conservative", result.orbit, result.conservative, samples) +
         force_lines("Dissipative", result.orbit, result.dissipative, samples) +
         "\nRegular field\n" +
         value_line("redshift U_gsf", result.redshift, result.redshift_error) +
         value_line("alpha", result.alpha, result.alpha_error) + flux_lines(result) +
         closing_lines(result, check_line("gauge residual", result.gauge_residual) +
                                   check_line("flux balance", result.flux_balance));
}

std::string force_json(const ForceResult& result, int samples) {
  const std::vector<double> chi = sample_angles(samples);
  Json json = common_json(result);
  json.add("method", name(result.method))
      .add("puncture_order", result.puncture_order)
      .add("redshift", result.redshift)
      .add("redshift_error", result.redshift_error)
      .add("alpha", result.alpha)
      .add("alpha_error", result.alpha_error)
      .add("gauge_residual", result.gauge_residual)
      .add("flux_balance", result.flux_balance)
      .add("chi", chi)
      .add("conservative", json_of(result.conservative, chi))
      .add("conservative_error", json_of_error(result.orbit, result.conservative.error, chi))
      .add("dissipative", json_of(result.dissipative, chi))
      .add("dissipative_error", json_of_error(result.orbit, result.dissipative.error, chi));
  return json.text() + "\n";
}

}  // namespace apsis::app
