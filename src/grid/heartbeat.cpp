#include "grid/heartbeat.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <fstream>
#include <map>
#include <sstream>
#include <thread>

#include "grid/record_file.hpp"

namespace apsis::grid {
namespace {

constexpr std::string_view heartbeat_extension = ".job";
constexpr double heartbeat_seconds = 5;
/// Long enough for a slow disk, and for a network file system's cache of a folder.
constexpr double silence_of_death = 60;

using Heartbeats = std::map<std::filesystem::path, Heartbeat>;

std::string this_host() {
  std::array<char, 256> host{};
  ::gethostname(host.data(), host.size() - 1);
  return host.data();
}

/// When a process of this node began, which tells it from a later one of the same number. Empty if
/// it has ended. In /proc/PID/stat the state follows the name, and the start is 19 fields on.
std::string birth_of(int process) {
  std::string line;
  std::getline(std::ifstream(fmt::format("/proc/{}/stat", process)), line);
  std::istringstream fields(line.substr(line.rfind(')') + 1));
  std::string field;
  if (!(fields >> field) || field == "Z" || field == "X") return {};
  for (int skipped = 0; skipped < 19; ++skipped) fields >> field;
  return field;
}

bool seems_alive(const Heartbeat& beat) {
  if (beat.host != this_host()) return calendar_seconds() - beat.time < silence_of_death;
  return !beat.birth.empty() && birth_of(beat.process) == beat.birth;
}

Heartbeats read_heartbeats(const std::filesystem::path& folder) {
  Heartbeats beats;
  std::error_code missing;
  for (const auto& entry : std::filesystem::directory_iterator(folder, missing)) {
    if (entry.path().extension() != heartbeat_extension) continue;
    if (const std::optional<std::string> record = RecordReader(entry.path()).next()) {
      beats.emplace(entry.path(), decode<Heartbeat>(*record));
    }
  }
  return beats;
}

Heartbeats heartbeats_on(const std::filesystem::path& folder, const Range& range) {
  Heartbeats beats = read_heartbeats(folder);
  std::erase_if(beats, [&](const auto& entry) {
    const Heartbeat& beat = entry.second;
    return beat.first >= range.first + range.count || range.first >= beat.first + beat.count;
  });
  return beats;
}

/// A job of another node is alive if it speaks again, and one of this node if it outlasts the time
/// that a killed job takes to die. The wait has its own clock, since those of nodes may differ.
bool proves_alive(const std::filesystem::path& file, const Heartbeat& first, const Warn& warn) {
  const bool here = first.host == this_host();
  const double start = calendar_seconds();
  if (!here && seems_alive(first)) {
    warn(fmt::format("a job on {} was at work here {:.0f} s ago; waiting to see if it still is",
                     first.host, std::max(start - first.time, 0.0)));
  }
  while (seems_alive(first)) {
    const std::optional<std::string> record = RecordReader(file).next();
    if (!record) return false;
    if (decode<Heartbeat>(*record).time != first.time && !here) return true;
    if (calendar_seconds() - start > (here ? dying_seconds : silence_of_death)) return here;
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
  return false;
}

}  // namespace

double calendar_seconds() {
  return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
}

std::vector<Heartbeat> running_jobs(const std::filesystem::path& folder, const LockFile& lock) {
  std::vector<Heartbeat> running;
  for (const auto& [file, beat] : read_heartbeats(folder)) {
    if (lock.held_exactly({beat.first, beat.count}) || seems_alive(beat)) running.push_back(beat);
  }
  std::ranges::sort(running, {}, &Heartbeat::first);
  return running;
}

Presence::Presence(const std::filesystem::path& folder, const Range& range,
                   const std::string& refusal, const Warn& warn)
    : beat_{.first = range.first,
            .count = range.count,
            .host = this_host(),
            .process = ::getpid(),
            .birth = birth_of(::getpid())},
      file_(folder / fmt::format("{:x}-{}{}", std::hash<std::string>{}(beat_.host), beat_.process,
                                 heartbeat_extension)) {
  std::error_code harmless;
  for (const auto& [file, beat] : heartbeats_on(folder, range)) {
    if (proves_alive(file, beat, warn)) throw InputError(refusal);
    remove(file, harmless);
  }
  // Of two jobs that start together, at least one now sees the other.
  keep_alive();
  for (const auto& [file, beat] : heartbeats_on(folder, range)) {
    if (file == file_ || !seems_alive(beat)) continue;
    remove(file_, harmless);
    throw InputError(refusal);
  }
}

Presence::~Presence() {
  std::error_code harmless;
  remove(file_, harmless);
}

bool Presence::alone() const {
  return std::ranges::none_of(read_heartbeats(file_.parent_path()), [&](const auto& entry) {
    return entry.first != file_ && seems_alive(entry.second);
  });
}

void Presence::announce(int ranks, double seconds_left) {
  const double now = calendar_seconds();
  if (ranks == beat_.ranks && std::abs(now - beat_.time) < heartbeat_seconds) return;
  beat_.ranks = ranks;
  beat_.time = now;
  beat_.seconds_left = seconds_left;
  try {
    write_records(file_, std::array{encode(beat_)}, Durability::process);
  } catch (const FileError&) {
    // If the disk stays full, the next checkpoint stops the run.
  }
}

}  // namespace apsis::grid
