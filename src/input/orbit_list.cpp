#include "input/orbit_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "apsis/error.hpp"
#include "input/orbit_columns.hpp"
#include "input/text.hpp"

namespace apsis::input {
namespace {

constexpr std::string_view separators = "\t;|, ";  // the last stands for any run of blanks
constexpr std::size_t most_title_lines = 100;

struct Row {
  Cells cells;  ///< unquoted and trimmed, without the empty ones at the end
  bool open_quote = false;
};

Row split_row(std::string_view line, char separator) {
  const bool blanks = separator == ' ';
  Row row{.cells = {""}};
  for (const char letter : blanks ? trimmed(line) : line) {
    std::string& cell = row.cells.back();
    if (letter == '"' && (row.open_quote || trimmed(cell).empty() || cell.ends_with('"'))) {
      // A doubled quote closes and opens again, so the closing one stays until the cell ends.
      if (row.open_quote) cell += letter;
      row.open_quote = !row.open_quote;
    } else if (row.open_quote || !(letter == separator || (blanks && letter == '\t'))) {
      cell += letter;
    } else if (!blanks || !cell.empty()) {
      row.cells.emplace_back();
    }
  }
  for (std::string& cell : row.cells) {
    std::erase(cell, '"');
    cell = std::string(trimmed(cell));
  }
  while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  return row;
}

std::size_t numbers_in(const Cells& cells) {
  return static_cast<std::size_t>(std::ranges::count_if(
      cells, [](const std::string& cell) { return cell_number(cell).has_value(); }));
}

/// Whether a row is one that a spreadsheet adds below its columns.
bool sums_up(const Cells& cells) {
  constexpr std::array<std::string_view, 6> labels{"total", "totals", "grand_total",
                                                   "sum",   "mean",   "average"};
  return !cells.empty() && std::ranges::count(labels, folded(cells[0])) > 0;
}

struct Line {
  std::size_t number = 0;
  std::string_view whole;
  std::string_view text;  ///< without the # of a comment
  bool comment = false;
};

/// A cell that a spreadsheet could not fill starts with # too, and must not pass for a comment.
bool is_comment(std::string_view line) {
  constexpr std::array<std::string_view, 7> errors{"#DIV/0!", "#N/A",  "#NAME?", "#NULL!",
                                                   "#NUM!",   "#REF!", "#VALUE!"};
  line.remove_prefix(line.find_first_not_of("\t \""));
  return line.starts_with('#') &&
         std::ranges::none_of(errors, [&](auto error) { return line.starts_with(error); });
}

std::vector<Line> lines_with_content(std::string_view text) {
  std::vector<Line> lines;
  std::size_t number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    const std::size_t start = line.find_first_not_of("\t;|, \"\f");
    if (start == std::string_view::npos) continue;
    const bool comment = is_comment(line);
    lines.push_back({number, line, comment ? line.substr(start + 1) : line, comment});
  }
  return lines;
}

/// Where the orbits are in a file.
struct Layout {
  char separator = ',';
  Cells headings;  ///< none if the file has just the two columns
  OrbitColumns columns;
  std::size_t first_line = 0;  ///< the index of the header, or else of the first orbit

  /// Whether there are numbers where an orbit has them, and no cell too many.
  [[nodiscard]] bool fits(const Cells& cells) const {
    const auto [first, second] = columns.pair().value();
    return cells.size() <= width() && std::max(first, second) < cells.size() &&
           numbers_in({cells[first], cells[second]}) == 2;
  }
  [[nodiscard]] std::size_t width() const { return std::max<std::size_t>(headings.size(), 2); }
};

/// The first of the remarks on one subject, and how many there were.
struct Remarks {
  std::string first;
  std::size_t count = 0;
};

class ListReader {
 public:
  explicit ListReader(const std::filesystem::path& path)
      : name_(path.string()), text_(read_text(path, 200)), lines_(lines_with_content(text_)) {}

