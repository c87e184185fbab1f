#pragma once

// Progress and messages, on standard error.

#include <cstddef>
#include <string>
#include <string_view>

namespace apsis::app {

/// "0.42 s", "17 s", "3 min 20 s", "5 h 12 min" or "3 d 4 h".
[[nodiscard]] std::string duration_text(double seconds);

/// "1 orbit", "2 orbits".
[[nodiscard]] std::string counted(std::size_t count, std::string_view noun);

/// On a terminal, progress is one line that is drawn over. In a file or a pipe it is a plain line
/// now and then, more rarely as the run goes on.
class Log {
 public:
  enum class Kind {
    short_run,
    long_run,  ///< lines carry the time, and progress takes no more than two a minute
  };
  explicit Log(Kind kind = Kind::short_run);
  Log(const Log&) = delete;
  Log& operator=(const Log&) = delete;
  ~Log() { clear_progress(); }

  void line(std::string_view text);
  void warn(std::string_view text);
  [[nodiscard]] auto warner() {
    return [this](const std::string& text) { warn(text); };
  }
  void progress(std::string_view text);
  void clear_progress();

 private:
  Kind kind_;
  bool terminal_;
  bool drawn_ = false;
  double next_progress_ = 0.3;
};

}  // namespace apsis::app
