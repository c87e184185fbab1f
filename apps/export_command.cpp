#include <fmt/format.h>

#include <cstdio>

#include "apsis/error.hpp"
#include "command.hpp"
#include "grid/run_folder.hpp"
#include "storage/pending_file.hpp"
#include "table/export.hpp"
#include "table/table_file.hpp"

namespace apsis::app {
namespace {

ExportFormat export_format_named(const std::string& text) {
  if (text == "csv") return ExportFormat::csv;
  if (text == "orbits") return ExportFormat::orbits;
  if (text == "amplitudes") return ExportFormat::amplitudes;
  if (text == "few") return ExportFormat::few;
  throw InputError(
      fmt::format("format \"{}\" is unknown: use csv, orbits, amplitudes or few", text));
}

/// Whether this is the folder of a run that has been extended since it wrote its table.
bool has_outgrown_its_table(const grid::RunFolder& folder) {
  try {
    const std::optional<grid::Manifest> manifest = folder.read_manifest(grid::keep_quiet);
    return manifest && !folder.table_answers(*manifest);
  } catch (const FileError&) {
    return false;  // a manifest that cannot be read is no reason to withhold the table
  }
}

class ExportCommand final : public Command {
 public:
  Usage usage() override {
    return {
        .name = "export",
        .summary = "Write a table or a result as CSV, or as FastEMRIWaveforms' flux table",
        .options = {{"SOURCE", "", &source_, "A run's folder, a table, or a force or flux file",
                     true},
                    {"--format", "NAME", &format_,
                     "csv: the force at each chi; orbits: a row for each orbit; amplitudes; few"},
                    {"--samples", "N", &samples_, "Write the force at chi = 2 pi j / N"},
                    {"--output", "FILE", &output_, "Write here, not to standard output"},
                    {"--overwrite", "", &overwrite_, "Replace the output if it exists"}},
        .example = "apsis export my-run --format csv --output force.csv"};
  }

  ExitCode run() override {
    const ExportFormat format = export_format_named(format_);
    std::error_code ignored;
    if (!std::filesystem::exists(source_, ignored)) {
      throw InputError(fmt::format("{} does not exist", source_));
    }
    std::optional<PendingFile> file;
    if (!output_.empty()) {
      require_writable(output_, overwrite_);
      if (std::filesystem::equivalent(table_in(source_), output_, ignored)) {
        throw InputError(fmt::format("{} cannot be both the source and the output", output_));
      }
      file.emplace(output_);
    }
    const ExportReport report = export_text(source_, format, samples_, [&](std::string_view text) {
      if (file) return file->append(text);
      std::fwrite(text.data(), 1, text.size(), stdout);
    });
    if (file) file->commit();

    if (std::filesystem::is_directory(source_) &&
        has_outgrown_its_table(grid::RunFolder(source_))) {
      fmt::print(stderr,
                 "apsis: this table is from before the run was extended; see apsis status {}\n",
                 source_);
    }
    if (report.off_few_grid) {
      fmt::print(stderr,
                 "apsis: these rows are for the table's own orbits; FastEMRIWaveforms needs its "
                 "33 x 50 grid, which a run file gets from [grid] with layout = \"few\"\n");
    }
    if (report.flagged + report.failed == 0) return ExitCode::done;
    fmt::print(stderr,
               "apsis: orbits that miss the tolerance: {}; that failed, and are left out: {}\n",
               report.flagged, report.failed);
    return ExitCode::flagged;
  }

 private:
  std::string source_;
  std::string format_ = "csv";
  int samples_ = 64;
  std::string output_;
  bool overwrite_ = false;
};

}  // namespace

std::unique_ptr<Command> export_command() { return std::make_unique<ExportCommand>(); }

}  // namespace apsis::app
