#pragma once

// The table file of docs/formats.md, written and read one orbit at a time in bounded memory.

#include <filesystem>
#include <memory>
#include <string_view>
#include <vector>

#include "table/row.hpp"

namespace apsis {

/// The table's name inside the folder of a run.
inline constexpr std::string_view table_file_name = "table.h5";

/// The path itself, or the table in it if it is a folder. Throws FileError if that has none.
[[nodiscard]] std::filesystem::path table_in(const std::filesystem::path& path);

/// The bytes of a table, or of the one in a folder. Throws FileError if it is missing or foreign.
[[nodiscard]] TableImage read_table_image(const std::filesystem::path& path);

/// The same rows give the same bytes. Nothing appears at `path` before commit().
class TableWriter {
 public:
  TableWriter(const std::filesystem::path& path, const TableHeader& header);
  TableWriter(const TableWriter&) = delete;
  TableWriter& operator=(const TableWriter&) = delete;
  ~TableWriter();

  /// A result that has not converged is flagged. A table keeps the parts named in its header, and
  /// neither the regular metric nor anything by l.
  void add(const ForceResult& result);
  void add(const SecondOrderResult& result);
  void add_failed(const Orbit& orbit, std::string_view reason);
  void commit();

 private:
  class State;
  std::unique_ptr<State> state_;
};

class TableReader {
 public:
  /// Takes the file, or the folder of a run.
  explicit TableReader(const std::filesystem::path& path);
  explicit TableReader(const TableImage& image);
  TableReader(const TableReader&) = delete;
  TableReader& operator=(const TableReader&) = delete;
  ~TableReader();

  [[nodiscard]] const TableHeader& header() const;
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] bool has_column(const std::string& name) const;
  /// Of every row, without reading the rest.
  [[nodiscard]] std::vector<Orbit> orbits() const;
  [[nodiscard]] TableRow row(std::size_t index) const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

/// What an orbit adds to a table, good to a factor of two, and the size of a table of none.
[[nodiscard]] std::size_t estimated_row_bytes(const Orbit& orbit, const TableHeader& header);
inline constexpr std::size_t empty_table_bytes = 100'000;

}  // namespace apsis
