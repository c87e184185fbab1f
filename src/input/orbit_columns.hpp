#pragma once

// What the headings of an orbit list mean, and so which orbit a row names.

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "apsis/orbit.hpp"

namespace apsis::input {

using Cells = std::vector<std::string>;

/// With a decimal point or a decimal comma.
[[nodiscard]] std::optional<double> cell_number(std::string cell);

class OrbitColumns {
 public:
  /// Takes a remark on a row, and the column that it is about.
  using Remark = std::function<void(std::size_t column, const std::string& text)>;

  explicit OrbitColumns(Cells headings = {"p", "e"});

  /// The columns of p and e, or else of E and L; none if the headings name neither pair.
  [[nodiscard]] std::optional<std::array<std::size_t, 2>> pair() const;

  /// Throws InputError if a quantity of the pair has two columns, or a foreign unit.
  void require_clear() const;

  /// The orbit of a row whose pair holds these numbers. Throws InputError if another of its cells
  /// makes it an orbit that Apsis does not compute, and remarks on those that it passes over.
  [[nodiscard]] Orbit orbit(std::array<double, 2> numbers, const Cells& row,
                            const Remark& remark) const;

 private:
  enum class Quantity;

  [[nodiscard]] static Quantity meaning(std::string_view heading);
  [[nodiscard]] std::optional<std::size_t> find(Quantity quantity) const;
  [[nodiscard]] bool by_constants() const;
  void check_cell(const Orbit& orbit, std::size_t column, double value, const Remark& remark) const;

  Cells headings_;
  std::vector<Quantity> quantities_;
};

}  // namespace apsis::input
