#pragma once

// One request for a sampled waveform, as the program and Python both make it.

#include <optional>
#include <string>
#include <vector>

#include "apsis/waveform.hpp"
#include "waveform/sheet.hpp"

namespace apsis::waveform {

struct Request {
  WaveSource source;
  Observer observer;
  WaveformSettings settings;
  Domain domain = Domain::time;
  std::vector<double> times;        ///< in any order; those beyond the inspiral are left out
  std::vector<double> frequencies;  ///< by default those of the samples' discrete transform
  std::optional<double> duration;
  std::optional<double> step;  ///< by default a round one, with four to the shortest period

  /// The options that stand for others. They throw InputError if those are given too.
  void set_binary(std::optional<double> mass_ratio, std::optional<double> mass,
                  const std::vector<double>& masses);
  void set_direction(std::optional<double> theta, std::optional<double> phi,
                     const std::vector<double>& sky);
  /// Julian ones. The binary must be set.
  void set_years(std::optional<double> years);
};

class Recording {
 public:
  /// Does all but the sums. Throws InputError for options that do not go together.
  Recording(Request request, const Poll& poll);
  Recording(const Recording&) = delete;
  Recording& operator=(const Recording&) = delete;

  [[nodiscard]] const Waveform& waveform() const { return waveform_; }
  [[nodiscard]] const WaveAxis& axis() const { return axis_; }
  [[nodiscard]] bool converged() const { return converged_; }
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

  /// It refers to this object.
  [[nodiscard]] Sheet sheet(const Poll& poll) const;

 private:
  void keep_times_in_span();
  [[nodiscard]] WaveAxis even_axis();
  [[nodiscard]] std::vector<Fact> facts() const;
  void fill(const WaveAxis& part, std::span<const ModeIndex> multipoles,
            std::span<double* const> arrays, const Poll& poll) const;

  Request request_;
  std::vector<std::string> notes_;
  Waveform waveform_;
  std::optional<WaveSpectrum> spectrum_;
  WaveAxis axis_{0, 0};
  bool converged_ = true;
};

}  // namespace apsis::waveform
