#pragma once

#include <cstdint>
#include <string_view>

namespace apsis {

/// What a job computes for its orbit. Checkpoints store the numbers.
enum class Kind : std::uint8_t {
  force = 0,
  fluxes = 1,
  field = 2,
  second_order = 3,
  sources = 4,
  second_order_field = 5
};

/// As run files, tables and messages spell it, such as "force" or "second-order".
[[nodiscard]] constexpr std::string_view name(Kind kind) {
  switch (kind) {
    case Kind::force:
      return "force";
    case Kind::fluxes:
      return "fluxes";
    case Kind::field:
      return "field";
    case Kind::second_order:
      return "second-order";
    case Kind::sources:
      return "sources";
    case Kind::second_order_field:
      return "second-order-field";
  }
  return "unknown";
}

}  // namespace apsis
