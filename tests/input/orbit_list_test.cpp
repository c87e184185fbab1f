#include "input/orbit_list.hpp"

#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <cmath>
#include <random>

#include "apsis/error.hpp"
#include "input/run_file.hpp"
#include "storage/scratch.hpp"

namespace apsis::test {
namespace {

struct ReadList {
  std::vector<Orbit> orbits;
  std::vector<std::string> notes;
};

ReadList read_list(const std::string& text) {
  const Scratch scratch;
  ReadList list;
  list.notes = input::read_orbit_list(scratch.write("list.csv", text),
                                      [&](const Orbit& orbit) { list.orbits.push_back(orbit); });
  return list;
}

using ListCases = std::vector<std::pair<std::string, std::string>>;
const std::vector<Orbit> listed{{10, 0.1}, {12.5, 0.3}};

TEST_CASE("energy and angular momentum give back the orbit") {
  std::mt19937 generator(1916);
  std::uniform_real_distribution<double> unit;
  for (int i = 0; i < 200; ++i) {
    const double e = 0.01 + 0.94 * unit(generator);
    const Orbit orbit{6 + 2 * e + 0.01 * std::pow(1e5, unit(generator)), e};
    CAPTURE(orbit.p, orbit.e);
    const OrbitConstants given = constants(orbit);
    const Orbit found = orbit_from_constants(given.energy, given.angular_momentum);
    CHECK(std::abs(found.p / orbit.p - 1) < 1e-10);
    CHECK(std::abs(found.e - orbit.e) < 1e-10);
  }
  for (const double p : {6.01, 7.0, 10.0, 123.0, 1e4}) {
    const Orbit circular =
        orbit_from_constants((1 - 2 / p) / std::sqrt(1 - 3 / p), p / std::sqrt(p - 3));
    CHECK(circular.p == Approx(p).epsilon(1e-12));
    CHECK(circular.e == 0);
  }
}

TEST_CASE("a list may give E and L, alone or beside p and e") {
  const OrbitConstants exact = constants({10, 0.3});
  for (const char* form :
       {"E,L\n{0},{1}", "e,l\n{0},{1}", "p,E,L\n10,{0},{1}", "p,e,E,L\n10,0.3,{0},{1}",
        "# Lz/M E/mu\n{1} {0}", "a,Energy,Angular momentum,Q\n0,{0},{1},0"}) {
    CAPTURE(form);
    const ReadList list =
        read_list(fmt::format(fmt::runtime(form), exact.energy, exact.angular_momentum));
    REQUIRE(list.orbits.size() == 1);
    CHECK(list.orbits[0].p == Approx(10).epsilon(1e-12));
    CHECK(list.orbits[0].e == Approx(0.3).epsilon(1e-12));
    CHECK(list.notes.empty());
  }
}

TEST_CASE("a run file takes E and L, and passes on the notes of its list") {
  const Scratch scratch;
  const Orbit orbit = orbit_from_constants(0.96, 3.8);
  CHECK(read_run_file(scratch.write("run.toml", "orbits = [{E = 0.96, L = 3.8}]")).orbits ==
        std::vector{orbit});
  CHECK(
      read_run_file(scratch.write("run.toml", "[[orbits]]\nenergy = 0.96\nangular_momentum = 3.8"))
          .orbits == std::vector{orbit});
  scratch.write("list.csv", "p,e\n10,0.1\n#11,0.1");
  CHECK(read_run_file(scratch.write("run.toml", "orbits = 'list.csv'")).notes.size() == 1);
}

TEST_CASE("what is clear in a list is read without remark") {
  for (const char* text :
       {"p0,e0\n10,0.1\n12.5,0.3", "M,mu,a,p0,e0,x0\n1e6,10,0,10,0.1,1\n1e6,10,0.0,12.5,0.3,1",
        "name,p,e\n#1,10,0.1\n#2,12.5,0.3", "#,p,e\n#1,10,0.1\n#2,12.5,0.3",
        "name,p,e\n\"#1\",10,0.1\n# the wide one\nb,12.5,0.3",
        "a,p,e\n10.10101,10,0.1\n13.73626,12.5,0.3", "P,E\n10,0.1\n12.5,0.3"}) {
    CAPTURE(text);
    const ReadList list = read_list(text);
    CHECK(list.orbits == listed);
    CHECK(list.notes.empty());
  }
}

TEST_CASE("what a list passes over is named") {
  for (const auto& [text, note] : ListCases{
           {"p,e\n10,0.1\n#11,0.2\n#12,0.2\n12.5,0.3", "line 3: \"#11,0.2\" is left out"},
           {"p,e\n10,0.1\n#11,0.2\n#12,0.2\n12.5,0.3", "and 1 more"},
           {"id,p,e\n1,10,0.1\n#2,11,0.2\n3,12.5,0.3", "line 3: \"#2,11,0.2\" is left out"},
           {"name,p,e\na,10,0.1\n#b,11,0.2\nc,12.5,0.3", "line 3"},
           {"name,p,e\na,10,0.1\nb,12.5,0.3\nTotal,22.5,0.4", "is left out, as a summary"},
           {"# e p\n#0.2 11\n0.1 10\n0.3 12.5", "line 2"},
           {"p,e,x\n10,0.1,1\n12.5,0.3,0.5", "line 3: x = 0.5 is passed over"},
           {"p,e,E\n10,0.1,0.5\n12.5,0.3,", "E = 0.5, but the orbit with this p and e has 0.9565"},
           {"a,p,e\n0.9M,10,0.1\n,12.5,0.3", "a = \"0.9M\" is not a number"},
           {"p0,p,e\n10,10,0.1\n20,12.5,0.3", "p0 = 20"}}) {
    CAPTURE(text);
    const ReadList list = read_list(text);
    CHECK(list.orbits == listed);
    REQUIRE(list.notes.size() == 1);
    CHECK_THAT(list.notes[0], Catch::Contains(note));
  }
}

TEST_CASE("a list of orbits that Apsis does not compute, or cannot tell, is refused") {
  for (const auto& [text, reason] :
       ListCases{{"p,E,L\n8,0.9487,3.58", "the least energy for this L is 0.94878"},
                 {"p,E,L\n20,0.96,3.8", "p = 20, but the orbit with this E and L has 9.92"},
                 {"p,E\n8,0.9487", "could be an energy or an eccentricity"},
                 {"P,E,L\n10,0.3,3.8", "head its column ecc"},
                 {"E,L\n1.01,4.5", "needs E < 1"},
                 {"E,L\n0.99,3.7", "plunges"},
                 {"E,L\n0.95,3.4", "sqrt(12)"},
                 {"E,Lz,Q\n0.96,3.8,2", "Q = 2 tilts"},
                 {"a,p,e,x\n0,9,0.1,1\n0.9,10,0.1,1", "line 3: a = 0.9 is a spin"},
                 {"p,e,Spin\n10,0.1,-0.5", "Spin = -0.5"},
                 {"p,e,BH spin\n10,0.1,0.9", "BH spin = 0.9"},
                 {"p (km),e\n10,0.1", "line 1: the column \"p (km)\" has a unit"},
                 {"p/r_s,e\n10,0.1", "has a unit"},
                 {"name,p,e\n#1,n/a,0.1\n#2,10,0.1", "line 2: p = \"n/a\""},
                 {"p,e\n#10,0.1", "no orbits besides"}}) {
    CAPTURE(text);
    CHECK_THAT(complaint<InputError>([&, &source = text] { return read_list(source); }),
               Catch::Contains(reason));
  }
}

}  // namespace
}  // namespace apsis::test
