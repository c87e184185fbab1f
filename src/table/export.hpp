#pragma once

// Stored results as text, in the shortest digits that read back exactly. docs/formats.md gives the
// columns.

#include <filesystem>
#include <functional>
#include <string_view>

namespace apsis {

enum class ExportFormat {
  csv,         ///< a row for each orbit and chi; as `orbits` if there is no force
  orbits,      ///< a row for each orbit
  amplitudes,  ///< a row for each orbit and mode of the strain
  few,         ///< the flux table of FastEMRIWaveforms
};

struct ExportReport {
  std::size_t flagged = 0;    ///< orbits written, or interpolated from, that miss their tolerance
  std::size_t failed = 0;     ///< orbits left out
  bool off_few_grid = false;  ///< rows of the `few` format are for other orbits than FEW expects
};

/// Reads a table, the folder of a run, or a force or flux file, and hands the text to `write`
/// piece by piece. The force is sampled at chi_j = 2 pi j / samples.
ExportReport export_text(const std::filesystem::path& source, ExportFormat format, int samples,
                         const std::function<void(std::string_view)>& write);

}  // namespace apsis
