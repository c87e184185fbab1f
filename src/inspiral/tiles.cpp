#include "inspiral/tiles.hpp"

#include <algorithm>
#include <cmath>

#include "support/lanes.hpp"
#include "table/chebyshev_grid.hpp"

namespace apsis::inspiral {
namespace {

/// Adds to `sum` the rows that follow one another at `rows`, each times its weight.
template <std::size_t count>
void add_rows(std::span<double> sum, const double* rows, std::array<double, count> weights) {
  const std::size_t size = sum.size();
  APSIS_NO_OVERLAP
  for (std::size_t k = 0; k < size; ++k) {
    double total = sum[k];
    for (std::size_t i = 0; i < count; ++i) total += weights[i] * rows[i * size + k];
    sum[k] = total;
  }
}

chebyshev::Nodes cell_nodes(std::size_t count, double value, double first, double last,
                            double offset, double width) {
  const double range = std::log((last + offset) / (first + offset));
  const double cells = std::ceil(range / width);
  const double cell = std::clamp(
      std::floor(cells * std::log((value + offset) / (first + offset)) / range), 0.0, cells - 1);
  const auto border = [&](double n) {
    return std::clamp((first + offset) * std::exp(range * n / cells) - offset, first, last);
  };
  return {chebyshev::Kind::lobatto, count, border(cell), border(cell + 1)};
}

}  // namespace

Tiles::Span::Span(double value, double first, double last, double offset, double width)
    : nodes(cell_nodes(side, value, first, last, offset, width)) {}

bool Tiles::Span::holds(double value) const {
  const double first = nodes.points().front();
  const double last = nodes.points().back();
  const double slack = 1e-8 * (last - first);  // for rounding at the borders
  return value >= first - slack && value <= last + slack;
}

std::array<double, Tiles::side> Tiles::Span::weights(double value) const {
  std::array<double, side> basis{};
  nodes.basis(value, basis);
  return basis;
}

const Tiles::Tile& Tiles::tile_at(double height, double e) {
  constexpr std::size_t most_tiles = 32;
  const auto found = std::find_if(recent_.rbegin(), recent_.rend(), [&](const Tile& tile) {
    return tile.gap.holds(height) && tile.e.holds(e);
  });
  if (found != recent_.rend()) return *found;

  // The force has a branch point where p = 6 + 2 e cos(chi), which comes as near as e = -gap / 4.
  Tile tile{.gap = Span(height, domain_.smallest_gap, domain_.largest_gap, 0, 0.05),
            .e = Span(e, domain_.smallest_e, domain_.largest_e, domain_.smallest_gap / 4, 0.08),
            .numbers = {}};
  for (const double e_node : tile.e.nodes.points()) {
    for (const double gap_node : tile.gap.nodes.points()) {
      const std::vector<double> numbers = function_(orbit_at(gap_node, e_node));
      tile.numbers.insert(tile.numbers.end(), numbers.begin(), numbers.end());
    }
  }
  if (recent_.size() == most_tiles) recent_.erase(recent_.begin());
  recent_.push_back(std::move(tile));
  return recent_.back();
}

std::span<const double> Tiles::at(const Orbit& orbit) {
  if (orbit == orbit_) return result_;
  const Tile& tile = tile_at(gap_of(orbit), orbit.e);
  const auto along_gap = tile.gap.weights(gap_of(orbit));
  const auto along_e = tile.e.weights(orbit.e);
  result_.assign(tile.numbers.size() / (side * side), 0);
  for (std::size_t j = 0; j < side; ++j) {
    auto weights = along_gap;
    for (double& weight : weights) weight *= along_e[j];
    vectorised_short([&] { add_rows(result_, &tile.numbers[j * side * result_.size()], weights); });
  }
  orbit_ = orbit;
  return result_;
}

}  // namespace apsis::inspiral
