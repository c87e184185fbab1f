#pragma once

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "apsis/error.hpp"

namespace apsis::grid {

/// An open file.
class Descriptor {
 public:
  /// A file that is missing, and is not to be created, gives an empty descriptor.
  Descriptor(std::filesystem::path path, int flags)
      : path_(std::move(path)), number_(::open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
    if (number_ < 0 && (errno != ENOENT || (flags & O_CREAT) != 0)) fail("open");
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }

  explicit operator bool() const { return number_ >= 0; }
  [[nodiscard]] int number() const { return number_; }

  /// Throws the FileError for `errno`.
  [[noreturn]] void fail(std::string_view action) const {
    const std::string reason = std::generic_category().message(errno);
    throw FileError(fmt::format("cannot {} {}: {}", action, path_.string(), reason));
  }

 private:
  std::filesystem::path path_;
  int number_;
};

}  // namespace apsis::grid
