#pragma once

// What hdf5.cpp builds on: ownership of HDF5's identifiers, and its errors as exceptions.

#include <fmt/format.h>
#include <hdf5.h>

#include <cstdlib>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "apsis/error.hpp"
#include "storage/pending_file.hpp"

namespace apsis::h5 {

/// While one lives, this thread has HDF5 to itself, and HDF5 prints no error stacks.
class Turn {
 public:
  Turn() : lock_(mutex()) {
    H5Eget_auto2(H5E_DEFAULT, &printer_, &stream_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Turn(const Turn&) = delete;
  Turn& operator=(const Turn&) = delete;
  ~Turn() { H5Eset_auto2(H5E_DEFAULT, printer_, stream_); }

 private:
  static std::recursive_mutex& mutex() {
    static std::recursive_mutex shared;
    return shared;
  }

  std::scoped_lock<std::recursive_mutex> lock_;
  H5E_auto2_t printer_ = nullptr;
  void* stream_ = nullptr;
};

/// Owns an identifier of any kind.
class Id {
 public:
  explicit Id(hid_t id = H5I_INVALID_HID) : id_(id) {}
  Id(Id&& other) noexcept : id_(other.release()) {}
  Id& operator=(Id&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Id() {
    const Turn turn;
    if (H5Iis_valid(id_) > 0) H5Idec_ref(id_);
  }

  [[nodiscard]] hid_t operator*() const { return id_; }
  [[nodiscard]] hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

 private:
  hid_t id_;
};

/// The innermost cause of the failure of this thread's last call.
[[nodiscard]] inline std::string last_error() {
  std::string cause;
  const auto innermost = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, innermost, &cause);
  return cause;
}

struct OpenFile {
  std::string name;
  std::optional<PendingFile> pending;  ///< of a file being written
  std::size_t promised = 0;            ///< a bound on the size of all that HDF5 was given
  Id id;

  /// HDF5 1.10 cannot close a file once a write has failed, and then crashes as the program ends.
  /// So the room is taken first, and a full disk is found before HDF5 meets it.
  void make_room(std::size_t bytes) {
    if (!pending) throw FileError(fmt::format("{} is not open for writing", name));
    promised += bytes;
    pending->reserve(promised);
  }

  [[nodiscard]] std::size_t size() const {
    hsize_t bytes = 0;
    check(H5Fget_filesize(*id, &bytes), "its size");
    return bytes;
  }

  /// Passes on a status or an identifier, unless it is HDF5's mark of failure.
  template <class Status>
  Status check(Status status, std::string_view what) const {
    if (status >= 0) return status;
    const std::string cause = last_error();
    // HDF5 leaks what it could not read, and would fill a line with complaints as the program ends.
    [[maybe_unused]] static const int silenced =
        std::atexit([] { H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr); });
    throw FileError(pending ? fmt::format("cannot write {} to {}: {}", what, name, cause)
                            : fmt::format("{} is damaged: cannot read {} ({})", name, what, cause));
  }
};

class Object {
 public:
  Object(std::shared_ptr<OpenFile> owner, hid_t opened, std::string where)
      : file(std::move(owner)), path(std::move(where)), id(file->check(opened, path)) {}

  template <class Status>
  Status check(Status status) const {
    return file->check(status, path);
  }
  [[nodiscard]] Id own(hid_t opened) const { return Id(check(opened)); }
  [[nodiscard]] std::shared_ptr<Object> child(hid_t opened, const std::string& name) const {
    return std::make_shared<Object>(file, opened, (path == "/" ? path : path + "/") + name);
  }

  std::shared_ptr<OpenFile> file;
  std::string path;
  Id id;
};

}  // namespace apsis::h5
