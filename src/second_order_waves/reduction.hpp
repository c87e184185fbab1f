#pragma once

// From the pairings to the amplitudes. With P1 and Q of source_pairing.hpp for the test field of a
// wave, dh_lm/du = 16 pi sqrt((l - 1) l (l + 1) (l + 2)) (P1 + eps Q), or minus that in odd parity.

#include "second_order/attempts.hpp"
#include "second_order_waves/pairings.hpp"
#include "second_order_waves/plan.hpp"

namespace apsis::second_order {

/// Its result is a SecondOrderAmplitudes. The blocks are those of Attempt::reduce.
[[nodiscard]] Verdict reduce_waves(const WavePlan& plan, double tolerance,
                                   std::span<const Section> fields,
                                   std::span<const Section> outside, std::span<const Section> tube);

}  // namespace apsis::second_order
