// Preloaded into the program, to stop it in the middle of a write. Of the writes and renames under
// the folder FAULT_FOLDER, number FAULT_AT goes wrong. With FAULT=kill it is half done and the
// process gets SIGKILL; with FAULT=full it is half done and the disk is full from then on. With
// FAULT=freeze the process gets SIGSTOP, so that a test can act at a known point of the run.
// With FAULT=lockless the file system has no locks, and all writes succeed. With
// FAULT=elsewhere the process runs on another node, whose locks this one does not see.

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdarg>
#include <cstdlib>
#include <string>
#include <string_view>

namespace {

enum class Fate { pass, half, refuse };

template <class Function>
Function* real(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

bool fault_is(std::string_view kind) {
  const char* const chosen = std::getenv("FAULT");
  return chosen != nullptr && chosen == kind;
}

Fate fate_of(std::string_view path) {
  const char* const folder = std::getenv("FAULT_FOLDER");
  if (folder == nullptr || fault_is("lockless") || fault_is("elsewhere") ||
      !path.starts_with(folder))
    return Fate::pass;
  static long left = std::strtol(std::getenv("FAULT_AT"), nullptr, 10);
  --left;
  if (left == 0 && fault_is("freeze")) raise(SIGSTOP);
  if (left > 0 || fault_is("freeze")) return Fate::pass;
  return left == 0 ? Fate::half : Fate::refuse;
}

Fate fate_of(int file) {
  std::array<char, 4096> path{};
  const std::string link = "/proc/self/fd/" + std::to_string(file);
  const bool named = readlink(link.c_str(), path.data(), path.size() - 1) > 0;
  return named ? fate_of(path.data()) : Fate::pass;
}

template <class Write>
ssize_t faulty_write(int file, std::size_t size, off_t offset, const Write& write) {
  const Fate fate = fate_of(file);
  struct stat status {};
  const bool has_room = fate != Fate::pass && fault_is("full") && fstat(file, &status) == 0 &&
                        offset + static_cast<off_t>(size) <= status.st_size;
  if (has_room) return write(size);
  if (fate == Fate::refuse) {
    errno = ENOSPC;
    return -1;
  }
  // The kernel does not split a write as small as a checkpoint's header.
  const std::size_t half = size <= 24 ? 0 : size / 2;
  const ssize_t written = write(fate == Fate::half ? half : size);
  if (fate == Fate::half && fault_is("kill")) raise(SIGKILL);
  return written;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {

ssize_t write(int file, const void* bytes, std::size_t size) {
  static const auto call = real<decltype(write)>("write");
  return faulty_write(file, size, 0, [&](std::size_t part) { return call(file, bytes, part); });
}

ssize_t pwrite(int file, const void* bytes, std::size_t size, off_t offset) {
  static const auto call = real<decltype(pwrite)>("pwrite");
  return faulty_write(file, size, offset,
                      [&](std::size_t part) { return call(file, bytes, part, offset); });
}

int posix_fallocate(int file, off_t offset, off_t size) {
  if (fault_is("full") && fate_of(file) != Fate::pass) return ENOSPC;
  return real<int(int, off_t, off_t)>("posix_fallocate")(file, offset, size);
}

int fcntl(int file, int command, ...) {
  if (fault_is("lockless") && (command == F_GETLK || command == F_SETLK || command == F_SETLKW)) {
    errno = ENOSYS;
    return -1;
  }
  std::va_list rest;
  va_start(rest, command);
  void* const argument = va_arg(rest, void*);
  va_end(rest);
  if (fault_is("elsewhere") && (command == F_GETLK || command == F_SETLK || command == F_SETLKW)) {
    if (command == F_GETLK) static_cast<struct flock*>(argument)->l_type = F_UNLCK;
    return 0;
  }
  return real<int(int, int, ...)>("fcntl")(file, command, argument);
}

int gethostname(char* name, std::size_t size) noexcept {
  if (!fault_is("elsewhere")) return real<int(char*, std::size_t)>("gethostname")(name, size);
  name[std::string_view("elsewhere").copy(name, size - 1)] = '\0';
  return 0;
}

int rename(const char* from, const char* to) noexcept {
  if (fate_of(to) == Fate::half && fault_is("kill")) raise(SIGKILL);
  return real<int(const char*, const char*)>("rename")(from, to);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
