#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "apsis/table.hpp"
#include "support/chebyshev.hpp"

namespace apsis::inspiral {

/// A costly function of the orbit, replaced on small tiles of a table's domain by polynomials of
/// low degree. For a self-force they are good to 1e-10, and they join continuously. Tiles are
/// made when first visited, and only the last few are kept.
class Tiles {
 public:
  /// It gives the same count of numbers on every orbit.
  using Function = std::function<std::vector<double>(const Orbit&)>;

  Tiles(const TableDomain& domain, Function function)
      : domain_(domain), function_(std::move(function)) {}

  /// The result lasts until the next call.
  [[nodiscard]] std::span<const double> at(const Orbit& orbit);

 private:
  static constexpr std::size_t side = 6;

  /// One side of a tile.
  struct Span {
    chebyshev::Nodes nodes;

    /// The cell around `value` when [first, last] is cut evenly in ln(value + offset).
    Span(double value, double first, double last, double offset, double width);
    [[nodiscard]] bool holds(double value) const;
    [[nodiscard]] std::array<double, side> weights(double value) const;
  };

  struct Tile {
    Span gap;
    Span e;
    std::vector<double> numbers;  ///< node by node, with the gap varying fastest
  };

  const Tile& tile_at(double height, double e);

  TableDomain domain_;
  Function function_;
  std::vector<Tile> recent_;  ///< the latest is last
  Orbit orbit_;
  std::vector<double> result_;
};

}  // namespace apsis::inspiral
