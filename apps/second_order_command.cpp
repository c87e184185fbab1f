#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "apsis/files.hpp"
#include "apsis/version.hpp"
#include "json.hpp"
#include "options.hpp"
#include "orbit_command.hpp"
#include "report_lines.hpp"
#include "second_order_waves/job.hpp"
#include "storage/second_order_members.hpp"

namespace apsis::app {
namespace {

template <class Whole, std::size_t n>
Json json_of_numbers(const Whole& whole, const std::array<stored::Member<Whole>, n>& members) {
  Json json;
  for (const auto& number : members) json.add(number.name, whole.*number.member);
  return json;
}

Json json_of_terms(const std::vector<Losses>& terms) {
  Json json;
  for (const auto& loss : stored::loss_members) {
    std::vector<double> column(terms.size());
    std::ranges::transform(terms, column.begin(), loss.member);
    json.add(loss.name, column);
  }
  return json;
}

void add_amplitudes(Json& json, const SecondOrderAmplitudes& amplitudes) {
  std::vector<Json> modes;
  for (const SecondOrderAmplitude& mode : amplitudes.modes) {
    Json& row = modes.emplace_back();
    for (const auto& label : stored::amplitude_labels) row.add(label.name, mode.*label.member);
    for (const auto& real : stored::amplitude_reals) row.add(real.name, mode.*real.member);
    for (const auto& value : stored::amplitude_values) {
      row.add(value.name, std::vector{(mode.*value.member).real(), (mode.*value.member).imag()});
    }
  }
  Json summary = json_of_numbers(amplitudes, stored::wave_checks);
  summary.add("converged", amplitudes.converged)
      .add("lmax", amplitudes.lmax)
      .add("field_lmax", amplitudes.field_lmax);
  for (const auto& flux : stored::wave_fluxes) {
    summary.add(flux.name, json_of_numbers(amplitudes.*flux.member, stored::wave_flux_members));
  }
  json.add("amplitudes", modes).add("amplitude_summary", summary);
}

std::string second_order_json(const SecondOrderResult& result) {
  Json json;
  json.add("p", result.orbit.p)
      .add("e", result.orbit.e)
      .add("tolerance", result.tolerance)
      .add("version", version())
      .add("converged", result.converged)
      .add("notes", result.notes)
      .add("lmax", result.lmax)
      .add("test_lmax", result.test_lmax)
      .add("modes", result.modes);
  for (const auto& total : stored::second_order_totals) {
    json.add(total.name, json_of_numbers(result.*total.member, stored::loss_members));
  }
  for (const auto& shift : stored::second_order_shifts) {
    json.add(shift.name, json_of_numbers(result.*shift.member, stored::shift_members));
  }
  Json parts;
  for (const auto& part : stored::second_order_parts) {
    parts.add(part.name, json_of_numbers(result.parts.*part.member, stored::loss_members));
  }
  json.add("parts", parts).add("checks", json_of_numbers(result.checks, stored::check_members));
  for (const auto& terms : stored::second_order_terms) {
    json.add(terms.name, json_of_terms(result.*terms.member));
  }
  if (result.amplitudes) add_amplitudes(json, *result.amplitudes);
  return json.text() + "\n";
}

/// With `first_order`, each line also gives the ratio to it.
std::string loss_lines(std::string_view title, const Losses& value, const Losses& error,
                       const Losses& first_order = {}) {
  std::string text = fmt::format("\n{}\n", title);
  for (const auto& loss : stored::loss_members) {
    std::string label = loss.name;
    std::ranges::replace(label, '_', ' ');
    const double number = value.*loss.member;
    if (number == 0 && error.*loss.member == 0) continue;  // a circular orbit's radial action
    if (!std::isfinite(number)) {
      text += fmt::format("  {:<30} not finite on this orbit\n", label);
      continue;
    }
    text += value_line(label, number, error.*loss.member);
    if (const double unit = first_order.*loss.member; unit != 0) {
      const int digits = decimals(number / unit, std::abs(error.*loss.member / unit)) + 1;
      text.insert(text.size() - 1, fmt::format("  = {:#.{}g} F1", number / unit, digits));
    }
  }
  return text;
}

std::string amplitude_lines(const SecondOrderAmplitudes& amplitudes) {
  constexpr std::size_t most_shown = 20;
  std::string text = fmt::format(
      "\nFluxes at infinity up to l = {}, at fixed frequencies, from a field up to l = {}\n",
      amplitudes.lmax, amplitudes.field_lmax);
  for (const auto& [name, flux] : {std::pair{"energy", amplitudes.energy},
                                   std::pair{"angular momentum", amplitudes.angular_momentum}}) {
    text += value_line(fmt::format("F2 / F1 of {}", name), flux.second_order / flux.first_order,
                       flux.second_order_error / flux.first_order);
  }
  text += check_line("pure gauge, over its terms", amplitudes.pure_gauge);

  std::vector<SecondOrderAmplitude> modes = amplitudes.modes;
  std::ranges::stable_sort(modes, std::greater{}, &SecondOrderAmplitude::flux);
  text += modes.size() <= most_shown
              ? "\nThe modes\n"
              : fmt::format("\nThe {} strongest of {} modes; --json and --output give them all\n",
                            most_shown, modes.size());
  modes.resize(std::min(modes.size(), most_shown));
  text += fmt::format("  {:>2} {:>2} {:>3} {:>11} {:>11} {:>7} {:>10} {:>10} {:>8}  {}\n", "l", "m",
                      "k", "F1", "F2 / F1", "error", "quadratic", "particle", "slow", "A2 / A1");
  for (const SecondOrderAmplitude& mode : modes) {
    const std::complex<double> ratio = mode.second_order / mode.first_order;
    text += fmt::format(
        "  {:2} {:2} {:3} {:11.5e} {:11.6f} {:7.1e} {:10.5f} {:10.5f} {:8.5f} {:8.4f}{:+.4f}i\n",
        mode.l, mode.m, mode.k, mode.flux, mode.flux_ratio, mode.flux_ratio_error,
        mode.flux_ratio_quadratic, mode.flux_ratio_particle, mode.flux_ratio_slow, ratio.real(),
        ratio.imag());
  }
  return text;
}

std::string second_order_summary(const SecondOrderResult& result) {
  const FrequencyShifts& shift = result.frequency_shift;
  const FrequencyShifts& shift_error = result.frequency_shift_error;
  std::string text =
      orbit_lines(result.orbit) +
      fmt::format("  {} modes up to l = {}, and a test field up to l = {}\n", result.modes,
                  result.lmax, result.test_lmax) +
      "  Averaged over t, each loss is eps^2 (F1 + eps F2), with eps = mu / M\n" +
      loss_lines("F1", result.first_order, result.first_order_error) +
      loss_lines("F2 at fixed frequencies", result.second_order, result.second_order_error,
                 result.first_order) +
      loss_lines("F2 at fixed actions", result.second_order_at_fixed_actions,
                 result.second_order_at_fixed_actions_error, result.first_order) +
      "\nShifts of the frequencies at fixed actions, over eps\n" +
      (result.orbit.e == 0 ? "" : value_line("radial", shift.radial, shift_error.radial)) +
      value_line("azimuthal", shift.azimuthal, shift_error.azimuthal) +
      "\nChecks, relative to F1\n";
  for (const auto& check : stored::check_members) {
    text += check_line(check.description, result.checks.*check.member);
  }
  if (result.amplitudes) text += amplitude_lines(*result.amplitudes);
  return text + verdict_lines(result.notes, result.tolerance, result.converged);
}

Problem default_second_order_problem() {
  Problem problem;
  problem.settings.tolerance = SecondOrderSettings{}.tolerance;
  problem.kind = Kind::second_order;
  return problem;
}

class SecondOrderCommand final : public OrbitCommand {
 public:
  SecondOrderCommand() : OrbitCommand(default_second_order_problem(), {".json"}) {}

