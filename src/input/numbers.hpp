#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace apsis::input {

/// The number that is the whole text, blanks aside. "inf", "nan" and Fortran's 1d-3 are numbers.
[[nodiscard]] std::optional<double> to_number(std::string_view text);

/// Throws InputError, calling the value `what`, unless it is whole and fits an int.
[[nodiscard]] int to_whole(std::string_view what, double value);

enum class Spacing {
  linear,
  logarithmic,
  inverse,  ///< even in 1/x, so that an end may be infinite
};

/// Takes "linear", "log" or "inverse"; throws InputError for any other name.
[[nodiscard]] Spacing spacing_named(std::string_view text);

/// `count` values from one end to the other. Those between are rounded to 14 digits, so that they
/// are the numbers that one would type. Throws InputError for a range that makes no sense, or has
/// more than `most` values.
[[nodiscard]] std::vector<double> spaced(double from, double to, double count, Spacing spacing,
                                         std::size_t most);

/// Numbers and ranges FROM:TO:COUNT or FROM:TO:COUNT:SPACING, with commas between them. A range
/// with an infinite end is inverse unless it says otherwise. Throws InputError.
[[nodiscard]] std::vector<double> parse_reals(std::string_view text, std::size_t most);

/// Whole numbers and ranges FIRST:LAST, with commas between them. Throws InputError.
[[nodiscard]] std::vector<int> parse_integers(std::string_view text, std::size_t most);

}  // namespace apsis::input
