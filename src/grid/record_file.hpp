#pragma once

// The container of every checkpoint: checksummed records behind a header that says how many bytes
// count. An append that is cut short therefore leaves the file as it was, while any damage to what
// counts is seen. docs/clusters.md gives the layout.

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>

#include "grid/descriptor.hpp"

namespace apsis::grid {

inline constexpr std::uint32_t checkpoint_format = 2;

enum class Durability {
  process,  ///< survives the death of the process
  machine,  ///< survives that of the machine, at the cost of waiting for the disk
};

/// Replaces the file whole or not at all, and returns its length.
std::uint64_t write_records(const std::filesystem::path& path, std::span<const std::string> records,
                            Durability durability);

/// Adds records after the first `length` bytes, durably, and returns the new length.
[[nodiscard]] std::uint64_t append_records(const std::filesystem::path& path, std::uint64_t length,
                                           std::span<const std::string> records);

class RecordReader {
 public:
  /// A missing file has no records and no damage. Throws FileError for a newer format.
  explicit RecordReader(const std::filesystem::path& path);

  /// Nothing at the end, or at the first damage.
  [[nodiscard]] std::optional<std::string> next();

  /// What was found wrong so far; empty if nothing.
  [[nodiscard]] const std::string& damage() const { return damage_; }
  /// The bytes up to the end of the last good record.
  [[nodiscard]] std::uint64_t good_length() const { return position_; }

 private:
  [[nodiscard]] std::optional<std::string> read(std::uint64_t offset, std::uint64_t size);
  std::nullopt_t damaged(std::string reason);

  Descriptor file_;
  std::uint64_t position_ = 0;
  std::uint64_t length_ = 0;
  std::string damage_;
};

}  // namespace apsis::grid
