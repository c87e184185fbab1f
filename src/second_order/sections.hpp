#pragma once

// Several lists of numbers as one: their count, their lengths, and then the lists.

#include <cstring>
#include <span>
#include <stdexcept>
#include <type_traits>
#include <vector>

namespace apsis::second_order {

using Section = std::span<const double>;

template <class Lists>
[[nodiscard]] std::vector<double> join(const Lists& lists) {
  std::vector<double> data{static_cast<double>(lists.size())};
  std::size_t total = 1;
  for (const auto& list : lists) {
    data.push_back(static_cast<double>(list.size()));
    total += 1 + list.size();
  }
  data.reserve(total);
  for (const auto& list : lists) data.insert(data.end(), list.begin(), list.end());
  return data;
}

/// Takes plain values from the front of a list. Throws std::runtime_error if it ends too soon.
class SectionReader {
 public:
  explicit SectionReader(Section data) : rest_(data) {}

  [[nodiscard]] bool empty() const { return rest_.empty(); }

  Section take(double count) {
    if (!(count >= 0 && count <= static_cast<double>(rest_.size()))) {
      throw std::runtime_error("a block of second order does not fit its orbit");
    }
    const Section front = rest_.first(static_cast<std::size_t>(count));
    rest_ = rest_.subspan(front.size());
    return front;
  }
  double number() { return take(1)[0]; }

  template <class T>
  void read(T& value) {
    static_assert(std::is_trivially_destructible_v<T> && sizeof(T) % sizeof(double) == 0);
    constexpr std::size_t count = sizeof(T) / sizeof(double);
    std::memcpy(static_cast<void*>(&value), take(count).data(), sizeof(T));
  }

 private:
  Section rest_;
};

template <class T>
void append(std::vector<double>& data, const T& value) {
  static_assert(std::is_trivially_destructible_v<T> && sizeof(T) % sizeof(double) == 0);
  constexpr std::size_t count = sizeof(T) / sizeof(double);
  data.resize(data.size() + count);
  std::memcpy(&data[data.size() - count], static_cast<const void*>(&value), sizeof(T));
}

[[nodiscard]] inline std::vector<Section> split(Section data) {
  SectionReader reader(data);
  std::vector<Section> sections;
  for (const double length : reader.take(reader.number())) sections.push_back(reader.take(length));
  return sections;
}

}  // namespace apsis::second_order
