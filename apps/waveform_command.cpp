#include <fmt/format.h>

#include <cstdio>
#include <stdexcept>

#include "apsis/error.hpp"
#include "command.hpp"
#include "input/numbers.hpp"
#include "inspiral/terms.hpp"
#include "log.hpp"
#include "options.hpp"
#include "parallel/stop_signals.hpp"
#include "storage/pending_file.hpp"
#include "waveform/recording.hpp"

namespace apsis::app {
namespace {

/// "2,2,0", or "2,2,-3:5" for a range of each label.
void add_modes(const std::string& text, std::vector<ModeIndex>& modes) {
  const std::size_t first = text.find(',');
  const std::size_t last = text.rfind(',');
  if (first == last || text.find(',', first + 1) != last) {
    throw InputError(
        fmt::format("\"{}\" is not a mode: write L,M,N, such as 2,2,0 or 2,2,-3:5", text));
  }
  const auto labels = [&](std::size_t from, std::size_t to, std::size_t most) {
    return input::parse_integers(std::string_view(text).substr(from, to - from), most);
  };
  const std::vector<int> orders = labels(first + 1, last, 121);
  const std::vector<int> harmonics = labels(last + 1, text.size(), 1001);
  for (const int l : labels(0, first, 60)) {
    for (const int m : orders) {
      if (orders.size() > 1 && (m > l || m < -l)) continue;  // a range of m stops at l
      for (const int n : harmonics) modes.push_back({l, m, n});
    }
  }
}

class WaveformCommand final : public Command {
 public:
  Usage usage() override {
    WaveSource& source = request_.source;
    WaveformSettings& settings = request_.settings;
    const auto read_domain = [this](const std::string& text) {
      request_.domain = waveform::domain_named(text);
    };
    const auto read_mode = [&](const std::string& text) { add_modes(text, settings.modes); };
    const auto read_terms = [this](const std::string& text) {
      terms_ = inspiral::with_terms(text);
    };
    const auto read_table = [this](const std::string& text) { tables_.emplace_back(text); };
    std::vector<Option> options;
    add_orbit_options(options, source.start.orbit);
    options.insert(
        options.end(),
        {{"--mass-ratio", "EPS", &mass_ratio_, "Small mass over large; 0 gives the geodesic"},
         {"--mass", "SUNS", &mass_, "The large mass, in solar masses; times are then in seconds"},
         {"--masses", "M1,M2", &masses_,
          "Or both masses, for the expansion in the symmetric ratio"},
         {"--distance", "GPC", &request_.observer.gigaparsecs, "Without it the strain is in mu/D"},
         {"--theta", "ANGLE", &theta_, "Of the observer, from the orbit's axis (default 0)"},
         {"--phi", "ANGLE", &phi_, "The observer's azimuth (default 0)"},
         {"--sky", "QS,PHIS,QK,PHIK", &sky_,
          "Or the ecliptic angles of the source and of that axis"},
         {"--q-r", "ANGLE", &source.start.q_r, "Radial angle at the start; 0 is periapsis"},
         {"--q-phi", "ANGLE", &source.start.q_phi, "Azimuthal angle at the start"},
         {"--domain", "NAME", read_domain, "time (default), frequency, multipoles or modes"},
         {"--times", "T1,T2,...", &request_.times, "Print these times"},
         {"--dt", "STEP", &request_.step,
          "Or sample evenly, by default to the end of the inspiral"},
         {"--duration", "T", &request_.duration, "End at this time; inf is the inspiral's end"},
         {"--years", "T", &years_, "Or after this many Julian years"},
         {"--frequencies", "F1,F2,...", &request_.frequencies, "Print these, in increasing order"},
         {"--tolerance", "TOL", &settings.tolerance,
          "Relative to the peak strain; picks the modes"},
         {"--mode", "L,M,N", read_mode, "Or sum this pair; repeat it, or give ranges such as -3:5"},
         {"--terms", "NAME", read_terms, "1pa (default), conservative, dissipative or 0pa"},
         {"--margin", "GAP", &margin_, "Stop when p - 6 - 2e falls to this"},
         {"--table", "TABLE.h5", read_table,
          "Repeat to combine (default: those that come with Apsis)"},
         {"--threads", "N", &settings.threads, "For the sums"},
         {"--output", "FILE", &output_, "Write a .csv or .h5 file, not CSV to standard output"},
         {"--overwrite", "", &overwrite_, "Replace the output file if it exists"}});
    return {.name = "waveform",
            .summary = "The gravitational waves of an inspiral or a geodesic",
            .options = options,
            .example =
                "apsis waveform --p 10 --e 0.3 --masses 1e6,10 --distance 1 --theta 1 "
                "--dt 10 --years 1 --output waveform.h5"};
  }

  ExitCode run() override {
    complete_request();
    Log log;
    const waveform::Recording recording(std::move(request_), {});
    const waveform::Sheet sheet = recording.sheet(stop_if_signalled);
    const auto progress = [&](double share) {
      log.progress(fmt::format("{:.0f}% of {} samples", 100 * share, sheet.rows));
    };
    if (output_.empty()) {
      print(waveform::csv_header(sheet));
      waveform::write_csv_rows(sheet, print, {});
    } else {
      parallel::catch_stop_signals();  // so that no unfinished file is left
      waveform::save(sheet, output_, progress);
    }
    const WaveformSummary& summary = recording.waveform().summary();
    log.line(fmt::format("{} from {} of modes; the error is {:.1e} of the peak strain, {:.3g}.",
                         counted(sheet.rows, "sample"), counted(summary.modes.size(), "pair"),
                         summary.error, summary.peak));
    for (const std::string& note : recording.notes()) log.line(note);
    return recording.converged() ? ExitCode::done : ExitCode::flagged;
  }

 private:
  void complete_request() {
    if (!output_.empty()) {
      inspiral::require_known_format(output_);
      require_writable(output_, overwrite_);
    }
    request_.set_binary(mass_ratio_, mass_, masses_);
    request_.set_direction(theta_, phi_, sky_);
    request_.set_years(years_);
    request_.source.inspiral = terms_;
    request_.source.inspiral.margin = margin_;
    for (const std::filesystem::path& table : tables_) {
      std::error_code unknown;
      if (!std::filesystem::exists(table, unknown)) {
        throw InputError(fmt::format("--table {} does not exist", table.string()));
      }
      if (std::filesystem::equivalent(table, output_, unknown)) {
        throw InputError(fmt::format("--output {} would replace the table", output_));
      }
    }
    if (!tables_.empty()) request_.source.table = Table::combined(tables_);
  }

  static void print(std::string_view rows) {
    if (std::fwrite(rows.data(), 1, rows.size(), stdout) < rows.size() ||
        std::fflush(stdout) != 0) {
      throw FileError("cannot write to standard output");
    }
  }

  static void stop_if_signalled() {
    if (const std::string_view signal = parallel::stop_signal(); !signal.empty()) {
      throw std::runtime_error(fmt::format("stopped by {}; nothing was written", signal));
    }
  }

  waveform::Request request_;
  std::optional<double> mass_ratio_;
  std::optional<double> mass_;
  std::vector<double> masses_;
  std::optional<double> theta_;
  std::optional<double> phi_;
  std::vector<double> sky_;
  std::optional<double> years_;
  CompleteSettings terms_;
  double margin_ = CompleteSettings().margin;
  std::vector<std::filesystem::path> tables_;
  std::string output_;
  bool overwrite_ = false;
};

}  // namespace

std::unique_ptr<Command> waveform_command() { return std::make_unique<WaveformCommand>(); }

}  // namespace apsis::app
