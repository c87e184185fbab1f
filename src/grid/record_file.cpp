#include "grid/record_file.hpp"

#include <boost/crc.hpp>

#include "parallel/bytes.hpp"
#include "storage/pending_file.hpp"

namespace apsis::grid {
namespace {

constexpr std::string_view magic = "APSISCKP";
constexpr std::uint64_t count_size = sizeof(std::uint64_t);
constexpr std::uint64_t checksum_size = sizeof(std::uint32_t);
constexpr std::uint64_t header_size =
    magic.size() + sizeof checkpoint_format + count_size + checksum_size;

std::uint32_t checksum(std::string_view bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

/// Whether the bytes end with the checksum of the rest.
bool intact(std::string_view bytes) {
  const std::size_t size = bytes.size() - checksum_size;
  std::uint32_t stored = 0;
  ByteReader(bytes.substr(size))(stored);
  return stored == checksum(bytes.substr(0, size));
}

std::string file_header(std::uint64_t length) {
  std::string bytes(magic);
  ByteWriter write(bytes);
  write(checkpoint_format, length);
  write(checksum(bytes));
  return bytes;
}

std::string framed(std::span<const std::string> records) {
  std::string bytes;
  ByteWriter write(bytes);
  for (const std::string& record : records) {
    const std::size_t start = bytes.size();
    write(record);
    write(checksum(std::string_view(bytes).substr(start)));
  }
  return bytes;
}

void write_durably(const Descriptor& file, std::uint64_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    const auto written =
        ::pwrite(file.number(), bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) file.fail("write");
    offset += written;
    bytes.remove_prefix(written);
  }
  if (::fsync(file.number()) != 0) file.fail("write");
}

}  // namespace

std::uint64_t write_records(const std::filesystem::path& path, std::span<const std::string> records,
                            Durability durability) {
  const std::string body = framed(records);
  const std::uint64_t length = header_size + body.size();
  PendingFile file(path);
  file.append(file_header(length) + body);
  if (durability == Durability::machine) {
    file.commit();
  } else {
    file.commit_unsynced();
  }
  return length;
}

std::uint64_t append_records(const std::filesystem::path& path, std::uint64_t length,
                             std::span<const std::string> records) {
  const Descriptor file(path, O_WRONLY);
  if (!file) file.fail("open");
  const std::string body = framed(records);
  write_durably(file, length, body);
  write_durably(file, 0, file_header(length + body.size()));
  return length + body.size();
}

RecordReader::RecordReader(const std::filesystem::path& path) : file_(path, O_RDONLY) {
  if (!file_) return;
  const std::optional<std::string> header = read(0, header_size);
  if (!header) return;
  if (!header->starts_with(magic) || !intact(*header)) {
    damaged("its header is corrupt");
    return;
  }
  std::uint32_t format = 0;
  ByteReader(std::string_view(*header).substr(magic.size()))(format, length_);
  if (format > checkpoint_format) {
    throw FileError(
        fmt::format("{} has checkpoint format {}, and this Apsis reads up to {}: "
                    "resume with a newer release",
                    path.string(), format, checkpoint_format));
  }
  position_ = header_size;
}

std::optional<std::string> RecordReader::next() {
  if (position_ >= length_ || !damage_.empty()) return std::nullopt;
  const std::optional<std::string> count = read(position_, count_size);
  if (!count) return std::nullopt;
  std::uint64_t size = 0;
  ByteReader{*count}(size);
  if (size > length_ - position_) return damaged("a record's length is corrupt");
  const std::optional<std::string> frame = read(position_, count_size + size + checksum_size);
  if (!frame) return std::nullopt;
  if (!intact(*frame)) return damaged("a checksum does not match");
  position_ += frame->size();
  return frame->substr(count_size, size);
}

std::optional<std::string> RecordReader::read(std::uint64_t offset, std::uint64_t size) {
  std::string bytes(size, '\0');
  for (std::uint64_t have = 0; have < size;) {
    const auto got =
        ::pread(file_.number(), &bytes[have], size - have, static_cast<off_t>(offset + have));
    if (got < 0 && errno == EINTR) continue;
    if (got < 0) file_.fail("read");
    if (got == 0) return damaged(offset + have == 0 ? "it is empty" : "it is truncated");
    have += got;
  }
  return bytes;
}

std::nullopt_t RecordReader::damaged(std::string reason) {
  damage_ = std::move(reason);
  return std::nullopt;
}

}  // namespace apsis::grid
