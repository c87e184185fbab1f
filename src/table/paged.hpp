#pragma once

// Datasets that pass to and from HDF5 a page at a time, since each call to it is slow.

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "storage/hdf5.hpp"

namespace apsis::stored {

inline constexpr std::size_t page_bytes = 16384;

/// With `width` 1 a dataset has one dimension.
[[nodiscard]] inline h5::Shape row_shape(std::size_t width) {
  return width == 1 ? h5::Shape{} : h5::Shape{width};
}

template <class T>
class PagedOutput {
 public:
  PagedOutput(const h5::Group& root, const std::string& name, std::string_view description,
              std::size_t width = 1, std::size_t chunk_rows = 0)
      : dataset_(root.create_growing<T>(name, description, row_shape(width), chunk_rows)) {}

  void append(std::span<const T> rows) {
    page_.insert(page_.end(), rows.begin(), rows.end());
    if (page_.size() * sizeof(T) >= page_bytes) flush();
  }
  void push_back(T value) { append({&value, 1}); }

  void flush() {
    dataset_.template append<T>(page_);
    page_.clear();
  }

 private:
  h5::Dataset dataset_;
  std::vector<T> page_;
};

template <class T>
class PagedInput {
 public:
  PagedInput(const h5::Group& root, const std::string& name, std::size_t width = 1)
      : dataset_(root.dataset(name)), width_(width) {
    const h5::Shape shape = dataset_.shape();
    rows_ = shape.front();
    if (h5::Shape(shape.begin() + 1, shape.end()) != row_shape(width)) {
      dataset_.damaged("the shape is wrong");
    }
  }

  void require_rows(std::size_t rows) const {
    if (rows_ != rows) dataset_.damaged("the size is wrong");
  }

  /// The result lasts until the next call.
  [[nodiscard]] std::span<const T> rows(std::size_t first, std::size_t count) {
    if (first > rows_ || count > rows_ - first) dataset_.damaged("rows are missing");
    if (first < start_ || (first + count - start_) * width_ > page_.size()) {
      const std::size_t page_rows = std::min(4 * page_bytes / (width_ * sizeof(T)), rows_ - first);
      page_ = dataset_.template read<T>(first, std::max(count, page_rows));
      start_ = first;
    }
    return std::span(page_).subspan((first - start_) * width_, count * width_);
  }
  [[nodiscard]] T operator[](std::size_t index) { return rows(index, 1).front(); }

 private:
  h5::Dataset dataset_;
  std::size_t width_;
  std::size_t rows_ = 0;
  std::size_t start_ = 0;
  std::vector<T> page_;
};

}  // namespace apsis::stored
