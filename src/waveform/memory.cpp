#include "waveform/memory.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>

#include "apsis/error.hpp"

namespace apsis::waveform {
namespace {

/// What follows `key` on the first line of a file that starts with it.
std::string entry(const std::string& path, std::string_view key) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with(key)) return line.substr(key.size());
  }
  return {};
}

/// Infinite if the text is none, or "max".
double limit_in(const std::string& text) {
  const double number = std::strtod(text.c_str(), nullptr);
  return number > 0 ? number : HUGE_VAL;
}

double available_bytes() {
  double bytes = 1024 * limit_in(entry("/proc/meminfo", "MemAvailable:"));
  // Slurm and containers set their limit on this control group, or on one above it.
  for (std::string group = entry("/proc/self/cgroup", "0::");; group.resize(group.rfind('/'))) {
    bytes = std::min(bytes, limit_in(entry("/sys/fs/cgroup" + group + "/memory.max", "")));
    if (group.find('/') == std::string::npos) break;
  }
  if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY) {
    const double used = 1024 * std::strtod(entry("/proc/self/status", "VmSize:").c_str(), nullptr);
    bytes = std::min(bytes, static_cast<double>(space.rlim_cur) - used);
  }
  return bytes;
}

}  // namespace

void require_memory(std::size_t samples, std::size_t bytes_each) {
  const double needed = static_cast<double>(samples) * static_cast<double>(bytes_each);
  const double available = available_bytes();
  if (needed <= available) return;
  throw InputError(fmt::format(
      "{} samples need {:.3g} GB of memory, but {:.3g} GB is free: take a shorter time or a longer "
      "step, or let `apsis waveform --output FILE.h5` stream them to the disk",
      samples, needed / 1e9, available / 1e9));
}

}  // namespace apsis::waveform
