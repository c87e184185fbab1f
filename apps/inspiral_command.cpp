#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <limits>

#include "apsis/complete_inspiral.hpp"
#include "apsis/error.hpp"
#include "apsis/table.hpp"
#include "command.hpp"
#include "inspiral/output.hpp"
#include "inspiral/request.hpp"
#include "inspiral/terms.hpp"
#include "options.hpp"
#include "storage/pending_file.hpp"

namespace apsis::app {
namespace {

class InspiralCommand final : public Command {
 public:
  Usage usage() override {
    const auto read_method = [this](const std::string& text) {
      complete_ = inspiral::same_name("complete", text);
      if (!complete_) method_ = inspiral_method_named(text);
    };
    const auto read_table = [this](const std::string& text) { tables_.emplace_back(text); };
    std::vector<Option> options = orbit_options();
    options.insert(
        options.end(),
        {{"--mass-ratio", "EPS", &mass_ratio_, "Small mass over large, at most 0.1"},
         {"--method", "NAME", read_method,
          "complete, which has every 1PA term; or osculating, 0pa or 1pa (default)"},
         {"--force", "pn|TABLE.h5", &force_,
          "The post-Newtonian test force, or a table (default: those that come with Apsis)"},
         {"--table",
          "TABLE.h5",
          read_table,
          "A table; repeat it to combine several",
          false,
          {},
          true},
         {"--times", "T1,T2,...", &sampling_.times, "Print these times, in increasing order"},
         {"--samples", "N", &samples_, "Or this many, evenly spaced (default: 1001)"},
         {"--until", "T", &sampling_.until, "End the samples at this time"},
         {"--time-unit", "M|s|yr", &time_unit_, "For every time given, and the column t"},
         {"--mass", "SUNS", &mass_, "M in solar masses, for s and yr"},
         {"--margin", "GAP", &margin_, "Stop when p - 6 - 2e falls to this"},
         {"--tolerance", "TOL", &tolerance_,
          "Relative error of the integration (default: 1e-11; complete: 1e-13)"},
         {"--output", "FILE", &output_, "Write a .csv or .h5 file, not CSV to standard output"},
         {"--overwrite", "", &overwrite_, "Replace the output file if it exists"},
         {"--masses", "M1,M2", &masses_,
          "complete: solar masses, in place of --mass-ratio and --mass; implies --symmetric"},
         {"--symmetric", "", &symmetric_,
          "complete: expand in the symmetric ratio, with M the total mass"},
         {"--terms", "NAME", &terms_, "complete: 1pa (default), conservative, dissipative, 0pa"},
         {"--duration", "T", &duration_, "complete: in place of --p, end after this time"},
         {"--backward", "", &backward_, "complete: run to negative times"},
         {"--q-r", "ANGLE", &q_r_, "complete: radial angle at the start; 0 is periapsis"},
         {"--q-phi", "ANGLE", &q_phi_, "complete: azimuthal angle at the start"},
         {"--chi", "ANGLE", &chi_, "Other methods: anomaly at the start; 0 is periapsis"},
         {"--phi", "ANGLE", &phi_, "Other methods: azimuth at the start"},
         {"--lorenz-time", "", &lorenz_time_,
          "Other methods: keep a table's time, not a distant observer's"}});
    return {.name = "inspiral",
            .summary = "Evolve an orbit under the self-force",
            .options = options,
            .example = "apsis inspiral --p 12 --e 0.3 --mass-ratio 1e-5 --method complete"};
  }

  ExitCode run() override {
    require_fitting_options();
    const Binary binary = read_masses();
    const TimeUnit unit(time_unit_, mass_);
    if (!output_.empty()) {
      inspiral::require_known_format(output_);
      require_writable(output_, overwrite_);
    }
    if (!duration_) require_bound(orbit_);
    return complete_ ? follow_losses(binary, unit) : follow_force(binary.mass_ratio, unit);
  }

