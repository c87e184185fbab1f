#pragma once

// Files that appear whole or not at all, whatever happens to the process or the disk.

#include <cstddef>
#include <filesystem>
#include <string_view>

namespace apsis {

/// A hidden file beside its target, which takes the target's name on commit() and is removed
/// otherwise. Failures throw FileError with the system's reason, and leave the target as it was.
class PendingFile {
 public:
  explicit PendingFile(const std::filesystem::path& target);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  void append(std::string_view bytes);

  /// For a library that writes to the file by name: where it is, room on the disk for at least
  /// `size` bytes in all, and the return of the room beyond `size`.
  [[nodiscard]] const std::filesystem::path& location() const { return location_; }
  void reserve(std::size_t size);
  void trim(std::size_t size);

  /// Forces the contents to the disk, renames the file, and forces the new name to the disk.
  void commit();
  /// Renames the file without waiting for the disk. It survives the process, but a loss of power
  /// may leave it damaged, so it needs a checksum of its own.
  void commit_unsynced();

 private:
  [[noreturn]] void fail(int error) const;

  std::filesystem::path target_;
  std::filesystem::path location_;
  int descriptor_ = -1;
  std::size_t reserved_ = 0;
};

/// Where a symbolic link leads, be there a file or not. A rename would replace the link itself.
[[nodiscard]] std::filesystem::path past_links(std::filesystem::path path);

/// Throws InputError unless a file could be written at `path`; leaves nothing behind. An existing
/// file is refused, with the advice to pass --overwrite, unless `overwrite` is set.
void require_writable(const std::filesystem::path& path, bool overwrite);

/// Removes what killed processes left pending in a folder. Nobody else may be writing there.
void remove_pending_files(const std::filesystem::path& folder);

}  // namespace apsis
