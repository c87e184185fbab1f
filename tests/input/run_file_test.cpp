#include "input/run_file.hpp"

#include <catch2/catch.hpp>

#include "apsis/error.hpp"
#include "storage/scratch.hpp"

namespace apsis::test {
namespace {

using Catch::Contains;
using Cases = std::vector<std::pair<std::string, std::string>>;

const std::vector<Orbit> two_orbits{{10, 0.1}, {12.5, 0.3}};

RunFile run_of(const std::string& text, const std::string& list = "") {
  const Scratch scratch;
  scratch.write("list.csv", list);
  return read_run_file(scratch.write("run.toml", text));
}

std::vector<Orbit> list_of(const std::string& text) {
  return run_of("orbits = 'list.csv'", text).orbits;
}

/// ASCII in UTF-16 or UTF-32.
std::string widened(const std::string& text, std::size_t width, bool big_endian, bool marked) {
  std::string bytes;
  const auto put = [&](std::string unit) {
    unit.resize(width);
    bytes += big_endian ? std::string(unit.rbegin(), unit.rend()) : unit;
  };
  if (marked) put("\xFF\xFE");
  for (const char letter : text) put({letter});
  return bytes;
}

std::vector<std::string> in_every_encoding(const std::string& text) {
  std::string windows;
  std::string old_mac;
  for (const char letter : text) {
    windows += letter == '\n' ? "\r\n" : std::string{letter};
    old_mac += letter == '\n' ? '\r' : letter;
  }
  return {text,
          "\xEF\xBB\xBF" + windows,
          old_mac,
          "# caf\xE9\n" + text,
          windows + "\x1A",
          widened(windows, 2, false, true),
          widened(text, 2, true, true),
          widened(text, 2, false, false),
          widened(text, 4, false, true),
          widened(text, 4, true, true),
          widened(text, 4, false, false),
          widened(text, 4, true, false)};
}

TEST_CASE("a run file means the same however it is saved or spelt") {
  std::vector<std::string> texts =
      in_every_encoding("tolerance = 1e-7\nlmax = 20\norbits = [[10.0, 0.1], [12.5, 0.3]]\n");
  texts.emplace_back(
      "Tolerance = '1e-7'\nLMAX = 20.0\n\nOrbits = [[10, 0.1], {E = 0.3, p = 12.5}]");
  texts.emplace_back(
      "tolerance\u00A0= 1e-7\nlmax = 20\nfluxes-only = false\nmethod = 'AUTO'\n"
      "[[orbits]]\np = 10\ne = 0.1\n[[orbits]]\np = 12.5\ne = 0.3");
  for (const std::string& text : texts) {
    CAPTURE(text);
    const RunFile run = run_of(text);
    CHECK(run.orbits == two_orbits);
    CHECK(run.header.settings.tolerance == 1e-7);
    CHECK(run.header.settings.lmax == 20);
    CHECK(run.header.parts.force);
  }
}

TEST_CASE("every key of a run file takes effect") {
  const RunFile run = run_of(
      "fluxes_only = true\nmethod = 'Point_Source'\nsolver = 'spectral'\npuncture_order = 2\n"
      "checkpoint_interval = 00:05:00\norbits = [[10, 0.1], [12.5, 0.3], [10.0, 0.1]]");
  CHECK_FALSE(run.header.parts.force);
  CHECK(run.header.settings ==
        Settings{1e-10, Method::point_source, Solver::spectral, {}, 2, false});
  CHECK(run.checkpoint_interval == 300);
  CHECK(run.orbits == two_orbits);
  REQUIRE(run.notes.size() == 1);
  CHECK_THAT(run.notes[0], Contains("p = 10, e = 0.1"));
}

TEST_CASE("a run file chooses its kind of job, and so the parts of its table") {
  const std::string orbits = "\norbits = [[10, 0.1]]";
  const RunFile waves = run_of("fluxes_only = true\namplitudes = true" + orbits);
  CHECK(waves.kind == Kind::fluxes);
  CHECK(waves.header.parts == TableParts{.force = false, .amplitudes = true});
  const RunFile second = run_of("Second-Order = true\nfluxes_only = false" + orbits);
  CHECK(second.kind == Kind::second_order);
  CHECK(second.header.parts == TableParts{.fluxes = false, .force = false, .second_order = true});
  CHECK(second.header.settings.tolerance == 1e-3);
}

TEST_CASE("grids are laid out with p varying fastest, before any list") {
  CHECK(run_of("[grid]\np = {from = 8, to = 10, count = 2}\ne = [0, 0.25]").orbits ==
        std::vector<Orbit>{{8, 0}, {10, 0}, {8, 0.25}, {10, 0.25}});
  CHECK(run_of("[grid]\ngap = {from = 1, to = 4, count = 3, spacing = 'log'}\ne = 0.5").orbits ==
        std::vector<Orbit>{{8, 0.5}, {9, 0.5}, {11, 0.5}});
  CHECK(run_of("[grid]\nlayout = 'FEW'").orbits.size() == 1650);
  const RunFile run = run_of(
      "orbits = [[10, 0.1]]\n[grid]\nlayout = 'chebyshev'\n"
      "gap = {from = 0.5, to = 9, count = 5}\ne = {from = 0, to = 0.4, count = 3}");
  CHECK(run.header.grid == ChebyshevGrid{{0.5, 9, 0, 0.4}, 5, 3});
  CHECK(run.orbits.size() == 16);
  CHECK(run.orbits.back() == Orbit{10, 0.1});
}

TEST_CASE("a fault in a run file is named, with its line") {
  const std::string orbits = "\norbits = [[10, 0.1]]";
  const std::string chebyshev =
      "[grid]\nlayout = 'chebyshev'\ne = {from = 0, to = 0.5, count = 5}\n";
  for (const auto& [text, reason] :
       Cases{{"\ntolerence = 1e-6" + orbits, "line 2: the key \"tolerence\" is unknown"},
             {"tolerence = 1e-6" + orbits, "did you mean \"tolerance\"?"},
             {"tol = 1e-6" + orbits, "did you mean \"tolerance\"?"},
             {"flux_only = true" + orbits, "did you mean \"fluxes_only\"?"},
             {"l_max = 9" + orbits, "did you mean \"lmax\"?"},
             {"colour = 1" + orbits, "use one of tolerance, method"},
             {"method = 'pointsource'" + orbits, "did you mean \"point-source\"?"},
             {"lmax = 1e6" + orbits, "line 1: lmax = 1000000 is not allowed"},
             {"lmax = 2.5" + orbits, "whole number"},
             {"tolerance = nan" + orbits, "line 1: tolerance = nan"},
             {"tolerance = 1,5" + orbits, "line 1: \"tolerance = 1,5\" is not TOML"},
             {"lmax = 9\nLmax = 8" + orbits, "given twice"},
             {"checkpoint_interval = 0" + orbits, "line 1: checkpoint_interval"},
             {"fluxes_only = 2" + orbits, "true or false"},
             {"second_order = true\nlmax = 9" + orbits, "line 2: second_order takes no lmax"},
             {"second_order = true\namplitudes = true" + orbits, "line 2: amplitudes does not go"},
             {"", "no orbits"},
             {"orbits = [10, 0.1]", "two numbers"},
             {"orbits = [[10, 0.1],\n[6.5, 0.3]]", "line 2: the orbit (6.5, 0.3)"},
             {"orbits = [[6.5, 0.3]]", "separatrix"},
             {"orbits = 'absent.csv'", "absent.csv: No such file"},
             {"[grid]\np = 10\ne = 0\nlmax = 9", "line 4: lmax belongs above"},
             {"p = 10\ne = 0", "belongs below"},
             {"[grid]\np = 10\ngap = 1\ne = 0", "either p"},
             {"[grid]\np = [7, 8]\ne = [0, 0.6]", "(7, 0.6)"},
             {"[grid]\np = {from = 8, to = 9, cuont = 3}\ne = 0", "did you mean \"count\"?"},
             {"[grid]\np = {from = 8, to = 9, count = 1e9}\ne = 0", "the limit is 1000000"},
             {"[grid]\np = {from = 8, to = 9, count = 1e5}\ne = {from = 0, to = 0.5, count = 1e4}",
              "1000000000 orbits are too many"},
             {chebyshev + "p = 10", "give gap"},
             {chebyshev + "gap = {from = 2, to = 1, count = 5}", "must rise"},
             {chebyshev + "gap = {from = 0, to = 1, count = 5}", "separatrix"},
             {chebyshev + "gap = {from = 1, to = 2, count = 100000}", "from 3 to 129"}}) {
    CAPTURE(text);
    CHECK_THAT(complaint<InputError>([&, &source = text] { return run_of(source); }),
               Contains(reason));
  }
}

TEST_CASE("an orbit list means the same however it is saved or laid out") {
  std::vector<std::string> texts = in_every_encoding("p,e\n10,0.1\n12.5,0.3\n");
  texts.insert(texts.end(),
               {"10,0.1\n12.5,0.3", "  10   0.1\n\n12.5\t3d-1\n", "10,0 0,1\n12,5 0,3\n",
                "My orbits\n\n10;0,1\n12,5;0,3;\n", "sep=;\nE;P\n0,1;10\n;\n0,3;12,5\n",
                "Orbits in p and e\n2024\n\nname|p/M|Eccentricity\na|10|.1\nb|+12.5|3E-1\n",
                "\"note\",\"p\",\"e\"\n\"a, \"\"b\"\", c\nd\",\"10\",\"0,1\"\n,\"12,5\",\"0,3\"\n",
                "# made by numpy\n# e p\n0.1 10\n# halfway\n0.3 12.5\n",
                ",p,e,\n0,10,0.1,\n,p,e,\n1,12.5,0.3,\n"});
  for (const std::string& text : texts) {
    CAPTURE(text);
    CHECK(list_of(text) == two_orbits);
  }
}

TEST_CASE("an orbit list that is wrong or ambiguous is refused, with its line") {
  for (const auto& [text, reason] :
       Cases{{"", "holds no orbits"},
             {"p,e\n", "no orbits"},
             {"p,e\n10,0.1\n\n6.5,0.3\n", "list.csv, line 4: the orbit (6.5, 0.3)"},
             {"p,e\n10,0,1\n", "line 2: the row has 3 cells"},
             {"p,e\n10,\n", "line 2: e is missing"},
             {"p,e\n10,0.1\nTotal,1\n", "line 3: p = \"Total\" is not a number"},
             {"p,e\n#N/A,0.1\n10,0.1\n", "line 2: p = \"#N/A\""},
             {"p;e\n7,500;0.1\n", "ambiguous"},
             {"1O,0.1\n12,0.3\n", "line 1"},
             {"gap,e\n10,0.1\n", "line 1: \"gap,e\""},
             {"1,10,0.1\n", "names the columns p and e"},
             {"8,0.2\np,e\n10,0.1\n", "line 1"},
             {"p,e,P\n10,0.1,11\n", "two columns"},
             {"p,e\n\"10,0.1\n12,0.3\n", "line 2: a quote is never closed"},
             {"PK\x03\x04", "spreadsheet"},
             {widened("p,e\n10,0.1", 2, false, true).substr(0, 19), "cut short"}}) {
    CAPTURE(text);
    CHECK_THAT(complaint<InputError>([&, &source = text] { return list_of(source); }),
               Contains(reason));
  }
}

TEST_CASE("the run files that come with Apsis are valid") {
  int found = 0;
  for (const auto& entry : std::filesystem::directory_iterator(APSIS_RUNS)) {
    if (entry.path().extension() != ".toml") continue;
    CAPTURE(entry.path());
    CHECK(read_run_file(entry.path()).notes.empty());
    ++found;
  }
  CHECK(found > 0);
}

}  // namespace
}  // namespace apsis::test
