#include <catch2/catch.hpp>
#include <numbers>

#include "apsis/error.hpp"
#include "storage/scratch.hpp"
#include "table/comparison.hpp"
#include "table/table_file.hpp"

namespace apsis::test {
namespace {

FluxResult run_with_modes(const Orbit& orbit, double tolerance) {
  Settings settings;
  settings.tolerance = tolerance;
  settings.keep_modes = true;
  return compute_flux(orbit, settings);
}

TEST_CASE("the series in chi gives back the amplitudes of a run") {
  const Orbit orbit = GENERATE(Orbit{6.9, 0.35}, Orbit{20, 0});
  FluxResult run = run_with_modes(orbit, 1e-7);
  const Strain strain = strain_of(run);
  REQUIRE(strain.is_consistent());
  std::vector<std::complex<double>> coefficients;
  const std::vector<BandView> series = views_of(strain, coefficients);
  std::map<ModeIndex, std::complex<double>> found;
  for (const StrainSpectrum& spectrum : SpectrumMaker(orbit, 1e-9).spectra(series)) {
    const StrainBand& band = spectrum.band;
    for (int n = band.first; n <= band.last; ++n) {
      found[{band.l, band.m, n}] = spectrum.amplitudes[n - band.first];
    }
  }
  double flux = 0;
  double lost = 0;
  for (const ModeAmplitude& mode : run.amplitudes) {
    if (mode.omega == 0) continue;
    const std::complex<double> amplitude = found[{mode.l, mode.m, mode.k}];
    flux += 2 * std::norm(mode.omega * amplitude) / (16 * std::numbers::pi);
    lost += std::norm(amplitude - strain_amplitude(mode));
  }
  CHECK(flux == Approx(run.flux.energy_infinity).epsilon(1e-5));
  CHECK(std::sqrt(lost) < strain.error);
  CHECK(std::sqrt(lost) < 1e-4 * norm_of(coefficients));

  const std::size_t before = run.amplitudes.size();
  keep_strain_modes(run);
  CHECK(run.amplitudes.size() < before);
  CHECK(strain_of(run).coefficients == strain.coefficients);
}

const Table& small_table() {
  static const Table table = [] {
    const Scratch scratch;
    const ChebyshevGrid grid{{12, 16, 0, 0.15}, 4, 5};
    TableHeader header{.settings = {}, .parts = {.force = false, .amplitudes = true}, .grid = grid};
    TableWriter writer(scratch / "table.h5", header);
    for (const Orbit& orbit : grid.orbits()) {
      ForceResult result;
      static_cast<FluxResult&>(result) = run_with_modes(orbit, header.settings.tolerance);
      writer.add(result);
    }
    writer.commit();
    return Table(scratch.path());
  }();
  return table;
}

TEST_CASE("interpolated amplitudes meet those solved on the spot, within their estimate") {
  const Orbit orbit = GENERATE(Orbit{19.3, 0.11}, Orbit{21, 0.01}, Orbit{20, 0});
  const Difference found = amplitude_difference(small_table(), run_with_modes(orbit, 1e-9));
  CHECK(found.found < 3e-4);
  CHECK(found.covered());
}

TEST_CASE("chosen modes have the amplitudes of the whole list") {
  const Table& table = small_table();
  const Orbit orbit{19.3, 0.11};
  const std::vector<ModeIndex>& modes = table.modes();
  CHECK(std::ranges::is_sorted(modes));
  const std::vector<std::complex<double>> all = table.amplitudes(orbit).values;
  const std::vector<ModeIndex> wanted{{3, 3, -1}, {2, 2, 0}, {2, 0, 1}, {2, 2, 900}, {900, 1, 0}};
  const std::vector<std::complex<double>> some = table.amplitudes(orbit, wanted).values;
  for (std::size_t i = 0; i < 3; ++i) {
    const auto index = std::ranges::lower_bound(modes, wanted[i]) - modes.begin();
    CHECK(std::abs(some[i] - all.at(index)) < 1e-4 * std::abs(some[i]));
  }
  CHECK(some[3] == 0.0);
  CHECK(some[4] == 0.0);
  const ModeIndex partner = GENERATE(ModeIndex{2, -2, 0}, ModeIndex{2, 0, -1}, ModeIndex{1, 1, 0});
  CHECK_THROWS_AS(table.amplitudes(orbit, {&partner, 1}), InputError);
}

}  // namespace
}  // namespace apsis::test