  std::vector<std::string> read(const std::function<void(const Orbit&)>& take) {
    const Layout layout = find_layout();
    require_titles_above(layout);
    const bool hashes_number_rows = numbered_with_hashes(layout);
    bool any = false;
    for (std::size_t i = layout.first_line; i < lines_.size(); ++i) {
      const Line& line = lines_[i];
      if (line.comment && !(hashes_number_rows && starts_with_number(line, layout))) {
        if (layout.fits(commented_row(line, layout.separator))) {
          remark(layout.width(), line,
                 excerpt(line.whole) + " is left out, as a comment; without its # it is an orbit");
        }
        continue;
      }
      const Cells cells = whole_row(i, layout.separator);
      if (cells == layout.headings) continue;  // as in files joined end to end
      if (sums_up(cells) && layout.fits(cells)) {
        remark(layout.width() + 1, line,
               excerpt(line.whole) + " is left out, as a summary; if it is an orbit, rename it");
        continue;
      }
      try {
        take(orbit_in(line, cells, layout));
        any = true;
      } catch (const InputError& error) {
        fail(line, error.what());
      }
    }
    std::vector<std::string> notes;
    for (const auto& [subject, remarks] : remarks_) {
      const std::size_t more = remarks.count - 1;
      notes.push_back(remarks.first +
                      (more > 0 ? fmt::format(" (and {} more like it)", more) : ""));
    }
    if (any) return notes;
    throw InputError(notes.empty() ? fmt::format("{} has a header but no orbits", name_)
                                   : notes.back() + "; there are no orbits besides");
  }

 private:
  [[nodiscard]] std::string about(const Line& line, std::string_view text) const {
    return fmt::format("{}, line {}: {}", name_, line.number, text);
  }

  [[noreturn]] void fail(const Line& line, std::string_view reason) const {
    throw InputError(about(line, reason));
  }

  void remark(std::size_t subject, const Line& line, std::string_view text) {
    Remarks& remarks = remarks_[subject];
    if (remarks.count++ == 0) remarks.first = about(line, text);
  }

  /// The cells of a line that starts with #, less that mark.
  static Cells commented_row(const Line& line, char separator) {
    std::string text(line.whole);
    text.erase(text.find('#'), 1);
    return split_row(text, separator).cells;
  }

  /// Whether a line that starts with # has a first cell such as #12, and is not prose.
  static bool starts_with_number(const Line& line, const Layout& layout) {
    const Cells cells = split_row(line.whole, layout.separator).cells;
    return cells.size() > 1 && (layout.separator != ' ' || cells.size() == layout.width()) &&
           cells[0].size() > 1 && cells[0].find_first_not_of("0123456789", 1) == std::string::npos;
  }

  /// Whether #1, #2, ... are the names of rows. Where other rows are named 3, 4, ..., or the first
  /// column is part of the orbit, the # can only strike a row out.
  [[nodiscard]] bool numbered_with_hashes(const Layout& layout) const {
    if (std::ranges::min(layout.columns.pair().value()) == 0) return false;
    const auto rows = std::span(lines_).subspan(layout.first_line);
    return std::ranges::none_of(rows, [&](const Line& line) {
      if (line.comment) return false;
      const Cells cells = split_row(line.text, layout.separator).cells;
      return !cells.empty() && cell_number(cells[0]).has_value();
    });
  }

  /// A quoted cell may run over several lines; `index` moves to the last.
  Cells whole_row(std::size_t& index, char separator) const {
    const Line& first = lines_[index];
    std::string text(first.whole);
    for (int joined = 0; joined < 100; ++joined) {
      Row row = split_row(text, separator);
      if (!row.open_quote) return std::move(row.cells);
      if (++index == lines_.size()) break;
      (text += '\n') += lines_[index].text;
    }
    fail(first, "a quote is never closed");
  }

  /// A title or a comment may well mention p and e, so those count as a header only above a row
  /// that fits them.
  [[nodiscard]] std::optional<Layout> header_at(std::size_t index, char separator) const {
    const Line& line = lines_[index];
    const Cells headings = split_row(line.text, separator).cells;
    const Layout layout{separator, headings, OrbitColumns(headings), index};
    if (!layout.columns.pair()) return std::nullopt;
    if (line.comment || (separator == ' ' && headings.size() > 2)) {
      if (index + 1 == lines_.size()) return std::nullopt;
      const Line& next = lines_[index + 1];
      const Cells below =
          next.comment ? commented_row(next, separator) : split_row(next.text, separator).cells;
      if (below.size() != headings.size() || !layout.fits(below)) return std::nullopt;
    }
    try {
      layout.columns.require_clear();
    } catch (const InputError& error) {
      fail(line, error.what());
    }
    return layout;
  }

