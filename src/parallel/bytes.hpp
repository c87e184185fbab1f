#pragma once

// Numbers, text and vectors as little-endian bytes. Text and vectors start with a 64-bit count.
// A reader and a writer take the same calls, so that one function can describe a layout for both.

#include <bit>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace apsis {

static_assert(std::endian::native == std::endian::little);

template <class T>
concept PlainNumber = std::is_arithmetic_v<T>;

class ByteWriter {
 public:
  /// Appends to `bytes`.
  explicit ByteWriter(std::string& bytes) : bytes_(&bytes) {}

  template <class... T>
  void operator()(const T&... values) {
    (write(values), ...);
  }

  /// As it lies in memory, so only for another process of the same program.
  template <class T>
  void raw(const T& value) {
    static_assert(std::is_trivially_copyable_v<T>);
    append(&value, sizeof value);
  }

  /// Bytes without a count, which end the record.
  void rest(const std::string& bytes) { bytes_->append(bytes); }

  /// Whether to go on to fields that an older layout ended before.
  [[nodiscard]] static bool more() { return true; }

 private:
  void append(const void* first, std::size_t size) {
    if (size > 0) bytes_->append(static_cast<const char*>(first), size);
  }

  template <PlainNumber T>
  void write(const T& value) {
    raw(value);
  }

  template <class Sequence>
  void write(const Sequence& values) {
    raw(std::uint64_t{values.size()});
    if constexpr (PlainNumber<typename Sequence::value_type>) {
      append(values.data(), values.size() * sizeof values[0]);
    } else {
      for (const auto& value : values) write(value);
    }
  }

  std::string* bytes_;
};

/// Throws std::out_of_range rather than read past the end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

  template <class... T>
  void operator()(T&... values) {
    (read(values), ...);
  }

  template <class T>
  void raw(T& value) {
    static_assert(std::is_trivially_copyable_v<T>);
    take(&value, sizeof value);
  }

  void rest(std::string& bytes) { bytes = std::exchange(bytes_, {}); }

  [[nodiscard]] bool more() const { return !bytes_.empty(); }

 private:
  void require(std::size_t size) const {
    if (size > bytes_.size()) throw std::out_of_range("a record ends too soon");
  }

  void take(void* first, std::size_t size) {
    require(size);
    if (size > 0) std::memcpy(first, bytes_.data(), size);
    bytes_.remove_prefix(size);
  }

  template <PlainNumber T>
  void read(T& value) {
    raw(value);
  }

  template <class Sequence>
  void read(Sequence& values) {
    std::uint64_t count = 0;
    raw(count);
    require(count);
    values.resize(count);
    if constexpr (PlainNumber<typename Sequence::value_type>) {
      take(values.data(), values.size() * sizeof values[0]);
    } else {
      for (auto& value : values) read(value);
    }
  }

  std::string_view bytes_;
};

}  // namespace apsis
