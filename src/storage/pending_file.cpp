#include "storage/pending_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <random>
#include <system_error>
#include <utility>

#include "apsis/error.hpp"

namespace apsis {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view pending_prefix = ".apsis-pending-";

fs::path folder_of(const fs::path& file) {
  return file.has_parent_path() ? file.parent_path() : ".";
}

}  // namespace

fs::path past_links(fs::path path) {
  std::error_code error;
  for (int links = 0; links < 40 && fs::is_symlink(path, error); ++links) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

PendingFile::PendingFile(const fs::path& target) : target_(past_links(target)) {
  struct stat existing {};
  const bool exists = ::stat(target.c_str(), &existing) == 0;
  if (!exists && errno != ENOENT) fail(errno);
  if (exists && !S_ISREG(existing.st_mode)) {
    throw FileError(fmt::format("cannot write {}: it is {}", target.string(),
                                S_ISDIR(existing.st_mode) ? "a folder" : "not a regular file"));
  }
  if (!target_.has_filename()) fail(ENOENT);
  if (exists && ::access(target_.c_str(), W_OK) != 0) fail(errno);

  std::random_device random;
  location_ =
      folder_of(target_) / fmt::format("{}{:08x}{:08x}", pending_prefix, random(), random());
  descriptor_ = ::open(location_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail(errno);
  if (exists) ::fchmod(descriptor_, existing.st_mode & 0777);
}

PendingFile::~PendingFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!location_.empty()) ::unlink(location_.c_str());
}

void PendingFile::fail(int error) const {
  throw FileError(
      fmt::format("cannot write {}: {}", target_.string(), std::generic_category().message(error)));
}

void PendingFile::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno != EINTR) {
      fail(errno);
    }
  }
}

void PendingFile::reserve(std::size_t size) {
  if (size <= reserved_) return;
  size += std::max<std::size_t>(size / 16, 1 << 15);  // so that the calls are few
  int error = EINTR;
  while (error == EINTR) {
    error = ::posix_fallocate(descriptor_, static_cast<off_t>(reserved_),
                              static_cast<off_t>(size - reserved_));
  }
  // A file system that cannot reserve room still reports a full disk when the data arrive.
  if (error != 0 && error != EINVAL && error != EOPNOTSUPP) fail(error);
  reserved_ = size;
}

void PendingFile::trim(std::size_t size) {
  if (::ftruncate(descriptor_, static_cast<off_t>(size)) != 0) fail(errno);
  reserved_ = size;
}

void PendingFile::commit_unsynced() {
  if (::close(std::exchange(descriptor_, -1)) != 0) fail(errno);
  if (std::rename(location_.c_str(), target_.c_str()) != 0) fail(errno);
  location_.clear();
}

void PendingFile::commit() {
  if (::fsync(descriptor_) != 0 && errno != EINVAL) fail(errno);
  commit_unsynced();
  // Not every file system can synchronise a folder, and the file is in place either way.
  const int folder = ::open(folder_of(target_).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder >= 0) {
    ::fsync(folder);
    ::close(folder);
  }
}

void require_writable(const fs::path& path, bool overwrite) {
  try {
    const PendingFile trial(path);
  } catch (const FileError& error) {
    throw InputError(error.what());
  }
  if (!overwrite && fs::exists(path)) {
    throw InputError(
        fmt::format("{} exists already: choose another name, or pass --overwrite", path.string()));
  }
}

void remove_pending_files(const fs::path& folder) {
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().filename().string().starts_with(pending_prefix)) {
      fs::remove(entry.path(), ignored);
    }
  }
}

}  // namespace apsis