  Usage usage() override {
    std::vector<Option> options;
    add_orbit_options(options, problem().orbit);
    options.push_back({"--tolerance", "TOL", &problem().settings.tolerance,
                       "Error allowed in F2 at fixed actions, relative to F1"});
    options.push_back({"--amplitudes", "LMAX", &amplitudes_,
                       "Add the amplitude and flux of each wave at infinity up to this l"});
    add_json_option(options);
    add_output_options(options, "Also write an HDF5 file with the parts and each l, or a .json");
    return {.name = "second-order",
            .summary = "The averaged second-order losses of one orbit, and its waves",
            .options = options,
            .example = "mpirun -n 2 apsis second-order --p 10 --e 0.3 --output second.h5"};
  }

 private:
  void pose_problem() override {
    problem() = second_order_problem(problem().orbit, {problem().settings.tolerance}, amplitudes_);
  }

  [[nodiscard]] std::string summary(const Result& result) const override {
    return second_order_summary(result.as<SecondOrderResult>());
  }

  [[nodiscard]] std::string json(const Result& result) const override {
    return second_order_json(result.as<SecondOrderResult>());
  }

  void write_hdf5(const std::filesystem::path& file, const Result& result) const override {
    write_second_order(file, result.as<SecondOrderResult>());
  }

  std::optional<int> amplitudes_;
};

}  // namespace

std::unique_ptr<Command> second_order_command() { return std::make_unique<SecondOrderCommand>(); }

}  // namespace apsis::app
