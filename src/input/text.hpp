#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace apsis::input {

/// A text file as UTF-8 with lines that end in \n, from UTF-8, UTF-16 or UTF-32 with any line
/// ending. Anything else is read as Latin-1, which keeps the numbers and keys of every code page.
/// No-break spaces become spaces. Throws InputError if the file is missing, not text, or too large.
[[nodiscard]] std::string read_text(const std::filesystem::path& path, std::size_t most_megabytes);

[[nodiscard]] std::string_view trimmed(std::string_view text);
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);

/// Trimmed and in lower case, with _ for - and for spaces: the form in which names are compared.
[[nodiscard]] std::string folded(std::string_view name);

/// In quotes for a message: shortened, and without control characters.
[[nodiscard]] std::string excerpt(std::string_view text);

/// The known name that an unknown one is likely to be a slip for, or short for.
[[nodiscard]] std::optional<std::string_view> likely_meant(std::string_view name,
                                                           std::span<const std::string_view> known);

/// The end of a message about an unknown name: the nearest known one, or else all of them.
[[nodiscard]] std::string suggestion(std::string_view name,
                                     std::span<const std::string_view> known);

}  // namespace apsis::input
