#pragma once

// Inspirals as CSV and HDF5. docs/inspiral.md gives the formats.

#include <filesystem>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "apsis/complete_inspiral.hpp"
#include "inspiral/facts.hpp"

namespace apsis::inspiral {

struct SheetFormat {
  struct Column {
    std::string_view name;
    std::string_view description;
  };

  std::string_view name;
  std::span<const Column> columns;  ///< the members of a point, in their order
  /// Whether a CSV file has its header row before its comments. NumPy finds the names only there,
  /// but version 1 of the format "apsis-inspiral" promises to start with the comments.
  bool header_first = false;
};

/// Throws InputError unless the name is "apsis-inspiral" or "apsis-complete-inspiral".
[[nodiscard]] const SheetFormat& sheet_format(std::string_view name);

/// What a file holds: facts, and rows of numbers.
struct Sheet {
  const SheetFormat* format = nullptr;
  std::vector<Fact> facts;
  std::size_t rows = 0;
  std::function<double(std::size_t row, std::size_t column)> value;
};

/// These refer to the inspiral, which must outlive them.
[[nodiscard]] Sheet sheet_of(const Inspiral& inspiral, const TimeUnit& unit);
[[nodiscard]] Sheet sheet_of(const CompleteInspiral& inspiral, const TimeUnit& unit);

/// In the format that the name gives, whole or not at all.
void write_sheet(const Sheet& sheet, const std::filesystem::path& path);

/// Hands the header row, then `comments`, then the rows to `write`, in blocks of whole lines.
void write_csv_rows(const Sheet& sheet, const std::function<void(std::string_view)>& write,
                    std::string_view comments = {});

}  // namespace apsis::inspiral
