#pragma once

// What a run takes. Times are CPU seconds on the machine of the benchmarks.

#include <string_view>

#include "second_order/plan.hpp"

namespace apsis::second_order {

[[nodiscard]] double multipole_seconds(const Orbit& orbit, const Resolution& resolution, int l);
/// Of the whole first phase, and of the whole second.
[[nodiscard]] double field_seconds(const Orbit& orbit, const Resolution& resolution);
[[nodiscard]] double product_seconds(const Orbit& orbit, const Resolution& resolution);

/// What the first phase leaves with the owner of the job. No attempt may need more than the second.
[[nodiscard]] double field_bytes(const Layout& layout);
inline constexpr double most_bytes = 4e9;

/// Throws InputError beyond that limit. `what` takes the bytes, and `remedy` would make them fewer.
void require_room(double bytes, std::string_view what, std::string_view remedy);

}  // namespace apsis::second_order
