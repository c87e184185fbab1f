#pragma once

// What a folder keeps of one orbit: its blocks while it is under way, then its result or the reason
// for its failure. Each file says which problem it belongs to, so none can be taken for another's.

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "grid/records.hpp"

namespace apsis::grid {

/// Tells the user of something that does not stop the run.
using Warn = std::function<void(const std::string&)>;
/// The Warn for damage that another reader of the same file names.
inline void keep_quiet(const std::string& /*warning*/) {}

/// "p = 10, e = 0.3", with every digit.
[[nodiscard]] std::string describe(const Orbit& orbit);

/// Throws InputError, naming the setting, unless work stored in `file` may stay as it is or give
/// way to a tighter tolerance.
void require_compatible(const Problem& stored, const Problem& wanted,
                        const std::filesystem::path& file);

/// Whether the name is one that OrbitFiles gives.
[[nodiscard]] bool is_orbit_file(const std::filesystem::path& file);

/// The label of a file of blocks or of a result; nothing for any other file, or a damaged one.
[[nodiscard]] std::optional<Label> stored_label(const std::filesystem::path& file);

/// The readers give nothing for a file that is missing, or of a looser tolerance. They warn of
/// damage, and throw as `require_compatible` does.
class OrbitFiles {
 public:
  /// The files are `stem` with an extension added.
  OrbitFiles(std::filesystem::path stem, Problem problem);
  /// The files of the problem's orbit, in a folder that holds many.
  [[nodiscard]] static OrbitFiles in_folder(const std::filesystem::path& folder,
                                            const Problem& problem);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] std::filesystem::path blocks_path() const;

  /// Passes on the good blocks, and returns the length of the file that they fill: 0 if none.
  std::uint64_t read_blocks(const std::function<void(const SavedBlock&)>& take,
                            const Warn& warn) const;
  [[nodiscard]] std::optional<SavedResult> read_result(const Warn& warn) const;
  [[nodiscard]] std::optional<std::string> read_failure(const Warn& warn) const;

  /// Adds encoded blocks after `length` bytes, and returns the new length.
  [[nodiscard]] std::uint64_t add_blocks(std::uint64_t length,
                                         std::vector<std::string> blocks) const;
  /// Also removes the other two files.
  void write_result(const SavedResult& result) const;
  void write_failure(const std::string& reason) const;
  void remove_unfinished() const;

 private:
  [[nodiscard]] std::filesystem::path path(std::string_view extension) const;
  [[nodiscard]] std::string label() const;
  std::uint64_t read(std::string_view extension, const std::function<void(std::string_view)>& take,
                     const Warn& warn) const;

  std::filesystem::path stem_;
  Problem problem_;
};

}  // namespace apsis::grid
