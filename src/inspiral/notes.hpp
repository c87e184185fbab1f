#pragma once

// What a result says in words: why it stopped, which time it uses, and what its phase lacks.

#include <algorithm>
#include <string>
#include <string_view>

#include "apsis/inspiral.hpp"
#include "apsis/table.hpp"
#include "inspiral/archive.hpp"

namespace apsis::inspiral {

[[nodiscard]] std::string in_words(const TableDomain& domain);
/// What follows "Stopped".
[[nodiscard]] std::string_view in_words(InspiralStop stop);
[[nodiscard]] std::string stop_note(std::string_view where, double t, const Orbit& orbit);

inline constexpr std::string_view rough_note =
    "The integration missed its tolerance: the force is not smooth enough, or rounding limits it. "
    "See the error estimates.";
/// For an inspiral whose last stage is over in less than the error of its time, `lag`.
[[nodiscard]] std::string unplaced_note(double lag);

/// What a result says of its model.
struct ModelSummary {
  std::string description;
  bool has_second_order = false;
  bool has_alpha = false;  ///< its time is not that of a distant observer

  ModelSummary() = default;
  ModelSummary(const ForceModel& model, const Orbit& start);
  void transfer(Archive& archive) { archive(description, has_second_order, has_alpha); }
};

/// The model's own relative error, delta, gathered along an inspiral. A force that is too weak by
/// delta draws out each stretch of the inspiral, and the phase gained on it, by that share.
struct ForceDoubt {
  double largest = 0;
  double time = 0;   ///< the integral of delta dt
  double phase = 0;  ///< the integral of delta dphi

  void add(double delta, double dt, double dphi) {
    largest = std::max(largest, delta);
    time += delta * dt;
    phase += delta * dphi;
  }
};

/// Fills in the force's description and error, and the notes, of which the first says where the
/// inspiral stopped.
void annotate(Inspiral& inspiral, const ModelSummary& model, const ForceDoubt& doubt,
              double last_time_wanted);

}  // namespace apsis::inspiral
