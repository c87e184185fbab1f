#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "job/job.hpp"

namespace apsis::parallel {

/// An open orbit as its owner sees it: a Job, and whatever keeps its progress and its result.
/// A FileError from any of these ends the run; any other exception fails this orbit alone.
class Work {
 public:
  Work() = default;
  Work(const Work&) = delete;
  Work& operator=(const Work&) = delete;
  virtual ~Work() = default;

  /// As in Job; `seconds` is what the block cost.
  [[nodiscard]] virtual std::optional<Block> draw(bool speculate) = 0;
  [[nodiscard]] virtual BlockData input(const Block& block) const = 0;
  virtual void accept(const Block& block, std::span<const double> data, double seconds) = 0;
  [[nodiscard]] virtual bool wants(const Block& block) const = 0;
  [[nodiscard]] virtual bool finished() const = 0;
  [[nodiscard]] virtual Job::Progress progress() const = 0;

  /// Takes in what an earlier run saved; called once, first.
  virtual void resume() {}
  /// Makes every accepted block survive the process.
  virtual void save() {}

  struct Verdict {
    bool converged = false;
    std::string notes;
  };
  /// Reduces the blocks and keeps the result.
  [[nodiscard]] virtual Verdict conclude() = 0;
  virtual void record_failure(const std::string& /*reason*/) {}
};

using OpenWork =
    std::function<std::unique_ptr<Work>(const Problem& problem, const std::string& place)>;

}  // namespace apsis::parallel
