#pragma once

// The little of HDF5 that Apsis needs. Files use the serial driver, carry checksums on all data and
// metadata, hold no time stamps (equal contents give equal bytes) and take no locks. Every failure
// throws FileError. Calls from several threads take turns.

#include <complex>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace apsis::h5 {

using Shape = std::vector<std::size_t>;

/// What a dataset may hold: double, unless a call names another. Complex numbers are stored as
/// h5py stores them.
template <class T>
concept Element = std::same_as<T, double> || std::same_as<T, std::int64_t> ||
    std::same_as<T, std::complex<double>> || std::same_as<T, std::complex<float>> ||
    std::same_as<T, char>;

/// What a file says it is. A reader refuses other names, and versions above its own.
struct Format {
  std::string_view name;
  int version = 1;
};

/// For a program to call before MPI_Init. HDF5 then keeps out of MPI_Finalize and the program's
/// exit, where it would crash on any file that a failed write left open.
void start();

class Object;

/// A group or a dataset. Copies refer to the same thing, and keep its file open.
class Node {
 public:
  void set_real(const std::string& name, double value) const;
  void set_integer(const std::string& name, std::int64_t value) const;
  void set_text(const std::string& name, std::string_view value) const;

  [[nodiscard]] bool has_attribute(const std::string& name) const;
  [[nodiscard]] double real(const std::string& name) const;
  [[nodiscard]] std::int64_t integer(const std::string& name) const;
  [[nodiscard]] std::string text(const std::string& name) const;

  /// Throws the FileError for contents that make no sense.
  [[noreturn]] void damaged(std::string_view reason) const;

 protected:
  explicit Node(std::shared_ptr<Object> object) : object_(std::move(object)) {}
  [[nodiscard]] Object& object() const { return *object_; }

 private:
  std::shared_ptr<Object> object_;
};

/// An array in row-major order. A row is one value of the first index.
class Dataset : public Node {
 public:
  [[nodiscard]] Shape shape() const;

  template <Element T = double>
  [[nodiscard]] std::vector<T> read() const {
    return read<T>(0, shape().front());
  }
  template <Element T = double>
  [[nodiscard]] std::vector<T> read(std::size_t first_row, std::size_t rows) const;

  /// Adds whole rows to a dataset made by Group::create_growing.
  template <Element T = double>
  void append(std::span<const std::type_identity_t<T>> values) const;

 private:
  friend class Group;
  using Node::Node;
};

class Group : public Node {
 public:
  [[nodiscard]] Group create_group(const std::string& name) const;

  /// The description becomes an attribute. An empty shape means one dimension.
  template <Element T = double>
  void write(const std::string& name, std::span<const std::type_identity_t<T>> values,
             std::string_view description, const Shape& shape = {}) const;

  /// A dataset with no rows yet, each to have the shape `row`. Its memory stays bounded.
  /// A large one is faster with `chunk_rows` rows to a chunk, appended at least as many at a time.
  template <Element T = double>
  [[nodiscard]] Dataset create_growing(const std::string& name, std::string_view description,
                                       const Shape& row = {}, std::size_t chunk_rows = 0) const;

  [[nodiscard]] bool has(const std::string& name) const;
  [[nodiscard]] Group group(const std::string& name) const;
  [[nodiscard]] Dataset dataset(const std::string& name) const;

 protected:
  friend Group open(const std::filesystem::path& path, std::span<const Format> formats);
  friend Group open_image(const std::string& name, std::string_view bytes, const Format& format);
  using Node::Node;
};

/// The root of a new file, stamped with its format, the code's version and the units. Nothing
/// appears at `path` before commit(), which ends the use of every node of the file.
class NewFile : public Group {
 public:
  NewFile(const std::filesystem::path& path, const Format& format);
  void commit() const;
};

/// The root of an existing file that has one of the formats.
[[nodiscard]] Group open(const std::filesystem::path& path, std::span<const Format> formats);
[[nodiscard]] inline Group open(const std::filesystem::path& path, const Format& format) {
  return open(path, std::span(&format, 1));
}
/// The same for the bytes of a file, which are copied. The name is for messages.
[[nodiscard]] Group open_image(const std::string& name, std::string_view bytes,
                               const Format& format);

}  // namespace apsis::h5
