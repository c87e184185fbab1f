#pragma once

// How a job of second order runs. An attempt has two phases. The first has a block for each (l, m)
// of the first-order field. The second has one for each panel outside the tube and each instant
// within it, whose input is that part of every mode. An attempt that misses its tolerance is
// followed by a finer one.

#include "second_order/sections.hpp"
#include "second_order/sphere.hpp"
#include "second_order/verdict.hpp"

namespace apsis::second_order {

/// What is done with the first-order field, at one resolution.
class Attempt {
 public:
  Attempt() = default;
  Attempt(const Attempt&) = delete;
  Attempt& operator=(const Attempt&) = delete;
  virtual ~Attempt() = default;

  [[nodiscard]] virtual Layout& layout() = 0;

  /// `modes` has the section of that sample or panel from each (l, m), by mode_index.
  [[nodiscard]] virtual BlockData in_tube(std::size_t sample, std::span<const Section> modes,
                                          SphereProducts& sphere) const = 0;
  [[nodiscard]] virtual BlockData outside(std::size_t panel, std::span<const Section> modes,
                                          SphereProducts& sphere) const = 0;

  /// Takes the blocks by mode_index, by panel and by sample.
  [[nodiscard]] virtual Verdict reduce(std::span<const Section> fields,
                                       std::span<const Section> outside,
                                       std::span<const Section> tube) const = 0;
};

/// Every rank makes its own Attempt, so this must be a pure function of the problem and the number.
using Planner = std::function<std::unique_ptr<Attempt>(const Problem&, int attempt, const Poll&)>;

[[nodiscard]] std::unique_ptr<Job> attempts_job(const Problem& problem, Planner planner);
[[nodiscard]] std::unique_ptr<Worker> attempts_worker(Planner planner);

}  // namespace apsis::second_order
