#include <fmt/format.h>

#include <cstdio>
#include <ctime>

#include "apsis/error.hpp"
#include "apsis/inspiral.hpp"
#include "apsis/table.hpp"
#include "command.hpp"
#include "inspiral/output.hpp"
#include "inspiral/request.hpp"
#include "options.hpp"
#include "storage/pending_file.hpp"

namespace apsis::app {
namespace {

class InspiralCommand final : public Command {
 public:
  Usage usage() override {
    const auto read_method = [this](const std::string& text) {
      method_ = inspiral_method_named(text);
    };
    std::vector<Option> options;
    add_orbit_options(options, start_.orbit);
    options.insert(
        options.end(),
        {{"--mass-ratio", "EPS", &mass_ratio_, "Small mass over large, at most 0.1", true},
         {"--force", "pn|TABLE.h5", &force_,
          "The post-Newtonian test force, or a table (default: the one that comes with Apsis)"},
         {"--method", "NAME", read_method, "osculating, 0pa or 1pa (default)"},
         {"--chi", "ANGLE", &start_.chi, "Anomaly at the start; 0 is periapsis"},
         {"--phi", "ANGLE", &start_.phi, "Azimuth at the start"},
         {"--times", "T1,T2,...", &sampling_.times, "Print these times, in increasing order"},
         {"--samples", "N", &samples_, "Or this many, evenly spaced (default: 1001)"},
         {"--until", "T", &sampling_.until, "End the samples at this time"},
         {"--time-unit", "M|s|yr", &time_unit_, "For --times, --until and the column t"},
         {"--mass", "SUNS", &mass_, "The black hole's mass in solar masses, for s and yr"},
         {"--lorenz-time", "", &lorenz_time_, "Keep a table's time, not a distant observer's"},
         {"--margin", "GAP", &settings_.margin, "Stop when p - 6 - 2e falls to this"},
         {"--tolerance", "TOL", &settings_.tolerance, "Relative error of the integration"},
         {"--output", "FILE", &output_, "Write a .csv or .h5 file, not CSV to standard output"},
         {"--overwrite", "", &overwrite_, "Replace the output file if it exists"}});
    return {.name = "inspiral",
            .summary = "Evolve an orbit under the self-force",
            .options = options,
            .example = "apsis inspiral --p 12 --e 0.3 --mass-ratio 1e-5 --output inspiral.csv"};
  }

  ExitCode run() override {
    const TimeUnit unit(time_unit_, mass_);
    settings_.observer_time = !lorenz_time_;
    if (!output_.empty()) {
      inspiral::require_known_format(output_);
      require_writable(output_, overwrite_);
    }
    const Sampling sampling = sampling_in_M(unit);
    require_bound(start_.orbit);
    inspiral::validate_flight(mass_ratio_, sampling);

    const std::unique_ptr<ForceModel> force = model();
    const std::clock_t before = std::clock();
    const Inspiral result = evolve(*force, start_, mass_ratio_, method_, sampling, settings_);
    const double cpu_seconds = static_cast<double>(std::clock() - before) / CLOCKS_PER_SEC;
    if (output_.empty()) {
      inspiral::write_csv_rows(result, unit, [](std::string_view rows) {
        std::fwrite(rows.data(), 1, rows.size(), stdout);
      });
      std::fflush(stdout);
    } else {
      save(result, output_, unit);
    }
    report(result, unit, cpu_seconds);
    return result.converged ? ExitCode::done : ExitCode::flagged;
  }

 private:
  [[nodiscard]] Sampling sampling_in_M(const TimeUnit& unit) const {
    if (samples_ && !sampling_.times.empty())
      throw InputError("give --times or --samples, not both");
    Sampling sampling = sampling_;
    if (samples_) sampling.count = *samples_;
    for (double& t : sampling.times) t *= unit.length();
    if (sampling.until) *sampling.until *= unit.length();
    return sampling;
  }

  [[nodiscard]] std::unique_ptr<ForceModel> model() const {
    if (force_ == "pn") return post_newtonian_force();
    if (force_.empty()) return table_force(Table(default_table_path()));
    std::error_code ignored;
    if (!std::filesystem::exists(force_, ignored)) {
      throw InputError(fmt::format("--force {} is neither pn nor an existing table", force_));
    }
    return table_force(Table(force_));
  }

  void report(const Inspiral& result, const TimeUnit& unit, double cpu_seconds) const {
    fmt::print(stderr, "Method {}, with {}: {:.3g} s of CPU time.\n", name(result.method),
               result.force, cpu_seconds);
    for (const std::string& note : result.notes) fmt::print(stderr, "{}\n", note);
    if (mass_) {
      const TimeUnit seconds("s", mass_);
      const TimeUnit years("yr", mass_);
      fmt::print(stderr, "The run lasts {:.6g} s, or {:.6g} yr; the column t is in {}.\n",
                 seconds.from_M(result.end.t), years.from_M(result.end.t), unit.name());
    }
    if (result.points.size() < sampling_.times.size()) {
      fmt::print(stderr, "Left out, as they lie after the end: {} of the {} times asked for.\n",
                 sampling_.times.size() - result.points.size(), sampling_.times.size());
    }
  }

  InspiralStart start_;
  double mass_ratio_ = 0;
  std::string force_;
  InspiralMethod method_ = InspiralMethod::post_adiabatic;
  Sampling sampling_;  ///< in the user's unit
  std::optional<int> samples_;
  std::string time_unit_ = "M";
  std::optional<double> mass_;
  bool lorenz_time_ = false;
  InspiralSettings settings_;
  std::string output_;
  bool overwrite_ = false;
};

}  // namespace

std::unique_ptr<Command> inspiral_command() { return std::make_unique<InspiralCommand>(); }

}  // namespace apsis::app
