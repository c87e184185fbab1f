#pragma once

#include <cstddef>

namespace apsis::waveform {

/// Throws InputError unless this process could hold the samples: by the machine's free memory, and
/// the limits of its control group and of its address space.
void require_memory(std::size_t samples, std::size_t bytes_each);

}  // namespace apsis::waveform
