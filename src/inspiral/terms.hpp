#pragma once

// The names that users give to the choices of 1PA terms in a complete inspiral.

#include <string_view>

#include "apsis/complete_inspiral.hpp"

namespace apsis::inspiral {

/// The settings with the terms "1pa" (both), "conservative" (the frequency shifts alone),
/// "dissipative" (the second-order losses alone) or "0pa". Throws InputError for another name.
[[nodiscard]] CompleteSettings with_terms(std::string_view name, CompleteSettings settings = {});

[[nodiscard]] std::string_view terms_of(const CompleteSettings& settings);

}  // namespace apsis::inspiral
