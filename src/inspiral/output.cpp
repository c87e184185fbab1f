#include "inspiral/output.hpp"

#include <fmt/format.h>

#include <iterator>
#include <utility>

#include "storage/pending_file.hpp"

namespace apsis::inspiral {
namespace {

constexpr int sheet_version = 1;

void save_csv(const Sheet& sheet, const std::filesystem::path& path) {
  PendingFile file(path);
  std::string comments = csv_comments({sheet.format->name, sheet_version}, sheet.facts);
  if (!sheet.format->header_first) file.append(std::exchange(comments, {}));
  const auto write = [&](std::string_view rows) { file.append(rows); };
  write_csv_rows(sheet, write, comments);
  file.commit();
}

void save_hdf5(const Sheet& sheet, const std::filesystem::path& path) {
  const h5::NewFile file(path, {sheet.format->name, sheet_version});
  set_facts(file, sheet.facts);
  std::vector<double> values(sheet.rows);
  for (std::size_t k = 0; k < sheet.format->columns.size(); ++k) {
    for (std::size_t row = 0; row < sheet.rows; ++row) values[row] = sheet.value(row, k);
    const auto [name, description] = sheet.format->columns[k];
    file.write<double>(std::string(name), values, description);
  }
  file.commit();
}

}  // namespace

void write_sheet(const Sheet& sheet, const std::filesystem::path& path) {
  require_known_format(path);
  if (is_csv(path)) {
    save_csv(sheet, path);
  } else {
    save_hdf5(sheet, path);
  }
}

void write_csv_rows(const Sheet& sheet, const std::function<void(std::string_view)>& write,
                    std::string_view comments) {
  const auto columns = sheet.format->columns;
  std::string block;
  for (const auto& column : columns) (block += column.name) += ',';
  block.back() = '\n';
  block += comments;
  for (std::size_t row = 0; row < sheet.rows; ++row) {
    for (std::size_t k = 0; k < columns.size(); ++k) {
      if (columns[k].name.ends_with("_error")) {
        fmt::format_to(std::back_inserter(block), "{:.1e},", sheet.value(row, k));
      } else {
        fmt::format_to(std::back_inserter(block), "{},", sheet.value(row, k));
      }
    }
    block.back() = '\n';
    if (block.size() > (1U << 16)) write(std::exchange(block, {}));
  }
  write(block);
}

}  // namespace apsis::inspiral
