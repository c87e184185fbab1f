#pragma once

#include <type_traits>
#include <utility>

namespace apsis {

/// Calls function(std::integral_constant<int, i>) for Begin <= i < End. Small arrays that are
/// indexed only in this way stay in registers.
template <int Begin, int End, class Function>
void unrolled(const Function& function) {
  [&]<int... I>(std::integer_sequence<int, I...>) {
    (function(std::integral_constant<int, Begin + I>{}), ...);
  }
  (std::make_integer_sequence<int, End - Begin>{});
}

}  // namespace apsis