 private:
  /// The usual ones, but --duration may stand in for the first, which is --p.
  std::vector<Option> orbit_options() {
    std::vector<Option> options;
    add_orbit_options(options, orbit_);
    auto* p = std::get<std::optional<double>*>(options.front().target);
    options.back().finish = [this, p, finish = options.back().finish] {
      if (duration_ && *p) {
        throw InputError("give --p or --duration, not both; --until ends a run early");
      }
      if (duration_) *p = 0;
      finish();
    };
    return options;
  }

  void require_fitting_options() const {
    const auto refuse_if = [](bool wrong, const std::string& message) {
      if (wrong) throw InputError(message);
    };
    using Given = std::initializer_list<std::pair<std::string_view, bool>>;
    for (const auto& [option, given] : Given{{"--masses", !masses_.empty()},
                                             {"--symmetric", symmetric_},
                                             {"--terms", !terms_.empty()},
                                             {"--duration", duration_.has_value()},
                                             {"--backward", backward_},
                                             {"--q-r", q_r_.has_value()},
                                             {"--q-phi", q_phi_.has_value()}}) {
      refuse_if(given && !complete_, fmt::format("{} needs --method complete", option));
    }
    refuse_if(
        complete_ && (chi_ || phi_),
        "--method complete starts from mean angles: give --q-r and --q-phi, not --chi or --phi");
    refuse_if(complete_ && lorenz_time_, "--method complete has no --lorenz-time: it has no gauge");
    refuse_if(complete_ && force_ == "pn",
              "--method complete needs tables of averaged losses, which --force pn is not");
    refuse_if(masses_.empty() && !mass_ratio_,
              complete_ ? "--mass-ratio or --masses is required" : "--mass-ratio is required");
    refuse_if(!masses_.empty() && (mass_ratio_ || mass_),
              "--masses takes the place of --mass-ratio and --mass");
    refuse_if(!masses_.empty() && masses_.size() != 2, "--masses needs two numbers, as in 1e6,10");
    refuse_if(!force_.empty() && !tables_.empty(), "give --force or --table, not both");
    refuse_if(samples_ && !sampling_.times.empty(), "give --times or --samples, not both");
    refuse_if(
        backward_ && duration_,
        "--duration is the time to the end, so it goes with no --backward; give --p and --until");
    refuse_if(backward_ &&
                  (sampling_.until > 0 || (!sampling_.times.empty() && sampling_.times.back() > 0)),
              "--backward runs to negative times, so --until and --times cannot be positive");
  }

  /// Two masses also set the unit.
  Binary read_masses() {
    if (masses_.empty()) {
      return {mass_ratio_.value_or(0), symmetric_ ? Expansion::symmetric : Expansion::mass_ratio};
    }
    mass_ = masses_[0] + masses_[1];
    return binary_of(masses_[0], masses_[1]);
  }

  [[nodiscard]] Sampling sampling_in_M(const TimeUnit& unit) const {
    Sampling sampling = sampling_;
    if (samples_) sampling.count = *samples_;
    using inspiral::Times;
    validate_sampling(sampling, complete_ ? Times::either_sign : Times::not_negative, time_unit_);
    for (double& t : sampling.times) t *= unit.length();
    if (sampling.until) *sampling.until *= unit.length();
    if (backward_ && !sampling.until && sampling.times.empty()) {
      sampling.until = -std::numeric_limits<double>::infinity();
    }
    return sampling;
  }

  /// Those that the user named, if any.
  [[nodiscard]] std::vector<std::filesystem::path> tables() const {
    auto paths = force_.empty() ? tables_ : std::vector<std::filesystem::path>{force_};
    for (const std::filesystem::path& path : paths) {
      std::error_code ignored;
      if (std::filesystem::exists(path, ignored)) continue;
      throw InputError(force_.empty()
                           ? fmt::format("--table {} does not exist", path.string())
                           : fmt::format("--force {} is neither pn nor an existing table", force_));
    }
    return paths;
  }

  [[nodiscard]] std::unique_ptr<ForceModel> force_model() const {
    if (force_ == "pn") return post_newtonian_force();
    const auto paths = tables();
    return table_force(paths.empty() ? Table(default_table_path()) : Table::combined(paths));
  }

