#pragma once

#include <memory>
#include <vector>

#include "modes/point_layout.hpp"
#include "source/point_mass.hpp"

namespace apsis {

/// Batches of the point mass in double-double precision, orbit and source included, for l + m even.
class PreciseBatch {
 public:
  /// On the orbit (p + shift, e). The arguments must outlive it.
  PreciseBatch(const PointMass& mass, const PointLayout& layout, double shift = 0);
  PreciseBatch(const PreciseBatch&) = delete;
  PreciseBatch& operator=(const PreciseBatch&) = delete;
  ~PreciseBatch();

  /// The harmonic k[i] in lane i at each place, with the whole orbit in place of a share. Series
  /// and interpolants are cut at the relative `accuracy`.
  void solve(const std::array<int, lane_count>& k, double accuracy,
             std::vector<ModeFields>& fields);

 private:
  class Work;
  std::unique_ptr<Work> work_;
};

}  // namespace apsis
