#pragma once

// TOML read forgivingly, with errors that name the file and the line. Keys match in any letter case
// and with - for _; whole numbers serve for reals and the reverse, and so do numbers in quotes.

#include <filesystem>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "apsis/error.hpp"

namespace apsis::input {

/// One value of a document, which it keeps alive. Whatever it cannot give throws InputError.
class TomlValue {
 public:
  /// The table that is the whole file.
  explicit TomlValue(const std::filesystem::path& path);

  [[nodiscard]] bool is_text() const;
  [[nodiscard]] bool is_list() const;
  [[nodiscard]] bool is_table() const;

  [[nodiscard]] double number() const;
  [[nodiscard]] int whole() const;
  [[nodiscard]] bool flag() const;
  /// A number or a time of day gives the text that stands for it.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::vector<TomlValue> items() const;

  /// Refuses a table with other keys than these, and suggests the one meant.
  void allow_keys(std::initializer_list<std::string_view> keys) const;
  [[nodiscard]] std::optional<TomlValue> find(std::string_view key) const;
  [[nodiscard]] TomlValue at(std::string_view key) const;

  [[noreturn]] void fail(std::string_view reason) const;

  /// Calls `action`, and blames this value for any InputError that does not yet name a line.
  template <class Action>
  auto blame(Action action) const {
    try {
      return action();
    } catch (const Located&) {
      throw;
    } catch (const InputError& error) {
      fail(error.what());
    }
  }

 private:
  struct Located : InputError {
    using InputError::InputError;
  };
  struct Node;

  explicit TomlValue(std::shared_ptr<const Node> node) : node_(std::move(node)) {}

  std::shared_ptr<const Node> node_;
};

}  // namespace apsis::input