  [[nodiscard]] ExitCode follow_force(double mass_ratio, const TimeUnit& unit) const {
    const Sampling sampling = sampling_in_M(unit);
    inspiral::validate_flight(mass_ratio, sampling);
    const InspiralStart start{orbit_, chi_.value_or(0), phi_.value_or(0)};
    const InspiralSettings settings{tolerance_.value_or(InspiralSettings().tolerance), margin_,
                                    !lorenz_time_};
    const std::unique_ptr<ForceModel> force = force_model();
    const std::clock_t before = std::clock();
    const Inspiral result = evolve(*force, start, mass_ratio, method_, sampling, settings);
    return deliver(result, unit, fmt::format("{}, with {}", name(method_), result.force), before);
  }

  [[nodiscard]] ExitCode follow_losses(const Binary& binary, const TimeUnit& unit) const {
    const Sampling sampling = sampling_in_M(unit);
    const CompleteSettings settings = inspiral::with_terms(
        terms_.empty() ? "1pa" : terms_,
        {.tolerance = tolerance_.value_or(CompleteSettings().tolerance), .margin = margin_});
    const auto losses = table_losses(table_or_default(tables()));
    const std::clock_t before = std::clock();
    const Orbit orbit = duration_ ? start_for_duration(*losses, orbit_.e,
                                                       *duration_ * unit.length(), binary, settings)
                                  : orbit_;
    const CompleteInspiral result = evolve_complete(
        *losses, {orbit, q_r_.value_or(0), q_phi_.value_or(0)}, binary, sampling, settings);
    return deliver(result, unit,
                   fmt::format("complete, from p = {}, with {}", orbit.p, result.losses), before);
  }

  /// Writes the points, and then the messages.
  template <class Run>
  [[nodiscard]] ExitCode deliver(const Run& result, const TimeUnit& unit, std::string_view method,
                                 std::clock_t began) const {
    const double cpu_seconds = static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;
    if (output_.empty()) {
      inspiral::write_csv_rows(inspiral::sheet_of(result, unit), [](std::string_view rows) {
        std::fwrite(rows.data(), 1, rows.size(), stdout);
      });
      std::fflush(stdout);
    } else {
      save(result, output_, unit);
    }

    fmt::print(stderr, "Method {}: {:.3g} s of CPU time.\n", method, cpu_seconds);
    for (const std::string& note : result.notes) fmt::print(stderr, "{}\n", note);
    if (mass_) {
      const double length = std::abs(result.end.t);
      fmt::print(stderr, "The run lasts {:.6g} s, or {:.6g} yr; the column t is in {}.\n",
                 TimeUnit("s", mass_).from_M(length), TimeUnit("yr", mass_).from_M(length),
                 unit.name());
    }
    if (result.points.size() < sampling_.times.size()) {
      fmt::print(stderr, "Left out, as they lie {}: {} of the {} times asked for.\n",
                 sampling_.times.front() < 0 ? "beyond an end" : "after the end",
                 sampling_.times.size() - result.points.size(), sampling_.times.size());
    }
    return result.converged ? ExitCode::done : ExitCode::flagged;
  }

  Orbit orbit_;
  std::optional<double> mass_ratio_;
  bool complete_ = false;
  InspiralMethod method_ = InspiralMethod::post_adiabatic;  ///< unless complete
  std::string force_;
  std::vector<std::filesystem::path> tables_;
  Sampling sampling_;  ///< in the user's unit
  std::optional<int> samples_;
  std::string time_unit_ = "M";
  std::optional<double> mass_;
  double margin_ = InspiralSettings().margin;
  std::optional<double> tolerance_;
  std::string output_;
  bool overwrite_ = false;

  std::vector<double> masses_;
  bool symmetric_ = false;
  std::string terms_;
  std::optional<double> duration_;
  bool backward_ = false;
  std::optional<double> q_r_;
  std::optional<double> q_phi_;

  std::optional<double> chi_;
  std::optional<double> phi_;
  bool lorenz_time_ = false;
};

}  // namespace

std::unique_ptr<Command> inspiral_command() { return std::make_unique<InspiralCommand>(); }

}  // namespace apsis::app
