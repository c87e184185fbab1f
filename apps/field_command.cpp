#include <fmt/format.h>

#include <algorithm>

#include "apsis/error.hpp"
#include "apsis/files.hpp"
#include "field/job.hpp"
#include "input/numbers.hpp"
#include "modes/limits.hpp"
#include "options.hpp"
#include "orbit_command.hpp"
#include "second_order_field/job.hpp"
#include "second_order_sources/job.hpp"

namespace apsis::app {
namespace {

std::string mode_label(const FieldResult& result) {
  const FieldRequest& mode = result.request;
  return fmt::format("l = {}, m = {}, {}", mode.l, mode.m,
                     mode.k ? fmt::format("k = {}", *mode.k) : fmt::format("t = {}", *mode.time));
}

std::string mode_label(const MultipoleField& mode) {
  return fmt::format("l = {}, m = {}", mode.l, mode.m);
}

template <class Mode>
std::string mode_lines(const std::vector<Mode>& modes) {
  std::string text;
  for (std::size_t i = 0; i < modes.size(); ++i) {
    text += fmt::format("modes/{}: {}, error {:.1e}{}\n", i, mode_label(modes[i]), modes[i].error,
                        modes[i].converged ? "" : ", which misses the tolerance");
  }
  return text;
}

/// A line for each radius, which ends with its `detail`.
template <class Whole, class Detail>
std::string radius_lines(std::string_view title, const Whole& result, const Detail& detail) {
  std::string text =
      fmt::format("{} on hyperboloidal slices: {}, with dp/dt = {:.8e} and de/dt = {:.8e}\n", title,
                  counted(result.modes.size(), "mode"), result.dp_dt, result.de_dt);
  for (std::size_t n = 0; n < result.request.radii.size(); ++n) {
    const double error = result.relative_error[n];
    text += fmt::format("r = {:g}: {}, relative error {:.1e}{}\n", result.request.radii[n],
                        detail(n), error,
                        error <= result.settings.tolerance ? "" : ", which misses the tolerance");
  }
  for (const std::string& note : result.notes) text += fmt::format("Note: {}\n", note);
  return text;
}

std::string source_lines(const SourceResult& result) {
  return radius_lines("Second-order sources", result, [&](std::size_t n) {
    return fmt::format("first-order l <= {}", result.first_order_lmax[n]);
  });
}

std::string second_order_lines(const SecondOrderFieldResult& result) {
  return radius_lines("Second-order field", result, [&](std::size_t n) {
    return fmt::format("gauge residual {:.1e}", result.gauge_residual[n]);
  });
}

class FieldCommand final : public OrbitCommand {
 public:
  FieldCommand() : OrbitCommand({}, {}) {}

  Usage usage() override {
    const auto integers = [](std::vector<int>& list) -> Option::Reader {
      return [&list](const auto& text) { list = input::parse_integers(text, most_field_modes); };
    };
    const auto reals = [](std::vector<double>& list) -> Option::Reader {
      return [&list](const auto& text) { list = input::parse_reals(text, most_field_points); };
    };
    Slices& slices = selection_.slices;
    std::vector<Option> options;
    add_orbit_options(options, problem().orbit);
    options.insert(
        options.end(),
        {{"--l", "LIST", integers(selection_.l), "Multipoles, such as 2 or 0,2:4"},
         {"--lmax", "N", &lmax_, "Or the whole field to this l: with d/dt, without the puncture"},
         {"--lmin", "N", &lmin_, "The first l of the whole field (default 0)"},
         {"--m", "LIST", integers(selection_.m), "Azimuthal numbers, from 0 to l (default: all)"},
         {"--k", "LIST", integers(selection_.k), "Single frequencies m Omega_phi + k Omega_r"},
         {"--time", "LIST", reals(slices.times), "Or the sum over k at these times, in M"},
         {"--radii", "LIST", reals(slices.radii),
          "Such as 5,8 or 3:50:100 or 3:1e3:100:log or 2:inf:100", true},
         {"--hyperboloidal", "", &slices.hyperboloidal, "Use slices that reach r = 2 and r = inf"},
         {"--order", "N", &order_,
          "1, or 2 for the modes of h2 with these l, m and k, on those slices"},
         {"--sources", "", &sources_, "Give the two sources of those modes instead"},
         {"--first-order-lmax", "N", &problem().settings.lmax,
          "With --sources, sum h1 to this l (default: until the tolerance)"}});
    add_solver_options(options, problem().settings);
    Option& tolerance = *std::ranges::find(options, "--tolerance", &Option::name);
    tolerance.target = &tolerance_;
    tolerance.help += fmt::format(" (default {:g}, or {:g} for h2)", Settings{}.tolerance,
                                  default_second_order_field_tolerance);
    add_source_options(options, problem().settings);
    add_output_options(options, "Where to write the fields", true);
    return {.name = "field",
            .summary =
                "The fields of chosen modes or of all up to an l; second-order modes and sources",
            .options = options,
            .example =
                "apsis field --p 10 --e 0.3 --l 2 --m 2 --k -1:1 --radii 2:inf:200 "
                "--hyperboloidal --output field.h5"};
  }

