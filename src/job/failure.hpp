#pragma once

#include <exception>
#include <new>

namespace apsis {

/// What to tell the user of an exception.
[[nodiscard]] inline const char* reason_of(const std::exception& error) {
  if (dynamic_cast<const std::bad_alloc*>(&error) == nullptr) return error.what();
  return "out of memory: ask for fewer samples or modes, or give each process more memory";
}

}  // namespace apsis
