#include "input/orbit_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>

#include "apsis/error.hpp"
#include "input/numbers.hpp"
#include "input/text.hpp"

namespace apsis::input {
namespace {

using Cells = std::vector<std::string>;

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

/// With a decimal point or a decimal comma.
std::optional<double> cell_number(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  return to_number(cell);
}

std::size_t numbers_in(const Cells& cells) {
  return static_cast<std::size_t>(std::ranges::count_if(
      cells, [](const std::string& cell) { return cell_number(cell).has_value(); }));
}

/// 'p' or 'e' for a heading that means one of them, with or without a unit, and else 0.
char meaning(std::string_view heading) {
  const std::string name = folded(heading.substr(0, heading.find_first_of("/([")));
  if (name == "p" || name == "semi_latus_rectum" || name == "semilatus_rectum") return 'p';
  return name == "e" || name == "ecc" || name == "eccentricity" ? 'e' : 0;
}

struct Line {
  std::size_t number = 0;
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
    lines.push_back({number, comment ? line.substr(start + 1) : line, comment});
  }
  return lines;
}

/// Where the orbits are in a file.
struct Layout {
  char separator = ',';
  std::size_t p = 0;
  std::size_t e = 1;
  Cells headings;              ///< none if the file has just the two columns
  std::size_t first_line = 0;  ///< the index of the header, or else of the first orbit
};

class ListReader {
 public:
  explicit ListReader(const std::filesystem::path& path)
      : name_(path.string()), text_(read_text(path, 200)), lines_(lines_with_content(text_)) {}

  void read(const std::function<void(const Orbit&)>& take) {
    const Layout layout = find_layout();
    require_titles_above(layout);
    bool any = false;
    for (std::size_t i = layout.first_line; i < lines_.size(); ++i) {
      const Line& line = lines_[i];
      if (line.comment) continue;
      const Cells cells = whole_row(i, layout.separator);
      if (cells == layout.headings) continue;  // as in files joined end to end
      try {
        take(orbit_in(cells, layout));
        any = true;
      } catch (const InputError& error) {
        fail(line, error.what());
      }
    }
    if (!any) throw InputError(fmt::format("{} has a header but no orbits", name_));
  }

 private:
  [[noreturn]] void fail(const Line& line, std::string_view reason) const {
    throw InputError(fmt::format("{}, line {}: {}", name_, line.number, reason));
  }

  /// A quoted cell may run over several lines; `index` moves to the last.
  Cells whole_row(std::size_t& index, char separator) const {
    const Line& first = lines_[index];
    std::string text(first.text);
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
    Layout layout{.separator = separator,
                  .headings = split_row(line.text, separator).cells,
                  .first_line = index};
    std::string meanings;
    for (const std::string& heading : layout.headings) meanings += meaning(heading);
    layout.p = meanings.find('p');
    layout.e = meanings.find('e');
    if (std::max(layout.p, layout.e) == std::string::npos) return std::nullopt;
    if (line.comment || (separator == ' ' && meanings.size() > 2)) {
      if (index + 1 == lines_.size() || lines_[index + 1].comment) return std::nullopt;
      const Cells below = split_row(lines_[index + 1].text, separator).cells;
      if (below.size() != meanings.size() || numbers_in({below[layout.p], below[layout.e]}) < 2) {
        return std::nullopt;
      }
    }
    if (meanings.rfind('p') != layout.p || meanings.rfind('e') != layout.e) {
      fail(line, "two columns are both headed p, or both e");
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
          bare = Layout{.separator = separator, .headings = {}, .first_line = i};
        }
      }
    }
    if (bare) return *bare;
    const auto first = std::ranges::find(lines_, false, &Line::comment);
    if (first == lines_.end()) throw InputError(fmt::format("{} holds no orbits", name_));
    fail(*first,
         fmt::format("{} is neither a header that names the columns p and e, nor just those "
                     "two numbers, and no such line follows",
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
                                    "e; if it is a title, start it with #",
                                    excerpt(lines_[i].text)));
      }
    }
  }

  Orbit orbit_in(const Cells& cells, const Layout& layout) {
    const std::size_t columns = std::max<std::size_t>(layout.headings.size(), 2);
    // Between blanks a missing cell would shift its neighbours unseen.
    if (cells.size() > columns || (layout.separator == ' ' && cells.size() < columns)) {
      throw InputError(fmt::format(
          "the row has {} cells, but the list has {} columns{}", cells.size(), columns,
          layout.separator == ',' ? "; decimal commas need quotes, or semicolons between" : ""));
    }
    const auto number = [&](char name, std::size_t column) {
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
    return {.p = number('p', layout.p), .e = number('e', layout.e)};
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
};

}  // namespace

void read_orbit_list(const std::filesystem::path& path,
                     const std::function<void(const Orbit&)>& take) {
  ListReader(path).read(take);
}

}  // namespace apsis::input
