#include "grid/record_file.hpp"

#include <catch2/catch.hpp>
#include <fstream>
#include <iterator>
#include <set>

#include "grid/shard.hpp"

namespace apsis::grid {
namespace {

struct Checkpoint {
  std::filesystem::path path =
      std::filesystem::temp_directory_path() / fmt::format("apsis-records-{}", ::getpid());
  std::vector<std::string> records{"first", "", std::string("with\0zero", 9), "last"};
  std::uint64_t first_length =
      write_records(path, std::span(records).first(2), Durability::process);
  std::uint64_t length = append_records(path, first_length, std::span(records).last(2));

  ~Checkpoint() { remove(path); }

  [[nodiscard]] std::string bytes() const {
    std::ifstream file(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  /// Checks that what is read is a beginning of what was written.
  [[nodiscard]] std::pair<std::size_t, std::string> read(const std::string& contents) const {
    std::ofstream(path, std::ios::binary) << contents;
    RecordReader reader(path);
    std::size_t count = 0;
    while (const auto record = reader.next()) REQUIRE(*record == records.at(count++));
    return {count, reader.damage()};
  }
};

TEST_CASE_METHOD(Checkpoint, "every flipped bit and every truncation is seen") {
  const std::string good = bytes();
  REQUIRE(good.size() == length);
  CHECK(read(good) == std::pair(records.size(), std::string()));
  for (std::size_t byte = 0; byte < good.size(); ++byte) {
    CAPTURE(byte);
    CHECK_FALSE(read(good.substr(0, byte)).second.empty());
    for (int bit = 0; bit < 8; ++bit) {
      std::string flipped = good;
      flipped[byte] = static_cast<char>(flipped[byte] ^ 1 << bit);
      const auto [count, damage] = read(flipped);
      CHECK_FALSE(damage.empty());
      if (byte >= first_length) CHECK(count >= 2);
    }
  }
}

TEST_CASE_METHOD(Checkpoint, "an append that was cut short does not count, and is written over") {
  CHECK(read(bytes() + "half of a rec") == std::pair(records.size(), std::string()));
  records.emplace_back("more");
  CHECK(append_records(path, length, std::span(records).last(1)) > length);
  CHECK(read(bytes()) == std::pair(records.size(), std::string()));
}

TEST_CASE("shards divide a grid evenly, whatever its order") {
  std::vector<Orbit> orbits;
  for (int i = 0; i < 32; ++i) {
    for (int j = 0; j < 16; ++j) orbits.push_back({8.0 + i, 0.05 * j});
  }
  const int count = GENERATE(2, 7, 16);
  std::set<std::pair<double, double>> seen;
  std::vector<double> costs(count);
  for (int index = 0; index < count; ++index) {
    const Shard shard{index, count};
    CHECK(shard.select(orbits) == shard.select({orbits.rbegin(), orbits.rend()}));
    for (const Orbit& orbit : shard.select(orbits)) {
      CHECK(seen.emplace(orbit.p, orbit.e).second);
      costs[index] += 1 / (1 - orbit.e);
    }
  }
  CHECK(seen.size() == orbits.size());
  CHECK(std::ranges::max(costs) < 1.15 * std::ranges::min(costs));
}

}  // namespace
}  // namespace apsis::grid
