#pragma once

#include <stdexcept>

namespace apsis {

/// The caller's input is refused; the message names the value and what is allowed.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// A file cannot be read or written, or its contents are damaged.
class FileError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace apsis
