#include "log.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <ctime>

#include "parallel/session.hpp"

namespace apsis::app {
namespace {

constexpr const char* erase_line = "\r\033[K";

bool on_terminal() {
  const char* const kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && kind != nullptr && std::string_view(kind) != "dumb";
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string time_stamp(const char* format) {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), format, localtime_r(&now, &local));
  return text.data();
}

/// A log that cannot be written must not stop the work, so errors are let pass. That includes a
/// pipe without a reader, as when Ctrl-C has ended `tee`.
void put_on_log(const std::string& text) {
  const auto before = std::signal(SIGPIPE, SIG_IGN);
  std::fputs(text.c_str(), stderr);
  std::signal(SIGPIPE, before);
}

}  // namespace

std::string duration_text(double seconds) {
  if (seconds < 9.95) return fmt::format("{:.{}f} s", seconds, seconds < 0.995 ? 2 : 1);
  const long long whole = std::llround(seconds);
  if (whole < 120) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {} s", whole / 60, whole % 60);
  if (whole < 2 * 86400) return fmt::format("{} h {} min", whole / 3600, whole % 3600 / 60);
  return fmt::format("{} d {} h", whole / 86400, whole % 86400 / 3600);
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

Log::Log(Kind kind) : kind_(kind), terminal_(on_terminal()) {}

void Log::line(std::string_view text) {
  clear_progress();
  const std::string stamp =
      kind_ == Kind::short_run ? "" : time_stamp(terminal_ ? "%H:%M:%S  " : "%Y-%m-%d %H:%M:%S  ");
  put_on_log(fmt::format("{}{}\n", stamp, text));
}

void Log::warn(std::string_view text) { line(fmt::format("Warning: {}", text)); }

void Log::progress(std::string_view text) {
  const double now = parallel::process_seconds();
  if (terminal_) {
    put_on_log(fmt::format("{}{}", erase_line, text.substr(0, terminal_width() - 1)));
    drawn_ = true;
  } else if (now >= next_progress_) {
    next_progress_ = now + std::clamp(now / 2, kind_ == Kind::long_run ? 30 : 0.5, 600.0);
    line(text);
  }
}

void Log::clear_progress() {
  if (drawn_) put_on_log(erase_line);
  drawn_ = false;
}

}  // namespace apsis::app
