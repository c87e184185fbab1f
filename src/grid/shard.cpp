#include "grid/shard.hpp"

#include <algorithm>
#include <charconv>
#include <numeric>

namespace apsis::grid {
namespace {

bool read_whole_number(std::string_view text, int& number) {
  const char* const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, number);
  return error == std::errc{} && end == last;
}

}  // namespace

Shard Shard::parse(std::string_view text) {
  Shard shard;
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos || !read_whole_number(text.substr(0, slash), shard.index) ||
      !read_whole_number(text.substr(slash + 1), shard.count) || shard.index < 0 ||
      shard.index >= shard.count) {
    throw InputError(fmt::format("\"{}\" is not INDEX/COUNT with 0 <= INDEX < COUNT", text));
  }
  return shard;
}

Range Shard::range(std::size_t orbits) const {
  const auto size = static_cast<std::int64_t>(orbits);
  if (count > size) {
    throw InputError(fmt::format("{} shards are too many for {} orbits", count, orbits));
  }
  const std::int64_t first = size * index / count;
  return {first, size * (index + 1) / count - first};
}

// Cost follows e first and p second. Ordering that sequence by multiples of the golden ratio,
// modulo 1, spreads any range evenly over it. Exact arithmetic gives the same order on every node.
std::vector<Orbit> Shard::select(const std::vector<Orbit>& orbits) const {
  if (count == 1) return orbits;
  const auto [first, size] = range(orbits.size());
  std::vector<Orbit> by_cost = orbits;
  std::ranges::sort(by_cost, {}, [](const Orbit& orbit) { return std::pair(orbit.e, orbit.p); });
  std::vector<std::uint64_t> order(orbits.size());
  std::iota(order.begin(), order.end(), 0);
  constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;  // 2^64 (sqrt 5 - 1) / 2
  std::ranges::sort(order, {}, [](std::uint64_t place) { return place * golden_ratio; });
  std::vector<Orbit> selected;
  for (std::int64_t i = first; i < first + size; ++i) selected.push_back(by_cost[order[i]]);
  return selected;
}

}  // namespace apsis::grid
