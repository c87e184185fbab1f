#pragma once

// What `force` and `flux` print.

#include <string>

#include "apsis/force.hpp"

namespace apsis::app {

[[nodiscard]] std::string flux_summary(const FluxResult& result);
[[nodiscard]] std::string flux_json(const FluxResult& result);

/// The force is shown at chi = 2 pi j / samples.
[[nodiscard]] std::string force_summary(const ForceResult& result, int samples);
[[nodiscard]] std::string force_json(const ForceResult& result, int samples);

}  // namespace apsis::app
