#pragma once

#include <unistd.h>

#include <cstdlib>
#include <set>
#include <string>
#include <string_view>

namespace apsis::python {

/// The solver's first call starts a lone MPI, which leaves its settings in the environment, and an
/// mpirun that the user's script starts later would fail on them. This guard removes them.
class CleanEnvironment {
 public:
  ~CleanEnvironment() {
    for (const std::string& name : mpi_variables()) {
      if (!before_.contains(name)) unsetenv(name.c_str());
    }
  }

 private:
  static std::set<std::string> mpi_variables() {
    std::set<std::string> names;
    for (char** entry = environ; *entry != nullptr; ++entry) {
      const std::string_view text = *entry;
      for (const std::string_view prefix : {"OMPI_", "ORTE_", "PMIX_"}) {
        if (text.starts_with(prefix)) names.emplace(text.substr(0, text.find('=')));
      }
    }
    return names;
  }

  std::set<std::string> before_ = mpi_variables();
};

}  // namespace apsis::python
