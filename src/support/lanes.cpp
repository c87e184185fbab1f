#include "support/lanes.hpp"

#include <fmt/format.h>
#include <hwy/targets.h>

#include <algorithm>
#include <cstdlib>
#include <string_view>

#include "apsis/error.hpp"

namespace apsis {

VectorUnit vector_unit() {
  const auto supported = hwy::SupportedTargets();
  VectorUnit widest = VectorUnit::baseline;
  if ((supported & HWY_AVX2) != 0) widest = VectorUnit::avx2;
  if ((supported & HWY_AVX3) != 0) widest = VectorUnit::avx512;

  const char* const variable = std::getenv("APSIS_VECTOR_UNIT");
  const std::string_view limit = variable == nullptr ? "" : variable;
  if (limit.empty() || limit == "avx512") return widest;
  if (limit == "avx2") return std::min(widest, VectorUnit::avx2);
  if (limit == "baseline") return VectorUnit::baseline;
  throw InputError(
      fmt::format("APSIS_VECTOR_UNIT = \"{}\" is unknown: use avx512, avx2 or baseline", limit));
}

}  // namespace apsis
