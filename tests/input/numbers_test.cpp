#include "input/numbers.hpp"

#include <catch2/catch.hpp>
#include <cmath>

#include "apsis/error.hpp"
#include "input/duration.hpp"

namespace apsis::test {
namespace {

TEST_CASE("lists and ranges give the numbers that one would type") {
  using input::parse_reals;
  CHECK(parse_reals("2, +2.5e0,inf", 9) == std::vector<double>{2, 2.5, INFINITY});
  CHECK(parse_reals("0.1:0.4:4,9", 9) == std::vector<double>{0.1, 0.2, 0.3, 0.4, 9});
  CHECK(parse_reals("1:1000:4:log", 9) == std::vector<double>{1, 10, 100, 1000});
  CHECK(parse_reals("2:inf:3", 9) == std::vector<double>{2, 4, INFINITY});
  CHECK(input::parse_integers("-2:1,5", 9) == std::vector{-2, -1, 0, 1, 5});
  for (const char* bad : {"", "2,", "nan", "3:4", "3:4:1", "3:4:2.5", "3:4:1e12", "0:1:3:log",
                          "2:inf:3:linear", "1:2:3:cubic", "1:2:5,1:2:5", "1e999"}) {
    CAPTURE(bad);
    CHECK_THROWS_AS(parse_reals(bad, 9), InputError);
  }
  for (const char* bad : {"2.5", "3:1", "1:2:3", "0:1e9", "1e10"}) {
    CAPTURE(bad);
    CHECK_THROWS_AS(input::parse_integers(bad, 9), InputError);
  }
}

TEST_CASE("durations come with units, or as Slurm writes them") {
  const std::vector<std::pair<const char*, double>> good{
      {"90", 90},      {"1e-3", 1e-3},     {"90s", 90},        {"15 Min", 900},
      {"1.5h", 5400},  {"2d", 172800},     {"01:30:00", 5400}, {"02:30", 150},
      {"1-02", 93600}, {"1-00:30", 88200}, {"1 hour", 3600},   {"0-0:0:0.5", 0.5},
      {"1d2h", 93600}, {"1h 30min", 5400}, {"1e2 sec", 100},   {"2 Days ", 172800}};
  for (const auto& [text, seconds] : good) CHECK(parse_duration("time", text) == seconds);
  for (const char* bad : {"", "0", "-5", "s", "5 ms", "1:2:3:4", "1:-2", "1--2", "inf", "soon",
                          "1d2", "1h30", "1h-5s"}) {
    CAPTURE(bad);
    CHECK_THROWS_AS(parse_duration("time", bad), InputError);
  }
}

}  // namespace
}  // namespace apsis::test
