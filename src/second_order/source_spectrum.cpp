#include "second_order/source_spectrum.hpp"

#include <algorithm>

#include "support/fft.hpp"

namespace apsis::second_order {
namespace {

std::size_t wrapped(int k, std::size_t size) {
  const int count = static_cast<int>(size);
  return (k % count + count) % count;
}

}  // namespace

std::vector<PanelSpectra> unpack_field(const Layout& layout, std::size_t panel,
                                       std::span<const Section> modes) {
  std::vector<PanelSpectra> field;
  for (int l = 0; l <= layout.resolution.outside_l; ++l) {
    for (int m = 0; m <= l; ++m) {
      field.push_back(
          unpack_spectra(modes[mode_index(l, m)], {l, m}, layout.outside[panel].size()));
    }
  }
  return field;
}

std::vector<Spectrum> faded_field(const Layout& layout, std::span<const PanelSpectra> field,
                                  std::size_t node, double r) {
  std::vector<Spectrum> faded;
  for (const PanelSpectra& spectra : field) {
    fade_gauge(layout, layout.field_window, r, faded.emplace_back(spectra[node]));
  }
  return faded;
}

std::size_t widest_band(std::span<const PanelSpectra> field, int l) {
  std::size_t widest = 0;
  for (const PanelSpectra& spectra : field.first(mode_count(l))) {
    widest = std::max(widest, spectra[0].modes.size());
  }
  return widest;
}

SourceSpectrum::SourceSpectrum(const Layout& layout, std::size_t least_times,
                               std::vector<Degrees> ranges, SphereProducts& sphere)
    : layout_(layout),
      size_(static_cast<std::size_t>(lane_count) *
            fft_size(static_cast<int>((least_times + lane_count - 1) / lane_count))),
      ranges_(std::move(ranges)),
      sphere_(sphere),
      source_(mode_count(layout.resolution.test_l) * ranges_.size() * amplitude_count,
              Series(size_)) {}

void SourceSpectrum::compute(const Frame& frame, std::span<const Spectrum> h,
                             std::span<const Spectrum> factor) {
  const std::array spectra{h, factor};
  for (const int which : {0, 1}) {
    Sampled& field = fields_[which];
    field.in_time.resize(spectra[which].size());
    field.on_frame.resize(spectra[which].size());
    for (std::size_t n = 0; n < field.in_time.size(); ++n) {
      sum_harmonics(spectra[which][n], field.in_time[n]);
    }
  }
  const Resolution& resolution = layout_.resolution;
  std::vector<SphereSource> sources(ranges_.size());
  for (std::size_t first = 0; first < size_; first += lane_count) {
    for (Sampled& field : fields_) {
      for (std::size_t n = 0; n < field.in_time.size(); ++n) {
        frame.project(h[n].multipole, field.in_time[n][first / lane_count], field.on_frame[n]);
      }
    }
    sphere_.multiply(fields_[factor.empty() ? 0 : 1].on_frame, ranges_, fields_[0].on_frame,
                     resolution.outside_l, resolution.test_l, sources);
    auto series = source_.begin();
    for (std::size_t mode = 0; mode < sources[0].size(); ++mode) {
      for (const SphereSource& source : sources) {
        for (const Complex<Lanes>& z : source[mode]) store_lanes(z, &(*series++)[first]);
      }
    }
  }
  for (Series& series : source_) fft_forward(series);
}

void SourceSpectrum::load(std::size_t mode, std::size_t range, int k, int lane,
                          FrameAmplitudes& amplitudes) const {
  const std::size_t first = (mode * ranges_.size() + range) * amplitude_count;
  const std::size_t place = wrapped(k, size_);
  for (int i = 0; i < amplitude_count; ++i) {
    set_lane(amplitudes[i], lane, source_[first + i][place] / static_cast<double>(size_));
  }
}

void SourceSpectrum::sum_harmonics(const Spectrum& spectrum, std::vector<ModeJet>& jets) const {
  const Parity parity = spectrum.multipole.parity();
  jets.resize(size_ / lane_count);
  std::array<Series, 3> series;
  for (int slot = 0; slot < slot_count(parity); ++slot) {
    for (Series& one : series) one.assign(size_, 0.0);
    for (int k = spectrum.first_k; k <= spectrum.last_k(); ++k) {
      const auto& [value, slope] = spectrum.modes[k - spectrum.first_k];
      const int i = first_field(parity) + slot;
      const double omega = layout_.trajectory().frequency(spectrum.multipole.m, k);
      series[0][wrapped(k, size_)] += value[i];
      series[1][wrapped(k, size_)] += slope[i];
      series[2][wrapped(k, size_)] += std::complex(0.0, -omega) * value[i];
    }
    for (Series& one : series) fft_forward(one);
    for (std::size_t group = 0; group < jets.size(); ++group) {
      jets[group].value[slot] = load_lanes(&series[0][group * lane_count]);
      jets[group].dr[slot] = load_lanes(&series[1][group * lane_count]);
      jets[group].dt[slot] = load_lanes(&series[2][group * lane_count]);
    }
  }
}

}  // namespace apsis::second_order
