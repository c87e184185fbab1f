#include "apsis/version.hpp"

namespace apsis {

std::string_view version() { return APSIS_VERSION; }

}  // namespace apsis
