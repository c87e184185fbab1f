#include "grid/run_folder.hpp"

#include <algorithm>
#include <map>

#include "grid/kinds.hpp"
#include "grid/record_file.hpp"
#include "input/run_file.hpp"
#include "parallel/job_work.hpp"
#include "table/table_file.hpp"

namespace apsis::grid {
namespace {

void add_to_survey(Survey& survey, const OrbitFiles& files, const Warn& warn) {
  const Orbit& orbit = files.problem().orbit;
  const double estimate = estimated_cost(files.problem());
  ++survey.orbits;
  survey.estimate += estimate;
  if (const std::optional<SavedResult> saved = files.read_result(warn)) {
    ++survey.finished;
    survey.measured += saved->seconds;
    if (!saved->converged) {
      survey.flagged.push_back({orbit, false, parallel::joined(saved->notes)});
    }
    return;
  }
  double fraction = 0;
  const auto tally = [&](const SavedBlock& saved) {
    fraction = saved.fraction;
    survey.measured += saved.seconds;
  };
  const bool begun = files.read_blocks(tally, warn) > 0;
  survey.unfinished.push_back({orbit, estimate, fraction});
  if (const std::optional<std::string> reason = files.read_failure(warn)) {
    ++survey.failed;
    survey.flagged.push_back({orbit, true, *reason});
    return;
  }
  if (begun) ++survey.begun;
  survey.estimate_left += estimate * (1 - fraction);
}

}  // namespace

double Survey::seconds_left() const {
  // The estimate itself counts as two seconds of evidence.
  constexpr double prior = 2;
  return estimate_left * (measured + prior) / (estimate - estimate_left + prior);
}

std::filesystem::path RunFolder::table_path() const { return root_ / table_file_name; }

OrbitFiles RunFolder::files(Problem problem, const Orbit& orbit) const {
  problem.orbit = orbit;
  return OrbitFiles::in_folder(orbits_path(), problem);
}

std::optional<Manifest> RunFolder::read_manifest(const Warn& warn) const {
  RecordReader reader(manifest_path());
  if (const std::optional<std::string> record = reader.next()) return decode<Manifest>(*record);
  if (!reader.damage().empty()) {
    warn(fmt::format("{} is damaged ({}); apsis grid makes it again from the run file",
                     manifest_path().string(), reader.damage()));
  }
  return std::nullopt;
}

void RunFolder::require_extended_by(const Manifest& manifest) const {
  if (read_manifest(keep_quiet) == manifest) return;  // checked when that was written
  const auto key = [](const Orbit& orbit) { return std::pair(orbit.p, orbit.e); };
  std::vector<Orbit> wanted = manifest.orbits;
  std::ranges::sort(wanted, {}, key);
  bool any_stored = false;
  std::map<std::pair<double, double>, std::filesystem::path> dropped;
  std::error_code missing;
  for (const auto& entry : std::filesystem::directory_iterator(orbits_path(), missing)) {
    any_stored = any_stored || is_orbit_file(entry.path());
    const std::optional<Label> label = stored_label(entry.path());
    if (!label) continue;
    Problem problem = manifest.problem;
    problem.orbit = label->problem.orbit;
    require_compatible(label->problem, problem, entry.path());
    if (!std::ranges::binary_search(wanted, key(problem.orbit), {}, key)) {
      dropped.emplace(key(problem.orbit), entry.path());
    }
  }
  if (!dropped.empty()) {
    const auto& [orbit, file] = *dropped.begin();
    throw InputError(fmt::format(
        "the orbit {} is stored, but the run file no longer lists it{}. List it again, remove {}, "
        "or choose another --output",
        describe({orbit.first, orbit.second}),
        dropped.size() > 1 ? fmt::format(" (one of {} such)", dropped.size()) : "", file.string()));
  }
  if (!any_stored && std::filesystem::exists(table_path())) {
    throw InputError(
        fmt::format("{} exists without the work that made it, and would be "
                    "overwritten. Move it, or choose another --output",
                    table_path().string()));
  }
}

Survey RunFolder::survey(const Problem& problem, std::span<const Orbit> orbits, const Warn& warn,
                         const Poll& poll) const {
  Survey survey;
  for (const Orbit& orbit : orbits) {
    if (poll) poll();
    add_to_survey(survey, files(problem, orbit), warn);
  }
  return survey;
}

bool RunFolder::table_answers(const Manifest& manifest) const {
  const TableReader table(table_path());
  return table.header().settings == manifest.problem.settings &&
         table.header().parts == table_parts(manifest.problem.kind, manifest.problem.settings) &&
         table.orbits() == manifest.orbits;
}

std::vector<Heartbeat> RunFolder::running_jobs() const {
  return grid::running_jobs(jobs_path(), LockFile(lock_path(), LockFile::Access::inspect));
}

}  // namespace apsis::grid
