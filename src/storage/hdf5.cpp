#include "storage/hdf5.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <functional>
#include <numeric>

#include "apsis/version.hpp"
#include "storage/hdf5_handles.hpp"

namespace apsis::h5 {
namespace {

using Extents = std::vector<hsize_t>;

constexpr std::size_t header_bytes = 2048;  // bounds a group, or a dataset without its chunks
constexpr std::size_t attribute_bytes = 512;
constexpr std::size_t growing_chunk_bytes = 2048;
constexpr std::size_t largest_chunk_bytes = 1 << 20;

template <Element T>
Id type_of() {
  if constexpr (std::is_class_v<T>) {
    const hid_t part = sizeof(T) == 2 * sizeof(double) ? H5T_NATIVE_DOUBLE : H5T_NATIVE_FLOAT;
    Id type(H5Tcreate(H5T_COMPOUND, sizeof(T)));
    H5Tinsert(*type, "r", 0, part);
    H5Tinsert(*type, "i", sizeof(T) / 2, part);
    return type;
  } else if constexpr (std::same_as<T, char>) {
    return Id(H5Tcopy(H5T_NATIVE_UINT8));
  } else {
    return Id(H5Tcopy(std::same_as<T, double> ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64));
  }
}

/// Of fixed length: text of variable length would live on a heap that has no checksum.
Id text_type(std::size_t size) {
  Id type(H5Tcopy(H5T_C_S1));
  H5Tset_size(*type, size);
  H5Tset_strpad(*type, H5T_STR_NULLPAD);
  H5Tset_cset(*type, H5T_CSET_UTF8);
  return type;
}

Id creation_without_times(hid_t kind) {
  Id properties(H5Pcreate(kind));
  H5Pset_obj_track_times(*properties, false);
  return properties;
}

Id file_access() {
  Id access(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_fapl_sec2(*access);
  H5Pset_file_locking(*access, false, true);
  return access;
}

std::size_t row_size(const Shape& shape) {
  return std::accumulate(shape.begin() + 1, shape.end(), std::size_t{1}, std::multiplies{});
}

Id space_of(const Extents& extents, const hsize_t* limits = nullptr) {
  return Id(H5Screate_simple(static_cast<int>(extents.size()), extents.data(), limits));
}

/// The spaces, in memory and in the file, of some whole rows.
std::pair<Id, Id> select_rows(const Object& dataset, const Shape& shape, std::size_t first,
                              std::size_t rows) {
  Extents start(shape.size());
  Extents count(shape.begin(), shape.end());
  start.front() = first;
  count.front() = rows;
  Id in_file = dataset.own(H5Dget_space(*dataset.id));
  dataset.check(
      H5Sselect_hyperslab(*in_file, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  return {space_of(count), std::move(in_file)};
}

void write_attribute(const Object& node, const std::string& name, const Id& type,
                     const void* value) {
  node.file->make_room(attribute_bytes + name.size() + H5Tget_size(*type));
  const Id scalar(H5Screate(H5S_SCALAR));
  const Id attribute =
      node.own(H5Acreate2(*node.id, name.c_str(), *type, *scalar, H5P_DEFAULT, H5P_DEFAULT));
  node.check(H5Awrite(*attribute, *type, value));
}

Id open_attribute(const Object& node, const std::string& name) {
  const std::string what = fmt::format("the attribute {} of {}", name, node.path);
  Id attribute(node.file->check(H5Aopen(*node.id, name.c_str(), H5P_DEFAULT), what));
  const Id space = node.own(H5Aget_space(*attribute));
  if (H5Sget_simple_extent_npoints(*space) != 1) {
    throw FileError(fmt::format("{} is damaged: {} is not a single value", node.file->name, what));
  }
  return attribute;
}

template <Element T>
T read_attribute(const Object& node, const std::string& name) {
  const Turn turn;
  const Id type = type_of<T>();
  const Id attribute = open_attribute(node, name);
  T value{};
  node.check(H5Aread(*attribute, *type, &value));
  return value;
}

/// Chunked, because only chunks carry checksums.
template <Element T>
std::shared_ptr<Object> create_dataset(const Object& group, const std::string& name,
                                       const Shape& shape, bool growing,
                                       std::size_t chunk_rows = 0) {
  const std::size_t row_bytes = std::max<std::size_t>(1, row_size(shape) * sizeof(T));
  const Extents extents(shape.begin(), shape.end());
  Extents limits = extents;
  Extents chunk = extents;
  if (growing) {
    limits.front() = H5S_UNLIMITED;
    chunk.front() = std::max({std::size_t{1}, growing_chunk_bytes / row_bytes, chunk_rows});
  } else {
    const std::size_t chunks = 1 + shape.front() * row_bytes / largest_chunk_bytes;
    chunk.front() = (shape.front() + chunks - 1) / chunks;
  }
  group.file->make_room(header_bytes + (growing ? header_bytes + chunk.front() * row_bytes : 0));
  const Id creation = creation_without_times(H5P_DATASET_CREATE);
  if (std::ranges::count(chunk, 0) == 0) {
    group.check(H5Pset_chunk(*creation, static_cast<int>(chunk.size()), chunk.data()));
    group.check(H5Pset_fletcher32(*creation));
  }
  const Id type = type_of<T>();
  const Id space = space_of(extents, limits.data());
  return group.child(
      H5Dcreate2(*group.id, name.c_str(), *type, *space, H5P_DEFAULT, *creation, H5P_DEFAULT),
      name);
}

/// Allows for the checksums and the index of the chunks.
std::size_t stored_size(std::size_t bytes) { return bytes + bytes / 16 + 1; }

/// "a, b or c".
std::string alternatives(std::span<const Format> formats) {
  std::string text(formats.front().name);
  for (std::size_t i = 1; i < formats.size(); ++i) {
    text += fmt::format("{}{}", i + 1 < formats.size() ? ", " : " or ", formats[i].name);
  }
  return text;
}

std::shared_ptr<Object> root_of(const std::shared_ptr<OpenFile>& file) {
  return std::make_shared<Object>(file, H5Gopen2(*file->id, "/", H5P_DEFAULT), "/");
}

std::shared_ptr<Object> create_file(const std::filesystem::path& path) {
  const Turn turn;
  const auto file = std::make_shared<OpenFile>();
  file->name = path.string();
  file->pending.emplace(path);
  file->make_room(8 * header_bytes);
  const Id access = file_access();
  H5Pset_libver_bounds(*access, H5F_LIBVER_V110, H5F_LIBVER_V110);  // checksums on all metadata
  H5Pset_fclose_degree(*access, H5F_CLOSE_STRONG);
  H5Pset_cache(*access, 0, 31, 4 * growing_chunk_bytes, 1);
  const Id creation = creation_without_times(H5P_FILE_CREATE);
  const char* const location = file->pending->location().c_str();
  file->id = Id(file->check(H5Fcreate(location, H5F_ACC_TRUNC, *creation, *access), "a header"));
  file->pending->trim(file->size());  // H5Fcreate emptied the file, and so gave the room back
  return root_of(file);
}

std::shared_ptr<Object> open_file(const std::filesystem::path& path) {
  const auto file = std::make_shared<OpenFile>();
  file->name = path.string();
  if (::access(path.c_str(), R_OK) != 0) {
    throw FileError(
        fmt::format("cannot read {}: {}", file->name, std::generic_category().message(errno)));
  }
  if (!std::filesystem::is_regular_file(path) || std::filesystem::is_empty(path)) {
    throw FileError(fmt::format("cannot read {}: it is empty, or not a file", file->name));
  }
  const Id access = file_access();
  hid_t id = H5Fopen(path.c_str(), H5F_ACC_RDONLY, *access);
  // HDF5 joins a handle that this process has already, and then insists on that one's locking.
  if (id < 0 && last_error().find("file locking") != std::string::npos) {
    id = H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
  }
  if (id < 0 && last_error().find("already open for write") != std::string::npos) {
    throw FileError(fmt::format(
        "{} is open for writing in another program, such as h5py in mode r+: close it there. If "
        "that program has died, `h5clear -s` frees the file",
        file->name));
  }
  try {
    file->id = Id(file->check(id, "its header"));
  } catch (const FileError&) {
    if (H5Fis_hdf5(path.c_str()) != 0) throw;
    throw FileError(fmt::format("{} is not an HDF5 file, or its start is damaged", file->name));
  }
  return root_of(file);
}

std::shared_ptr<Object> open_bytes(const std::string& name, std::string_view bytes) {
  const auto file = std::make_shared<OpenFile>();
  file->name = name;
  const Id access(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_fapl_core(*access, largest_chunk_bytes, false);
  H5Pset_file_image(*access, const_cast<char*>(bytes.data()), bytes.size());
  // HDF5 tells images apart by a name, which must not be that of a file.
  const std::string unique = fmt::format("/dev/null/{}", fmt::ptr(file.get()));
  file->id = Id(file->check(H5Fopen(unique.c_str(), H5F_ACC_RDONLY, *access), "its header"));
  return root_of(file);
}

void require_format(const Group& root, const std::string& file, std::span<const Format> formats) {
  if (!root.has_attribute("format") || !root.has_attribute("format_version")) {
    throw FileError(fmt::format("{} was not written by Apsis: an {} file is needed", file,
                                alternatives(formats)));
  }
  const std::string name = root.text("format");
  const auto format = std::ranges::find(formats, name, &Format::name);
  if (format == formats.end()) {
    throw FileError(fmt::format("{} has the format \"{}\", but an {} file is needed", file, name,
                                alternatives(formats)));
  }
  const std::int64_t stored = root.integer("format_version");
  if (stored < 1) root.damaged("the format version is not positive");
  if (stored > format->version) {
    throw FileError(fmt::format(
        "{} has format version {}, but Apsis {} reads only up to version {}: use a newer release",
        file, stored, version(), format->version));
  }
}

}  // namespace

void start() {
  H5dont_atexit();
  H5open();
}

void Node::set_real(const std::string& name, double value) const {
  const Turn turn;
  write_attribute(object(), name, type_of<double>(), &value);
}

void Node::set_integer(const std::string& name, std::int64_t value) const {
  const Turn turn;
  write_attribute(object(), name, type_of<std::int64_t>(), &value);
}

void Node::set_text(const std::string& name, std::string_view value) const {
  const Turn turn;
  const std::string bytes(value);  // HDF5 has no text of size 0, so that keeps its terminator
  write_attribute(object(), name, text_type(std::max<std::size_t>(1, bytes.size())), bytes.data());
}

bool Node::has_attribute(const std::string& name) const {
  const Turn turn;
  return object().check(H5Aexists(*object().id, name.c_str())) > 0;
}

double Node::real(const std::string& name) const { return read_attribute<double>(object(), name); }

std::int64_t Node::integer(const std::string& name) const {
  return read_attribute<std::int64_t>(object(), name);
}

std::string Node::text(const std::string& name) const {
  const Turn turn;
  const Id attribute = open_attribute(object(), name);
  const Id type = object().own(H5Aget_type(*attribute));
  if (H5Tget_class(*type) != H5T_STRING) damaged(fmt::format("{} is not text", name));
  if (H5Tis_variable_str(*type) > 0) {  // as h5py writes it
    char* letters = nullptr;
    object().check(H5Aread(*attribute, *type, &letters));
    std::string value(letters != nullptr ? letters : "");
    H5free_memory(letters);
    return value;
  }
  std::string value(H5Tget_size(*type), '\0');
  object().check(H5Aread(*attribute, *type, value.data()));
  return value.substr(0, value.find_last_not_of('\0') + 1);
}

void Node::damaged(std::string_view reason) const {
  throw FileError(
      fmt::format("{} is damaged: in {}, {}", object().file->name, object().path, reason));
}

Shape Dataset::shape() const {
  const Turn turn;
  const Id space = object().own(H5Dget_space(*object().id));
  Extents extents(static_cast<std::size_t>(object().check(H5Sget_simple_extent_ndims(*space))));
  if (extents.empty()) damaged("an array was expected");
  H5Sget_simple_extent_dims(*space, extents.data(), nullptr);
  return {extents.begin(), extents.end()};
}

template <Element T>
std::vector<T> Dataset::read(std::size_t first_row, std::size_t rows) const {
  const Turn turn;
  const Shape whole = shape();
  if (first_row > whole.front() || rows > whole.front() - first_row) damaged("rows are missing");
  std::vector<T> values(rows * row_size(whole));
  if (values.empty()) return values;
  const auto [in_memory, in_file] = select_rows(object(), whole, first_row, rows);
  const Id type = type_of<T>();
  object().check(H5Dread(*object().id, *type, *in_memory, *in_file, H5P_DEFAULT, values.data()));
  return values;
}

template <Element T>
void Dataset::append(std::span<const std::type_identity_t<T>> values) const {
  if (values.empty()) return;
  const Turn turn;
  const Shape before = shape();
  const std::size_t rows = values.size() / row_size(before);
  if (rows * row_size(before) != values.size()) throw std::logic_error("a row is incomplete");
  object().file->make_room(stored_size(values.size_bytes()));
  Extents after(before.begin(), before.end());
  after.front() += rows;
  object().check(H5Dset_extent(*object().id, after.data()));
  const auto [in_memory, in_file] = select_rows(object(), before, before.front(), rows);
  const Id type = type_of<T>();
  object().check(H5Dwrite(*object().id, *type, *in_memory, *in_file, H5P_DEFAULT, values.data()));
}

Group Group::create_group(const std::string& name) const {
  const Turn turn;
  object().file->make_room(header_bytes);
  const Id creation = creation_without_times(H5P_GROUP_CREATE);
  return Group(object().child(
      H5Gcreate2(*object().id, name.c_str(), H5P_DEFAULT, *creation, H5P_DEFAULT), name));
}

template <Element T>
void Group::write(const std::string& name, std::span<const std::type_identity_t<T>> values,
                  std::string_view description, const Shape& shape) const {
  const Turn turn;
  const Shape whole = shape.empty() ? Shape{values.size()} : shape;
  if (whole.front() * row_size(whole) != values.size()) throw std::logic_error("a shape is wrong");
  const auto created = create_dataset<T>(object(), name, whole, false);
  Dataset(created).set_text("description", description);
  if (values.empty()) return;
  object().file->make_room(stored_size(values.size_bytes()));
  const Id type = type_of<T>();
  created->check(H5Dwrite(*created->id, *type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
}

template <Element T>
Dataset Group::create_growing(const std::string& name, std::string_view description,
                              const Shape& row, std::size_t chunk_rows) const {
  const Turn turn;
  Shape shape{0};
  for (const std::size_t extent : row) shape.push_back(extent);
  Dataset created(create_dataset<T>(object(), name, shape, true, chunk_rows));
  created.set_text("description", description);
  return created;
}

bool Group::has(const std::string& name) const {
  const Turn turn;
  return object().check(H5Lexists(*object().id, name.c_str(), H5P_DEFAULT)) > 0;
}

Group Group::group(const std::string& name) const {
  const Turn turn;
  return Group(object().child(H5Gopen2(*object().id, name.c_str(), H5P_DEFAULT), name));
}

Dataset Group::dataset(const std::string& name) const {
  const Turn turn;
  Dataset opened(object().child(H5Dopen2(*object().id, name.c_str(), H5P_DEFAULT), name));
  // Readers take their memory by the shape, which HDF5 lets exceed what was ever written. The
  // factor is for a file that a user has compressed.
  const Shape shape = opened.shape();
  const double values = std::accumulate(shape.begin(), shape.end(), 1.0, std::multiplies{});
  if (values > 1000 * static_cast<double>(object().file->size())) {
    opened.damaged("the shape has more values than the file can hold");
  }
  return opened;
}

NewFile::NewFile(const std::filesystem::path& path, const Format& format)
    : Group(create_file(path)) {
  set_text("format", format.name);
  set_integer("format_version", format.version);
  set_text("code_version", version());
  set_text("units", "G = c = M = 1, with M the mass of the black hole");
}

void NewFile::commit() const {
  const Turn turn;
  OpenFile& file = *object().file;
  file.check(H5Fflush(*file.id, H5F_SCOPE_LOCAL), "its end");
  const std::size_t size = file.size();
  file.check(H5Fclose(file.id.release()), "its end");
  file.pending->trim(size);
  file.pending->commit();
}

Group open(const std::filesystem::path& path, std::span<const Format> formats) {
  const Turn turn;
  Group root(open_file(path));
  require_format(root, path.string(), formats);
  return root;
}

Group open_image(const std::string& name, std::string_view bytes, const Format& format) {
  const Turn turn;
  Group root(open_bytes(name, bytes));
  require_format(root, name, std::span(&format, 1));
  return root;
}

#define APSIS_INSTANTIATE(T)                                                                    \
  template std::vector<T> Dataset::read<T>(std::size_t, std::size_t) const;                     \
  template void Dataset::append<T>(std::span<const T>) const;                                   \
  template void Group::write<T>(const std::string&, std::span<const T>, std::string_view,       \
                                const Shape&) const;                                            \
  template Dataset Group::create_growing<T>(const std::string&, std::string_view, const Shape&, \
                                            std::size_t) const;
APSIS_INSTANTIATE(double)
APSIS_INSTANTIATE(std::int64_t)
APSIS_INSTANTIATE(std::complex<double>)
APSIS_INSTANTIATE(std::complex<float>)
APSIS_INSTANTIATE(char)
#undef APSIS_INSTANTIATE

}  // namespace apsis::h5
