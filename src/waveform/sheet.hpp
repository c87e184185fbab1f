#pragma once

// A sampled waveform as rows of numbers, which are made as they are written. docs/waveform.md lays
// out the files.

#include <filesystem>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "apsis/table.hpp"
#include "inspiral/facts.hpp"

namespace apsis::waveform {

using inspiral::Fact;

enum class Domain { time, frequency, multipoles, modes };

[[nodiscard]] std::string_view name(Domain domain);
/// Throws InputError, listing the names allowed.
[[nodiscard]] Domain domain_named(std::string_view text);

/// One array of a domain.
struct Field {
  enum class Kind {
    real,
    complex,
    by_multipole,  ///< a row has a complex number for each multipole
    by_mode,       ///< or for each mode
  };
  const char* name;
  Kind kind;
  const char* description;
};

/// The first is the axis.
[[nodiscard]] std::span<const Field> fields(Domain domain);

struct Sheet {
  Domain domain = Domain::time;
  std::vector<Fact> facts;
  std::vector<ModeIndex> modes;
  std::size_t rows = 0;
  /// Fills some rows: an array for each field, in which a complex number takes two places.
  std::function<void(std::size_t first, std::size_t count, std::span<double* const> arrays)> fill;

  /// The distinct l and m of the modes, with n = 0.
  [[nodiscard]] std::vector<ModeIndex> multipoles() const;
  /// How many doubles a row has in this field, and in all.
  [[nodiscard]] std::size_t width(const Field& field) const;
  [[nodiscard]] std::size_t width() const;
};

/// Told the share of the rows that is written. It may throw, to abandon the file.
using Progress = std::function<void(double)>;

[[nodiscard]] std::string csv_header(const Sheet& sheet);
/// Hands the rows to `write`, in blocks of whole lines.
void write_csv_rows(const Sheet& sheet, const std::function<void(std::string_view)>& write,
                    const Progress& progress);

/// CSV or HDF5 by the name, whole or not at all, in a few megabytes of memory. Throws InputError if
/// the disk has no room for it.
void save(const Sheet& sheet, const std::filesystem::path& path, const Progress& progress);

}  // namespace apsis::waveform
