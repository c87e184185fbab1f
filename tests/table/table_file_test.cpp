#include <catch2/catch.hpp>
#include <cstdlib>
#include <set>

#include "apsis/error.hpp"
#include "apsis/files.hpp"
#include "input/numbers.hpp"
#include "input/text.hpp"
#include "storage/scratch.hpp"
#include "table/export.hpp"
#include "table/few.hpp"
#include "table/synthetic_table.hpp"

namespace apsis::test {
namespace {

using Catch::Contains;

struct Exported {
  ExportReport report;
  std::vector<std::string> lines;

  Exported(const std::filesystem::path& source, ExportFormat format, int samples = 4) {
    std::string text;
    report = export_text(source, format, samples, [&](std::string_view piece) { text += piece; });
    for (const auto line : input::split(input::trimmed(text), '\n')) lines.emplace_back(line);
  }

  [[nodiscard]] double number(std::size_t line, std::size_t column, char separator = ',') const {
    return input::to_number(input::split(lines.at(line), separator).at(column)).value();
  }
};

/// An orbit within tolerance, one flagged, and one failed.
void write_mixed_table(const std::filesystem::path& path) {
  TableWriter table(path, {});
  table.add(synthetic_result({10, 0.3}));
  ForceResult flagged = synthetic_result({8, 0.1});
  flagged.converged = false;
  flagged.notes = {"first note", "second note"};
  flagged.method = Method::point_source;
  table.add(flagged);
  table.add_failed({7, 0.4}, "no luck");
  table.commit();
}

TEST_CASE("a table keeps flagged and failed orbits") {
  const Scratch scratch;
  write_mixed_table(scratch / "table.h5");
  const TableReader table(scratch.path());
  REQUIRE(table.size() == 3);
  const ForceResult exact = synthetic_result({10, 0.3});
  CHECK(table.row(0).result.converged);
  CHECK(table.row(0).result.dissipative.r(1) == exact.dissipative.r(1));
  CHECK(table.row(0).result.conservative.error == exact.conservative.error);
  CHECK(table.row(0).result.flux.energy_horizon == exact.flux.energy_horizon);
  CHECK_FALSE(table.row(1).failed);
  CHECK_FALSE(table.row(1).result.converged);
  CHECK(table.row(1).result.method == Method::point_source);
  CHECK(table.row(1).result.notes == std::vector<std::string>{"first note", "second note"});
  CHECK(table.row(2).failed);
  CHECK(table.row(2).result.orbit == Orbit{7, 0.4});
  CHECK(std::isnan(table.row(2).result.flux.energy_infinity));
  CHECK_THAT(complaint<InputError>([&] { return Table(scratch.path()); }), Contains("chebyshev"));
}

TEST_CASE("rows come back in any order, across pages") {
  const Scratch scratch;
  const TableHeader header{.settings = {1e-9, Method::point_source, Solver::series, 20, 4, false},
                           .parts = {.force = false},
                           .grid = ChebyshevGrid{{0.5, 9, 0.1, 0.6}, 33, 17}};
  TableWriter writer(scratch / "table.h5", header);
  ForceResult result;
  for (result.modes = 0; result.modes < 1000; ++result.modes) writer.add(result);
  writer.commit();
  const TableReader table(scratch / "table.h5");
  CHECK(table.header() == header);
  for (const int row : {999, 0, 127, 128, 500, 499}) CHECK(table.row(row).result.modes == row);
  CHECK_THAT(complaint<FileError>([&] { return Table(scratch.path()); }),
             Contains("not on its grid"));
}

TEST_CASE("a grid with a failed orbit is not interpolated") {
  const Scratch scratch;
  const ChebyshevGrid grid{{1, 2, 0, 0.5}, 3, 3};
  TableWriter writer(scratch / "table.h5", {.settings = {}, .parts = {}, .grid = grid});
  for (const Orbit& orbit : grid.orbits()) {
    orbit.p == 9 ? writer.add_failed(orbit, "no luck") : writer.add(synthetic_result(orbit));
  }
  writer.commit();
  CHECK_THAT(complaint<InputError>([&] { return Table(scratch.path()); }),
             Contains("p = 9, e = 0.5") && Contains("no luck"));
}

TEST_CASE("CSV holds every digit, and says which orbits are in doubt") {
  const Scratch scratch;
  write_mixed_table(scratch / "table.h5");
  const Exported csv(scratch.path(), ExportFormat::csv);
  REQUIRE(csv.lines.size() == 11);
  CHECK(csv.lines[0].starts_with("p,e,chi,Ft_cons,Fr_cons,Fphi_cons,Ft_diss,Fr_diss,Fphi_diss,"));
  CHECK(csv.number(2, 2) == std::numbers::pi / 2);
  CHECK(csv.number(2, 7) == synthetic_result({10, 0.3}).dissipative.r(std::numbers::pi / 2));
  CHECK(csv.lines[5] == "# p = 8, e = 0.1 misses its tolerance: first note; second note");
  CHECK(csv.number(6, 11) == 0);
  CHECK(csv.lines[10] == "# p = 7, e = 0.4 failed: no luck");
  CHECK(csv.report.flagged == 1);
  CHECK(csv.report.failed == 1);

  write_force(scratch / "force.h5", synthetic_result({10, 0.3}));
  CHECK(Exported(scratch / "force.h5", ExportFormat::csv).lines[2] == csv.lines[2]);
  write_flux(scratch / "flux.h5", synthetic_result({10, 0.3}));
  CHECK(Exported(scratch / "flux.h5", ExportFormat::csv).number(1, 2) ==
        Exported(scratch.path(), ExportFormat::orbits).number(1, 2));
  CHECK_THROWS_AS(Exported(scratch.path(), ExportFormat::csv, 0), InputError);
}

TEST_CASE("FEW's rows come from its own orbits, or by interpolation") {
  const Scratch scratch;
  const auto fluxes = [](const Orbit& orbit) {
    ForceResult result;
    result.orbit = orbit;
    result.converged = true;
    const double dilution = std::pow(1 - orbit.e * orbit.e, 1.5);
    result.flux = {6.4 * dilution * std::pow(orbit.p, -5), 0,
                   6.4 * dilution * std::pow(orbit.p, -3.5), 0};
    return result;
  };
  TableWriter writer(scratch / "own.h5", {.settings = {}, .parts = {.force = false}, .grid = {}});
  for (const Orbit& orbit : few::orbits()) writer.add(fluxes(orbit));
  writer.commit();
  write_synthetic_table(scratch / "wide.h5", {{0.02, 45, 0, 0.8}, 5, 5}, fluxes, true);
  write_synthetic_table(scratch / "narrow.h5", {{0.02, 45, 0, 0.7}, 5, 5}, fluxes, true);

  const Exported own(scratch / "own.h5", ExportFormat::few);
  const Exported interpolated(scratch / "wide.h5", ExportFormat::few);
  REQUIRE(own.lines.size() == 1650);
  REQUIRE(interpolated.lines.size() == 1650);
  CHECK_FALSE(own.report.off_few_grid);
  CHECK(own.number(0, 0, ' ') == Approx(1.3686394259).margin(1e-10).epsilon(0));
  CHECK(own.number(1649, 0, ' ') == Approx(1.3686394259 + 49 * 0.05).margin(1e-10).epsilon(0));
  for (const Exported* rows : {&own, &interpolated}) {
    std::set<double> distinct_y;
    for (std::size_t line = 0; line < 1650; ++line) distinct_y.insert(rows->number(line, 0, ' '));
    CHECK(distinct_y.size() == 50);
  }
  CHECK(own.number(50, 1, ' ') == 0.025);
  CHECK(std::abs(own.number(49, 2, ' ')) < 1e-10);  // the quadrupole formula is what is subtracted
  CHECK(std::abs(own.number(49, 3, ' ')) < 1e-10);
  CHECK(interpolated.number(777, 2, ' ') == Approx(own.number(777, 2, ' ')).epsilon(1e-10));
  CHECK(Exported(scratch / "narrow.h5", ExportFormat::few).report.off_few_grid);
}

TEST_CASE("APSIS_TABLE names the default table") {
  const Scratch scratch;
  ::setenv("APSIS_TABLE", (scratch / "mine.h5").c_str(), 1);
  CHECK_THAT(complaint<FileError>(default_table_path), Contains("APSIS_TABLE"));
  scratch.write("mine.h5", "");
  CHECK(default_table_path() == scratch / "mine.h5");
  CHECK(default_table_paths() == std::vector{scratch / "mine.h5"});
  ::unsetenv("APSIS_TABLE");
}

}  // namespace
}  // namespace apsis::test
