#include "inspiral/terms.hpp"

#include <array>

#include "inspiral/request.hpp"

namespace apsis::inspiral {
namespace {

/// The index has one bit for each term.
constexpr std::array<std::string_view, 4> term_names{"0pa", "conservative", "dissipative", "1pa"};

}  // namespace

CompleteSettings with_terms(std::string_view name, CompleteSettings settings) {
  const std::size_t bits =
      index_of(name, term_names, "choice of terms", "1pa, conservative, dissipative or 0pa");
  settings.frequency_shifts = (bits & 1U) != 0;
  settings.second_order_losses = (bits & 2U) != 0;
  return settings;
}

std::string_view terms_of(const CompleteSettings& settings) {
  return term_names.at((settings.frequency_shifts ? 1 : 0) +
                       (settings.second_order_losses ? 2 : 0));
}

}  // namespace apsis::inspiral
