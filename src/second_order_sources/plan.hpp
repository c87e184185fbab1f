#pragma once

// Where the sources are computed, and with how many first-order modes.

#include <span>
#include <vector>

#include "apsis/second_order_field.hpp"
#include "harmonics/fields.hpp"
#include "orbit/trajectory.hpp"

namespace apsis::sources {

/// The largest of the ten.
[[nodiscard]] double size_of(const Fields& rows);

/// The integral of h^ab conj(h_ab) over the unit sphere, for h_i = 1.
[[nodiscard]] double squared_norm(int i, const Multipole& multipole, double r);

/// On the static frame, the field h_i has the factor 1 / (r sqrt(f)^n), with these n.
inline constexpr std::array<int, field_total> root_f_power{2, 2, 0, 1, 1, 0, 0, 1, 1, 0};

/// Reversing the trace swaps h_3 and h_6.
[[nodiscard]] constexpr int trace_reversed(int i) { return i == h3 ? h6 : i == h6 ? h3 : i; }

/// One mode of one source at one radius.
struct Value {
  Fields rows{};
  double error = 0;

  [[nodiscard]] double size() const { return size_of(rows); }
};

/// Every source is first found for all the l and m of a request; these are they, in its order.
[[nodiscard]] std::vector<Multipole> multipoles_of(const SourceRequest& request);

/// The request as the details of a Problem, and back.
[[nodiscard]] std::vector<double> details_of(const SourceRequest& request);
[[nodiscard]] SourceRequest request_of(std::span<const double> details);

/// What the first-order modes at the radii of a request leave with the owner of the job.
[[nodiscard]] double spectra_bytes(const Trajectory& trajectory, const SourceRequest& request,
                                   const Settings& settings);

/// Throws InputError for what lies outside the solver's limits, and for a radius in the libration
/// region, or too near it or the horizon.
void require_reach(const Orbit& orbit, const SourceRequest& request, const Settings& settings);

/// The terms of the quadratic source at r fall by about exp(-rate) with each l of h1.
[[nodiscard]] double decay_rate(const Trajectory& trajectory, double r);

/// The last l of h1 that should leave the tail at r within the tolerance, or the user's choice.
[[nodiscard]] int planned_lmax(const Trajectory& trajectory, const SourceRequest& request,
                               const Settings& settings, double r);

/// About how many harmonics k of one (l, m) matter.
[[nodiscard]] double harmonic_count(const Orbit& orbit, int l);

}  // namespace apsis::sources
