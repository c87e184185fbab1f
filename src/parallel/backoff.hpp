#pragma once

#include <algorithm>
#include <chrono>
#include <thread>

namespace apsis::parallel {

/// How an idle rank waits: briefly at first, then a millisecond at a time.
class Backoff {
 public:
  void sleep() {
    std::this_thread::sleep_for(std::chrono::microseconds(microseconds_));
    microseconds_ = std::min(microseconds_ + microseconds_ / 4, 1000);
  }
  void reset() { microseconds_ = shortest; }

 private:
  static constexpr int shortest = 20;
  int microseconds_ = shortest;
};

}  // namespace apsis::parallel
