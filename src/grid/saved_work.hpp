#pragma once

#include <string>
#include <vector>

#include "grid/orbit_files.hpp"
#include "parallel/job_work.hpp"

namespace apsis::grid {

/// A job whose blocks go to its files at each save, and whose result goes there at the end.
class SavedWork : public parallel::JobWork {
 public:
  explicit SavedWork(OrbitFiles files);

  void accept(const Block& block, std::span<const double> data, double seconds) override;
  void resume() override;
  void save() override;
  void record_failure(const std::string& reason) override;

 private:
  void keep(Result&& result) override;

  OrbitFiles files_;
  std::uint64_t length_ = 0;  ///< of the file of blocks
  std::vector<std::string> unsaved_;
  std::size_t unsaved_bytes_ = 0;
  double seconds_ = 0;
};

}  // namespace apsis::grid
