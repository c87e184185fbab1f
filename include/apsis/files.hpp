#pragma once

// Results as HDF5 files, laid out in docs/formats.md. A file appears whole or not at all, and
// replaces any of the same name. Everything here throws FileError on failure.

#include <filesystem>
#include <span>
#include <vector>

#include "apsis/field.hpp"
#include "apsis/force.hpp"
#include "apsis/second_order.hpp"
#include "apsis/second_order_field.hpp"

namespace apsis {

/// Beside the Fourier series, the file holds the force at chi_j = 2 pi j / samples.
void write_force(const std::filesystem::path& path, const ForceResult& result, int samples = 128);
void write_flux(const std::filesystem::path& path, const FluxResult& result);
/// One group for each mode. Throws InputError unless all share one orbit and its settings.
void write_fields(const std::filesystem::path& path, std::span<const FieldResult> modes);
void write_sources(const std::filesystem::path& path, const SourceResult& result);
void write_second_order_field(const std::filesystem::path& path,
                              const SecondOrderFieldResult& result);
void write_whole_field(const std::filesystem::path& path, const WholeFieldResult& result);
void write_second_order(const std::filesystem::path& path, const SecondOrderResult& result);

/// These give back what was written, less any zeros that end a series. A force file also serves as
/// a flux file.
[[nodiscard]] ForceResult read_force(const std::filesystem::path& path);
[[nodiscard]] FluxResult read_flux(const std::filesystem::path& path);
[[nodiscard]] std::vector<FieldResult> read_fields(const std::filesystem::path& path);
[[nodiscard]] SourceResult read_sources(const std::filesystem::path& path);
[[nodiscard]] SecondOrderFieldResult read_second_order_field(const std::filesystem::path& path);
[[nodiscard]] WholeFieldResult read_whole_field(const std::filesystem::path& path);
[[nodiscard]] SecondOrderResult read_second_order(const std::filesystem::path& path);

}  // namespace apsis