 private:
  void pose_problem() override {
    const auto& [times, radii, hyperboloidal] = selection_.slices;
    if (selection_.l.empty() != lmax_.has_value() || (lmin_ && !lmax_)) {
      throw InputError("give either --l, for chosen modes, or --lmax, for the whole field");
    }
    limits::require_within("--order", order_, 1, 2);
    if (problem().settings.lmax && !sources_) {
      throw InputError("--first-order-lmax goes with --sources");
    }
    problem().settings.tolerance = tolerance_.value_or(
        order_ == 2 && !sources_ ? default_second_order_field_tolerance : Settings{}.tolerance);
    if (sources_ || order_ == 2) return pose_second_order();
    if (lmax_ && (times.empty() || !selection_.k.empty())) {
      throw InputError("the whole field of --lmax is a sum over k: give --time, and no --k");
    }
    if (selection_.k.empty() == times.empty()) {
      throw InputError("give either --k, for single frequencies, or --time, for their sum");
    }
    Problem& posed = problem();
    if (lmax_) {
      const WholeFieldRequest whole{*lmax_,      times, radii, hyperboloidal, lmin_.value_or(0),
                                    selection_.m};
      posed = field_problem(posed.orbit, whole, posed.settings);
    } else {
      posed = field_problem(posed.orbit, selection_, posed.settings);
    }
  }

  void pose_second_order() {
    if (selection_.k.empty() || !selection_.slices.times.empty()) {
      throw InputError("second order comes as single frequencies: give --k, and no --time");
    }
    const Settings& settings = problem().settings;
    if (settings.method != Settings{}.method || settings.puncture_order) {
      throw InputError("second order uses no puncture: leave out --method and --puncture-order");
    }
    SourceRequest request{selection_.l, selection_.m, selection_.k, selection_.slices.radii};
    if (lmax_) {
      limits::require_within("lmax", *lmax_, 0,
                             sources_ ? largest_source_l : largest_second_order_l);
      limits::require_within("lmin", lmin_.value_or(0), 0, *lmax_);
      for (int l = lmin_.value_or(0); l <= *lmax_; ++l) request.l.push_back(l);
    }
    problem() = (sources_ ? source_problem : second_order_field_problem)(problem().orbit, request,
                                                                         settings);
  }

  [[nodiscard]] std::string summary(const Result& result) const override {
    if (sources_) return source_lines(result.as<SourceResult>());
    if (order_ == 2) return second_order_lines(result.as<SecondOrderFieldResult>());
    return lmax_ ? mode_lines(result.as<WholeFieldResult>().modes)
                 : mode_lines(result.as<std::vector<FieldResult>>());
  }

  void write_hdf5(const std::filesystem::path& file, const Result& result) const override {
    if (sources_) {
      write_sources(file, result.as<SourceResult>());
    } else if (order_ == 2) {
      write_second_order_field(file, result.as<SecondOrderFieldResult>());
    } else if (lmax_) {
      write_whole_field(file, result.as<WholeFieldResult>());
    } else {
      write_fields(file, result.as<std::vector<FieldResult>>());
    }
  }

  FieldSelection selection_;
  std::optional<int> lmax_;
  std::optional<int> lmin_;
  std::optional<double> tolerance_;
  int order_ = 1;
  bool sources_ = false;
};

}  // namespace

std::unique_ptr<Command> field_command() { return std::make_unique<FieldCommand>(); }

}  // namespace apsis::app
