#include "grid/orbit_files.hpp"

#include <array>
#include <stdexcept>

#include "grid/kinds.hpp"
#include "grid/record_file.hpp"

namespace apsis::grid {
namespace {

constexpr std::string_view blocks_extension = ".blocks";
constexpr std::string_view result_extension = ".result";
constexpr std::string_view failure_extension = ".failed";

std::string chosen(const std::optional<int>& value) {
  return value ? std::to_string(*value) : "unset";
}

}  // namespace

std::string describe(const Orbit& orbit) { return fmt::format("p = {}, e = {}", orbit.p, orbit.e); }

void require_compatible(const Problem& stored, const Problem& wanted,
                        const std::filesystem::path& file) {
  const auto require_equal = [&](std::string_view what, const auto& before, const auto& now) {
    if (before == now) return;
    throw InputError(
        fmt::format("{0} = {1} contradicts the stored work: {2} has {0} = {3}. "
                    "Restore that value, or choose another --output",
                    what, now, file.string(), before));
  };
  const Settings& before = stored.settings;
  const Settings& now = wanted.settings;
  require_equal("p", stored.orbit.p, wanted.orbit.p);
  require_equal("e", stored.orbit.e, wanted.orbit.e);
  require_equal("kind", name(stored.kind), name(wanted.kind));
  require_equal("method", name(before.method), name(now.method));
  require_equal("solver", name(before.solver), name(now.solver));
  require_equal("lmax", chosen(before.lmax), chosen(now.lmax));
  require_equal("puncture_order", chosen(before.puncture_order), chosen(now.puncture_order));
  require_equal("amplitudes", before.keep_modes, now.keep_modes);
  if (stored.details != wanted.details) {
    throw InputError(fmt::format(
        "{} holds work on another request. Restore its options, or choose another --output",
        file.string()));
  }
  if (now.tolerance > before.tolerance) require_equal("tolerance", before.tolerance, now.tolerance);
}

bool is_orbit_file(const std::filesystem::path& file) {
  const std::filesystem::path extension = file.extension();
  return extension == blocks_extension || extension == result_extension ||
         extension == failure_extension;
}

std::optional<Label> stored_label(const std::filesystem::path& file) {
  if (file.extension() != blocks_extension && file.extension() != result_extension) return {};
  const std::optional<std::string> record = RecordReader(file).next();
  try {
    if (record) return decode<Label>(*record);
  } catch (const std::logic_error&) {
    // Damage is named when the orbit's turn comes.
  }
  return {};
}

OrbitFiles::OrbitFiles(std::filesystem::path stem, Problem problem)
    : stem_(std::move(stem)), problem_(std::move(problem)) {}

OrbitFiles OrbitFiles::in_folder(const std::filesystem::path& folder, const Problem& problem) {
  return {folder / fmt::format("p{}_e{}", problem.orbit.p, problem.orbit.e + 0.0), problem};
}

std::filesystem::path OrbitFiles::path(std::string_view extension) const {
  return std::filesystem::path(stem_) += extension;
}

std::string OrbitFiles::label() const {
  return encode(Label{problem_, kind_of(problem_).jobs.block_format});
}

std::filesystem::path OrbitFiles::blocks_path() const { return path(blocks_extension); }

std::uint64_t OrbitFiles::read(std::string_view extension,
                               const std::function<void(std::string_view)>& take,
                               const Warn& warn) const {
  const std::filesystem::path file = path(extension);
  RecordReader reader(file);
  std::uint64_t length = 0;
  if (const std::optional<std::string> first = reader.next()) {
    const auto stored = decode<Label>(*first);
    if (extension != failure_extension) require_compatible(stored.problem, problem_, file);
    if (stored.problem != problem_) return 0;
    const int own_format = kind_of(problem_).jobs.block_format;
    if (extension == blocks_extension && stored.block_format < own_format) {
      // Only formats that were never released lack a migration.
      warn(fmt::format("{} is from an unreleased Apsis; its blocks are to be recomputed",
                       file.string()));
      return 0;
    }
    if (extension == blocks_extension && stored.block_format > own_format) {
      throw FileError(fmt::format("{} is from a newer Apsis: resume with that", file.string()));
    }
    while (const std::optional<std::string> record = reader.next()) {
      take(*record);
      length = reader.good_length();
    }
  }
  if (!reader.damage().empty()) {
    warn(fmt::format("{} is damaged ({}); what it lost is to be recomputed", file.string(),
                     reader.damage()));
  }
  return length;
}

std::uint64_t OrbitFiles::read_blocks(const std::function<void(const SavedBlock&)>& take,
                                      const Warn& warn) const {
  return read(
      blocks_extension, [&](std::string_view bytes) { take(decode<SavedBlock>(bytes)); }, warn);
}

std::optional<SavedResult> OrbitFiles::read_result(const Warn& warn) const {
  std::optional<SavedResult> saved;
  read(
      result_extension, [&](std::string_view bytes) { saved = decode<SavedResult>(bytes); }, warn);
  return saved;
}

std::optional<std::string> OrbitFiles::read_failure(const Warn& warn) const {
  std::optional<std::string> reason;
  read(
      failure_extension, [&](std::string_view bytes) { reason = bytes; }, warn);
  return reason;
}

std::uint64_t OrbitFiles::add_blocks(std::uint64_t length, std::vector<std::string> blocks) const {
  if (length > 0) return append_records(blocks_path(), length, blocks);
  blocks.insert(blocks.begin(), label());
  return write_records(blocks_path(), blocks, Durability::machine);
}

void OrbitFiles::write_result(const SavedResult& result) const {
  // Waiting for the disk matters only if the result replaces something. Otherwise it is younger
  // than the checkpoint interval, and a crash of the machine may take it as it may any block.
  const bool replaces =
      std::filesystem::exists(blocks_path()) || std::filesystem::exists(path(result_extension));
  write_records(path(result_extension), std::array{label(), encode(result)},
                replaces ? Durability::machine : Durability::process);
  remove_unfinished();
}

void OrbitFiles::write_failure(const std::string& reason) const {
  write_records(path(failure_extension), std::array{label(), reason}, Durability::process);
}

void OrbitFiles::remove_unfinished() const {
  std::error_code harmless;
  std::filesystem::remove(blocks_path(), harmless);
  std::filesystem::remove(path(failure_extension), harmless);
}

}  // namespace apsis::grid
