#pragma once

#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

#include "apsis/error.hpp"

namespace apsis::inspiral {

/// Moves objects into bytes, or back. A class takes part by a member `transfer(Archive&)` that
/// lists its data once for both ways. The bytes are those of this machine.
class Archive {
 public:
  /// To write.
  Archive() = default;
  /// To read. Throws InputError if the bytes run out.
  explicit Archive(std::string_view bytes) : unread_(bytes) {}

  template <class... Items>
  void operator()(Items&... items) {
    (transfer(items), ...);
  }
  [[nodiscard]] const std::string& written() const { return written_; }

 private:
  template <class Item>
  void transfer(Item& item) {
    if constexpr (std::is_trivially_copyable_v<Item>) {
      if (unread_) {
        require_left(sizeof(Item));
        std::memcpy(static_cast<void*>(&item), unread_->data(), sizeof(Item));
        unread_->remove_prefix(sizeof(Item));
      } else {
        written_.append(reinterpret_cast<const char*>(&item), sizeof(Item));
      }
    } else if constexpr (requires { item.resize(0); }) {
      std::size_t size = item.size();
      transfer(size);
      if (unread_) require_left(size);
      item.resize(size);
      for (auto& element : item) transfer(element);
    } else {
      item.transfer(*this);
    }
  }

  void require_left(std::size_t size) const {
    if (size > unread_.value_or("").size()) throw InputError("the saved solution is cut short");
  }

  std::optional<std::string_view> unread_;
  std::string written_;
};

}  // namespace apsis::inspiral
