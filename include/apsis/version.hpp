#pragma once

#include <string_view>

namespace apsis {

/// The release of the library, as major.minor.patch.
[[nodiscard]] std::string_view version();

}  // namespace apsis
