#include <fmt/format.h>

#include <algorithm>
#include <cstdio>

#include "apsis/error.hpp"
#include "apsis/files.hpp"
#include "command.hpp"
#include "input/numbers.hpp"
#include "log.hpp"
#include "options.hpp"
#include "parallel_command.hpp"
#include "storage/pending_file.hpp"

namespace apsis::app {
namespace {

constexpr std::size_t most_field_modes = 10'000;
constexpr std::size_t most_field_points = 500'000;  // modes times radii, at 1 kB each

std::string mode_label(const FieldRequest& mode) {
  return fmt::format("l = {}, m = {}, {}", mode.l, mode.m,
                     mode.k ? fmt::format("k = {}", *mode.k) : fmt::format("t = {}", *mode.time));
}

class FieldCommand final : public Command {
 public:
  Usage usage() override {
    const auto integers = [](std::vector<int>& list) -> Option::Reader {
      return [&list](const auto& text) { list = input::parse_integers(text, most_field_modes); };
    };
    const auto reals = [](std::vector<double>& list) -> Option::Reader {
      return [&list](const auto& text) { list = input::parse_reals(text, most_field_points); };
    };
    std::vector<Option> options;
    add_orbit_options(options, orbit_);
    options.insert(
        options.end(),
        {{"--l", "LIST", integers(l_), "Multipoles, such as 2 or 0,2:4", true},
         {"--m", "LIST", integers(m_), "Azimuthal numbers, from 0 to l (default: all)"},
         {"--k", "LIST", integers(k_), "Single frequencies m Omega_phi + k Omega_r"},
         {"--time", "LIST", reals(times_), "Or the sum over k at these times, in M"},
         {"--radii", "LIST", reals(radii_), "Such as 5,8 or 3:50:100 or 3:1e3:100:log or 2:inf:100",
          true},
         {"--hyperboloidal", "", &hyperboloidal_, "Use slices that reach r = 2 and r = inf"},
         {"--output", "FILE.h5", &output_, "Where to write the fields", true},
         {"--overwrite", "", &overwrite_, "Replace the output if it exists"}});
    add_solver_options(options, settings_);
    add_source_options(options, settings_);
    return {.name = "field",
            .summary = "The retarded, puncture and residual fields of chosen modes",
            .options = options,
            .example =
                "apsis field --p 10 --e 0.3 --l 2 --m 2 --k -1:1 --radii 2:inf:200 "
                "--hyperboloidal --output field.h5"};
  }

  // The first rank does all the work. But PETSc needs MPI, whose start waits for every rank.
  [[nodiscard]] bool parallel() const override { return settings_.solver == Solver::spectral; }

  ExitCode run() override {
    const std::vector<FieldRequest> all = requests();
    if (!parallel()) return compute(all);
    return run_session({}, [&](parallel::Session& /*session*/) { return compute(all); });
  }

 private:
  [[nodiscard]] ExitCode compute(const std::vector<FieldRequest>& all) const {
    require_writable(output_, overwrite_);
    Log().warn_if_named_csv(output_);
    std::vector<FieldResult> results;
    for (const FieldRequest& request : all) {
      const FieldResult& result = results.emplace_back(compute_field(orbit_, request, settings_));
      fmt::print("modes/{}: {}, error {:.1e}{}\n", results.size() - 1, mode_label(request),
                 result.error, result.converged ? "" : ", which misses the tolerance");
      std::fflush(stdout);
    }
    write_fields(output_, results);
    fmt::print(stderr, "apsis: wrote {}\n", output_);
    return std::ranges::all_of(results, &FieldResult::converged) ? ExitCode::done
                                                                 : ExitCode::flagged;
  }

  /// The pairs of the two lists that have m <= l.
  [[nodiscard]] std::vector<std::pair<int, int>> multipoles() const {
    std::vector<std::pair<int, int>> pairs;
    for (const int l : l_) {
      validate(orbit_, request(l, 0, 0), settings_);
      for (int m = 0; m_.empty() && m <= l; ++m) pairs.emplace_back(l, m);
      for (const int m : m_) {
        if (m <= l) pairs.emplace_back(l, m);
      }
      require_room(pairs.size());
    }
    const int largest_l = std::ranges::max(l_);
    for (const int m : m_) {
      if (m <= largest_l) continue;
      throw InputError(
          fmt::format("m = {} is not allowed: it must lie from 0 to l = {}", m, largest_l));
    }
    return pairs;
  }

  void require_room(std::size_t pairs) const {
    const std::size_t modes = pairs * slices();
    if (modes > most_field_modes || modes * radii_.size() > most_field_points) {
      throw InputError(fmt::format(
          "{} modes or more on {} radii are too many for one file: the limits are {} modes, and {} "
          "for modes times radii",
          modes, radii_.size(), most_field_modes, most_field_points));
    }
  }

  [[nodiscard]] std::size_t slices() const { return k_.size() + times_.size(); }

  [[nodiscard]] FieldRequest request(int l, int m, std::size_t slice) const {
    return {.l = l,
            .m = m,
            .k = k_.empty() ? std::nullopt : std::optional(k_[slice]),
            .time = times_.empty() ? std::nullopt : std::optional(times_[slice]),
            .radii = radii_,
            .hyperboloidal = hyperboloidal_};
  }

  /// All are checked before any is computed.
  [[nodiscard]] std::vector<FieldRequest> requests() const {
    if (k_.empty() == times_.empty()) {
      throw InputError("give either --k, for single frequencies, or --time, for their sum");
    }
    std::vector<FieldRequest> all;
    for (const auto& [l, m] : multipoles()) {
      for (std::size_t slice = 0; slice < slices(); ++slice) {
        validate(orbit_, all.emplace_back(request(l, m, slice)), settings_);
      }
    }
    return all;
  }

  Orbit orbit_;
  Settings settings_;
  std::vector<int> l_;
  std::vector<int> m_;
  std::vector<int> k_;
  std::vector<double> times_;
  std::vector<double> radii_;
  bool hyperboloidal_ = false;
  std::string output_;
  bool overwrite_ = false;
};

}  // namespace

std::unique_ptr<Command> field_command() { return std::make_unique<FieldCommand>(); }

}  // namespace apsis::app
