#pragma once

// Each kind of job, with the ways in which its result is kept.

#include <filesystem>
#include <map>
#include <optional>
#include <string_view>

#include "grid/records.hpp"
#include "job/job.hpp"

namespace apsis {
class TableWriter;
}

namespace apsis::grid {

struct StoredKind {
  const JobKind& jobs;
  std::string_view title;  ///< such as "Self-force"
  std::string_view goal;   ///< such as "the force"
  /// The result in an --output file, if it answers just this problem. Throws FileError. Null
  /// for a kind whose files are too large to read for that.
  std::optional<Result> (*read_answer)(const std::filesystem::path&, const Problem&);
  /// SavedResult::body, and the row made from it. Null for a kind that no table holds.
  std::string (*encode_row)(const Result&);
  void (*add_row)(TableWriter&, const Problem&, const SavedResult&);
};

[[nodiscard]] const StoredKind& kind_of(const Problem& problem);

[[nodiscard]] inline std::unique_ptr<Job> start_job(const Problem& problem) {
  return kind_of(problem).jobs.start(problem);
}

[[nodiscard]] inline double estimated_cost(const Problem& problem) {
  return kind_of(problem).jobs.estimated_seconds(problem);
}

/// Computes blocks of every kind.
class AnyWorker final : public Worker {
 public:
  BlockData compute(const Problem& problem, const Block& block, std::span<const double> input,
                    const Poll& poll) override;

 private:
  std::map<Kind, std::unique_ptr<Worker>> workers_;
};

}  // namespace apsis::grid
