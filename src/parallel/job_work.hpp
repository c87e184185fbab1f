#pragma once

#include "parallel/work.hpp"

namespace apsis::parallel {

[[nodiscard]] inline std::string joined(const std::vector<std::string>& notes) {
  std::string all;
  for (const std::string& note : notes) all += (all.empty() ? "" : "; ") + note;
  return all;
}

/// Work on a real Job, of any kind.
class JobWork : public Work {
 public:
  explicit JobWork(std::unique_ptr<Job> job) : job_(std::move(job)) {}

  std::optional<Block> draw(bool speculate) override { return job_->draw(speculate); }
  [[nodiscard]] BlockData input(const Block& block) const override { return job_->input(block); }
  void accept(const Block& block, std::span<const double> data, double /*seconds*/) override {
    job_->accept(block, data);
  }
  [[nodiscard]] bool wants(const Block& block) const override { return job_->wants(block); }
  [[nodiscard]] bool finished() const override { return job_->finished(); }
  [[nodiscard]] Job::Progress progress() const override { return job_->progress(); }

  Verdict conclude() override {
    Result result = job_->result();
    Verdict verdict{result.converged, joined(result.notes)};
    keep(std::move(result));
    return verdict;
  }

 private:
  virtual void keep(Result&& result) = 0;

  std::unique_ptr<Job> job_;
};

}  // namespace apsis::parallel
