#pragma once

#include <cstddef>
#include <functional>

#include "apsis/force.hpp"

namespace apsis::waveform {

/// Calls work(first, size) for the consecutive blocks of `count` items, on up to `threads` threads.
/// The blocks do not depend on the threads. Only the caller's thread polls; the first exception
/// ends the work, and is thrown again here.
void for_blocks(std::size_t count, std::size_t block_size, int threads, const Poll& poll,
                const std::function<void(std::size_t, std::size_t)>& work);

}  // namespace apsis::waveform
