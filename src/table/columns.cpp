#include "table/columns.hpp"

#include <fmt/format.h>

#include "storage/common.hpp"

namespace apsis::stored {

std::vector<Column<double>> real_columns(bool fluxes_only) {
  std::vector<Column<double>> all{
      {"p", "semi-latus rectum", [](Record& row) -> double& { return row.orbit.p; }},
      {"e", "eccentricity", [](Record& row) -> double& { return row.orbit.e; }},
      {"solver_disagreement", "relative, on a sample of modes", &Record::solver_disagreement}};
  for (const auto& flux : fluxes) {
    all.push_back({flux.name, flux.description,
                   [flux](Record& row) -> double& { return row.flux.*flux.member; }});
    all.push_back({fmt::format("{}_error", flux.name), "absolute error of that flux",
                   [flux](Record& row) -> double& { return row.flux_error.*flux.member; }});
  }
  if (fluxes_only) return all;
  for (const auto& scalar : force_scalars) {
    all.push_back({scalar.name, scalar.description, scalar.member});
  }
  constexpr const char* part_error = "absolute error of F^t, F^r and r F^phi on the whole orbit";
  all.push_back({"conservative_error", part_error,
                 [](Record& row) -> double& { return row.conservative.error; }});
  all.push_back({"dissipative_error", part_error,
                 [](Record& row) -> double& { return row.dissipative.error; }});
  return all;
}

std::vector<Column<std::int64_t>> integer_columns(bool fluxes_only) {
  std::vector<Column<std::int64_t>> all{
      {"status", "0: within tolerance, 1: misses it, 2: failed", &Record::status},
      {"lmax", "the highest l summed", &Record::stored_lmax},
      {"modes", "how many (l, m, k) were summed", &Record::stored_modes},
      {"note_start", "where the orbit's part of notes starts", &Record::note_start},
      {"note_size", "the bytes in the orbit's part of notes", &Record::note_size}};
  if (fluxes_only) return all;
  all.insert(all.end(),
             {{"point_source", "1: by the point source, 0: by the effective source",
               &Record::point_source},
              {"puncture_order", "highest power of distance", &Record::stored_puncture_order},
              {"harmonic_start", "the row of harmonics with n = 0", &Record::harmonic_start},
              {"harmonic_count", "the orbit's rows in harmonics", &Record::harmonic_count}});
  return all;
}

}  // namespace apsis::stored
