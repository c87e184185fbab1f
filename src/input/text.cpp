#include "input/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <numeric>

#include "apsis/error.hpp"

namespace apsis::input {
namespace {

using namespace std::string_view_literals;

std::string read_bytes(const std::filesystem::path& path, std::size_t most_megabytes) {
  const auto unreadable = [&] {
    return InputError(
        fmt::format("cannot read {}: {}", path.string(), std::generic_category().message(errno)));
  };
  const auto close = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  if (!file) throw unreadable();
  std::string bytes;
  std::array<char, 1 << 14> block{};
  while (const std::size_t size = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block.data(), size);
    if (bytes.size() > most_megabytes * 1'000'000) {
      throw InputError(
          fmt::format("{} is too large: the limit is {} MB", path.string(), most_megabytes));
    }
  }
  if (std::ferror(file.get()) != 0) throw unreadable();
  return bytes;
}

/// By the byte-order mark, or else by the zero bytes that go with a first letter from ASCII.
const char* encoding_of(std::string_view bytes) {
  if (bytes.size() < 2) return "UTF-8";
  if (bytes.substr(2).starts_with("\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == 0) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return "UTF-16BE";
  return "UTF-8";
}

std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  const iconv_t converter = ::iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(2 * bytes.size(), '\0');
  char* source = bytes.data();
  char* target = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  ::iconv(converter, &source, &unread, &target, &room);
  ::iconv_close(converter);
  text.resize(text.size() - room);
  return unread == 0 ? std::optional(std::move(text)) : std::nullopt;
}

/// What editors and word processors leave in a file unseen, and what was meant.
constexpr std::array<std::pair<std::string_view, std::string_view>, 9> replacements{{
    {"\r\r\n", "\n"},
    {"\r\n", "\n"},
    {"\r", "\n"},
    {"\x1A", ""},     // the end-of-file mark of DOS
    {"\uFEFF", ""},   // byte-order mark
    {"\u200B", ""},   // zero-width space
    {"\u00A0", " "},  // no-break space
    {"\u202F", " "},  // narrow no-break space
    {"\u2212", "-"},  // minus sign
}};

std::string normalised(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const auto found = std::ranges::find_if(
        replacements, [&](const auto& pair) { return text.starts_with(pair.first); });
    const bool replace = found != replacements.end();
    plain += replace ? found->second : text.substr(0, 1);
    text.remove_prefix(replace ? found->first.size() : 1);
  }
  return plain;
}

/// The fewest insertions, deletions and substitutions that turn one word into the other.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < to.size(); ++j) {
      const std::size_t substituted = diagonal + (letter == to[j] ? 0 : 1);
      diagonal = row[j + 1];
      row[j + 1] = std::min({substituted, row[j] + 1, row[j + 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string read_text(const std::filesystem::path& path, std::size_t most_megabytes) {
  std::string bytes = read_bytes(path, most_megabytes);
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(
        fmt::format("{} is a spreadsheet or an archive: save it as CSV or text", path.string()));
  }
  const char* const encoding = encoding_of(bytes);
  std::optional<std::string> text = to_utf8(bytes, encoding);
  if (!text && encoding == "UTF-8"sv) {
    if (bytes.starts_with("\uFEFF")) bytes.erase(0, "\uFEFF"sv.size());
    text = to_utf8(bytes, "ISO-8859-1");
  }
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError(fmt::format("{} is not text, or is cut short or damaged", path.string()));
  }
  return normalised(*text);
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\n\f\v";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
    end = text.find(separator);
    pieces.push_back(text.substr(0, end));
  }
  return pieces;
}

std::string folded(std::string_view name) {
  std::string plain(trimmed(name));
  for (char& letter : plain) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
    if (letter == '-' || letter == ' ') letter = '_';
  }
  return plain;
}

std::string excerpt(std::string_view text) {
  std::size_t size = std::min<std::size_t>(text.size(), 60);
  while (size < text.size() && (text[size] & 0xC0) == 0x80) ++size;  // to the end of the letter
  std::string shown(text.substr(0, size));
  std::ranges::replace_if(
      shown, [](unsigned char letter) { return letter < ' '; }, ' ');
  return fmt::format("\"{}{}\"", shown, size < text.size() ? "..." : "");
}

std::optional<std::string_view> likely_meant(std::string_view name,
                                             std::span<const std::string_view> known) {
  const std::string word = folded(name);
  const auto distance = [&](std::string_view candidate) {
    const std::string plain = folded(candidate);
    const bool abbreviated = word.size() >= 3 && plain.find(word) != std::string::npos;
    return abbreviated || word.starts_with(plain + "_") ? 1 : edit_distance(word, plain);
  };
  const std::string_view nearest = *std::ranges::min_element(known, {}, distance);
  const std::size_t allowed = std::max<std::size_t>(nearest.size() > 2 ? 2 : 0, nearest.size() / 3);
  return distance(nearest) <= allowed ? std::optional(nearest) : std::nullopt;
}

std::string suggestion(std::string_view name, std::span<const std::string_view> known) {
  if (const auto meant = likely_meant(name, known)) {
    return fmt::format("did you mean \"{}\"?", *meant);
  }
  std::string all;
  for (const std::string_view each : known) {
    all += fmt::format("{}{}", all.empty() ? "" : ", ", each);
  }
  return "use one of " + all;
}

}  // namespace apsis::input
