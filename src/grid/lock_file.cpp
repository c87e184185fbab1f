#include "grid/lock_file.hpp"

#include <chrono>
#include <thread>

namespace apsis::grid {
namespace {

struct flock lock_on(const Range& range, short type) {
  struct flock lock {};
  lock.l_type = type;
  lock.l_whence = SEEK_SET;
  lock.l_start = range.first;
  lock.l_len = range.count;
  return lock;
}

}  // namespace

LockFile::LockFile(const std::filesystem::path& path, Access access)
    : file_(path, access == Access::lock ? O_RDWR | O_CREAT : O_RDONLY) {}

bool LockFile::set(int command, short type, const Range& range) {
  struct flock lock = lock_on(range, type);
  if (::fcntl(file_.number(), command, &lock) == 0) return true;
  if (errno == EACCES || errno == EAGAIN || errno == EINTR) return false;
  // File systems say that they have no locks in many ways: ENOLCK, ENOSYS, ENOTSUP, Cray's 524.
  effective_ = false;
  return true;
}

bool LockFile::claim(const Range& range) {
  constexpr int tries = 40;
  for (int tried = 0; tried < tries; ++tried) {
    if (set(F_SETLK, F_WRLCK, range)) return true;
    std::this_thread::sleep_for(std::chrono::duration<double>(dying_seconds / tries));
  }
  return false;
}

void LockFile::wait_for(const Range& range) {
  while (!set(F_SETLKW, F_WRLCK, range)) std::this_thread::sleep_for(std::chrono::milliseconds(50));
}

void LockFile::release(const Range& range) { set(F_SETLK, F_UNLCK, range); }

std::optional<struct flock> LockFile::holder(const Range& range) const {
  if (!file_) return lock_on(range, F_UNLCK);
  struct flock lock = lock_on(range, F_WRLCK);
  if (::fcntl(file_.number(), F_GETLK, &lock) != 0) return std::nullopt;
  return lock;
}

bool LockFile::held(const Range& range) const {
  const std::optional<struct flock> lock = holder(range);
  return lock && lock->l_type != F_UNLCK;
}

bool LockFile::held_exactly(const Range& range) const {
  const std::optional<struct flock> lock = holder(range);
  return lock && lock->l_type != F_UNLCK && lock->l_start == range.first &&
         lock->l_len == range.count;
}

}  // namespace apsis::grid
