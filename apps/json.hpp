#pragma once

#include <concepts>
#include <string>
#include <string_view>
#include <vector>

namespace apsis::app {

/// A JSON object on one line. Reals keep every digit, and are null if not finite.
class Json {
 public:
  template <class T>
  Json& add(std::string_view key, const T& value) {
    members_ += (members_.empty() ? "" : ", ") + encoded(key) + ": " + encoded(value);
    return *this;
  }

  [[nodiscard]] std::string text() const { return "{" + members_ + "}"; }

 private:
  static std::string encoded(double value);
  static std::string encoded(std::string_view text);
  static std::string encoded(const Json& object) { return object.text(); }

  template <std::integral T>
  static std::string encoded(T value) {
    if constexpr (std::same_as<T, bool>) return value ? "true" : "false";
    return std::to_string(value);
  }

  template <class T>
  static std::string encoded(const std::vector<T>& values) {
    std::string items;
    for (const T& value : values) items += (items.empty() ? "" : ", ") + encoded(value);
    return "[" + items + "]";
  }

  std::string members_;
};

}  // namespace apsis::app
