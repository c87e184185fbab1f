#pragma once

#include "parallel/work.hpp"

namespace apsis::parallel {

[[nodiscard]] inline std::string joined_notes(const FluxResult& result) {
  std::string all;
  for (const std::string& note : result.notes) all += (all.empty() ? "" : "; ") + note;
  return all;
}

/// Work on a real Job.
class JobWork : public Work {
 public:
  explicit JobWork(const Problem& problem) : job_(problem) {}

  std::optional<Block> draw(bool speculate) override { return job_.draw(speculate); }
  void accept(const Block& block, std::span<const double> data, double /*seconds*/) override {
    job_.accept(block, data);
  }
  [[nodiscard]] bool wants(const Block& block) const override { return job_.wants(block); }
  [[nodiscard]] bool finished() const override { return job_.finished(); }
  [[nodiscard]] Job::Progress progress() const override { return job_.progress(); }

  Verdict conclude() override {
    ForceResult result = job_.result();
    Verdict verdict{result.converged, joined_notes(result)};
    keep(std::move(result));
    return verdict;
  }

 private:
  virtual void keep(ForceResult&& result) = 0;

  Job job_;
};

}  // namespace apsis::parallel