  [[nodiscard]] Layout find_layout() const {
    std::optional<Layout> bare;
    std::size_t seen = 0;
    for (std::size_t i = 0; i < lines_.size() && seen < most_title_lines; ++i) {
      if (!lines_[i].comment) ++seen;
      for (const char separator : separators) {
        if (const auto layout = header_at(i, separator)) return *layout;
        const Cells cells = split_row(lines_[i].text, separator).cells;
        if (!bare && !lines_[i].comment && cells.size() == 2 && numbers_in(cells) == 2) {
          bare = Layout{separator, {}, OrbitColumns(), i};
        }
      }
    }
    if (bare) return *bare;
    const auto first = std::ranges::find(lines_, false, &Line::comment);
    if (first == lines_.end()) throw InputError(fmt::format("{} holds no orbits", name_));
    fail(*first,
         fmt::format(
             "{} is neither a header that names the columns p and e, or E and L, nor just the "
             "two numbers p and e, and no such line follows",
             excerpt(first->text)));
  }

  /// A mistyped first orbit, or a header of other quantities, must not pass for a title.
  void require_titles_above(const Layout& layout) const {
    for (std::size_t i = 0; i < layout.first_line; ++i) {
      if (lines_[i].comment) continue;
      const Cells cells = split_row(lines_[i].text, layout.separator).cells;
      const bool bare = layout.headings.empty();
      const bool like_a_header = bare && cells.size() == 2 && i + 1 == layout.first_line;
      if (like_a_header ||
          numbers_in(cells) >= (bare ? 1 : std::max<std::size_t>(cells.size(), 2))) {
        fail(lines_[i], fmt::format("{} is not an orbit, nor a header that names the columns p and "
                                    "e, or E and L; if it is a title, start it with #",
                                    excerpt(lines_[i].text)));
      }
    }
  }

  Orbit orbit_in(const Line& line, const Cells& cells, const Layout& layout) {
    const std::size_t columns = layout.width();
    // Between blanks a missing cell would shift its neighbours unseen.
    if (cells.size() > columns || (layout.separator == ' ' && cells.size() < columns)) {
      throw InputError(fmt::format(
          "the row has {} cells, but the list has {} columns{}", cells.size(), columns,
          layout.separator == ',' ? "; decimal commas need quotes, or semicolons between" : ""));
    }
    const auto number = [&](std::size_t column) {
      const std::string name =
          layout.headings.empty() ? (column == 0 ? "p" : "e") : layout.headings[column];
      if (column >= cells.size() || cells[column].empty()) {
        throw InputError(fmt::format("{} is missing", name));
      }
      const std::optional<double> value = cell_number(cells[column]);
      if (!value) {
        throw InputError(fmt::format("{} = {} is not a number", name, excerpt(cells[column])));
      }
      require_one_decimal_mark(cells[column]);
      return *value;
    };
    const auto [first, second] = layout.columns.pair().value();
    return layout.columns.orbit(
        {number(first), number(second)}, cells,
        [&](std::size_t column, const std::string& text) { remark(column, line, text); });
  }

  /// Beside decimal points a comma could mark thousands.
  void require_one_decimal_mark(const std::string& cell) {
    const std::size_t at = cell.find_first_of(".,");
    if (at == std::string::npos) return;
    if (decimal_mark_ == 0) decimal_mark_ = cell[at];
    if (cell[at] != decimal_mark_) {
      throw InputError(
          fmt::format("{} is ambiguous: the numbers before it mark decimals with \"{}\"",
                      excerpt(cell), decimal_mark_));
    }
  }

  std::string name_;
  std::string text_;
  std::vector<Line> lines_;
  char decimal_mark_ = 0;
  std::map<std::size_t, Remarks> remarks_;  ///< by column; beyond the last for whole rows
};

}  // namespace

std::vector<std::string> read_orbit_list(const std::filesystem::path& path,
                                         const std::function<void(const Orbit&)>& take) {
  return ListReader(path).read(take);
}

}  // namespace apsis::input
