#pragma once

// The part of h2 that the tube gives. With the pairings P1 and Q of
// second_order_waves/source_pairing.hpp, and U of homogeneous.hpp, that part is
//
//   U Q + i (dU/domega) dP1/dt + (i / 2) (domega/dt) (d2U/domega2) P1.
//
// This is the response to a source that chirps, so it holds the whole slow-time source: E(1) is
// never integrated.

#include "second_order/attempts.hpp"
#include "second_order_field/sum.hpp"

namespace apsis::second_order_field {

/// The share of the tolerance that the tube may take.
inline constexpr double tube_share = 0.7;

[[nodiscard]] second_order::Resolution tube_resolution(const Plan& plan, int attempt);

/// Its verdict holds the TubeParts. `reduce` alone reads the outside parts, for the size of the
/// whole field; they must outlive the attempt.
[[nodiscard]] std::unique_ptr<second_order::Attempt> tube_attempt(
    const Problem& problem, int attempt, const ByModeAndRadius<OutsidePart>* outside,
    const Poll& poll);

}  // namespace apsis::second_order_field
