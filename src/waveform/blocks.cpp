#include "waveform/blocks.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <vector>

namespace apsis::waveform {

void for_blocks(std::size_t count, std::size_t block_size, int threads, const Poll& poll,
                const std::function<void(std::size_t, std::size_t)>& work) {
  std::atomic<std::size_t> next = 0;
  const auto take_blocks = [&](const Poll& between) {
    try {
      for (std::size_t first = 0; (first = next.fetch_add(block_size)) < count;) {
        if (between) between();
        work(first, std::min(block_size, count - first));
      }
    } catch (...) {
      next = count;
      throw;
    }
  };
  std::vector<std::future<void>> others;  // each waits for its thread when destroyed
  for (std::size_t i = 1; i < static_cast<std::size_t>(threads) && i * block_size < count; ++i) {
    others.push_back(std::async(std::launch::async, take_blocks, Poll()));
  }
  take_blocks(poll);
  for (auto& other : others) other.get();
}

}  // namespace apsis::waveform
