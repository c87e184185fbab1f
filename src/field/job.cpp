#include "field/job.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "field/field_solver.hpp"

namespace apsis {
namespace {

/// Problem::details, unpacked. For the whole field, `l` holds lmin and lmax.
struct Order {
  bool whole = false;
  FieldSelection selection;

  [[nodiscard]] WholeFieldRequest whole_request() const {
    const auto& [times, radii, hyperboloidal] = selection.slices;
    return {selection.l.at(1), times, radii, hyperboloidal, selection.l.at(0), selection.m};
  }
};

/// Lists numbers as doubles, each vector behind its length.
struct Packer {
  std::vector<double> numbers;

  void operator()(double number) { numbers.push_back(number); }
  void operator()(const Fields& fields) {
    for (const std::complex<double> z : fields) numbers.insert(numbers.end(), {z.real(), z.imag()});
  }
  template <class Item>
  void operator()(const std::vector<Item>& items) {
    numbers.push_back(static_cast<double>(items.size()));
    for (const Item& item : items) (*this)(item);
  }
};

/// The reverse.
struct Unpacker {
  std::span<const double> numbers;

  double next() {
    if (numbers.empty()) throw std::runtime_error("a block of fields ends too soon");
    return std::exchange(numbers, numbers.subspan(1)).front();
  }
  template <class Number>
  void operator()(Number& number) {
    number = static_cast<Number>(next());
  }
  void operator()(Fields& fields) {
    for (std::complex<double>& z : fields) z = {next(), next()};
  }
  template <class Item>
  void operator()(std::vector<Item>& items) {
    items.resize(std::min(static_cast<std::size_t>(next()), numbers.size() + 1));
    for (Item& item : items) (*this)(item);
  }
};

template <class Io>
void layout(Io& io, Order& order) {
  FieldSelection& selection = order.selection;
  for (bool* flag : {&order.whole, &selection.slices.hyperboloidal}) io(*flag);
  for (auto* list : {&selection.l, &selection.m, &selection.k}) io(*list);
  for (auto* list : {&selection.slices.times, &selection.slices.radii}) io(*list);
}

template <class Io>
void layout(Io& io, FieldResult& field) {
  io(field.error);
  io(field.converged);
  for (FieldProfile* profile : {&field.retarded, &field.puncture, &field.residual}) {
    io(profile->value);
    io(profile->derivative);
  }
}

template <class Io>
void layout(Io& io, MultipoleField& field) {
  io(field.error);
  io(field.converged);
  for (auto* rows : {&field.value, &field.time_derivative, &field.derivative}) io(*rows);
}

Problem problem_of(const Orbit& orbit, Order order, const Settings& settings) {
  Packer packer;
  layout(packer, order);
  return {orbit, settings, Kind::field, std::move(packer.numbers)};
}

Order order_of(const Problem& problem) {
  Unpacker unpacker{problem.details};
  Order order;
  layout(unpacker, order);
  return order;
}

/// In the order of the results, which `part` counts.
std::vector<Block> blocks_of(const Order& order) {
  const std::size_t each = std::max<std::size_t>(order.selection.k.size(), 1);
  std::vector<Block> blocks;
  for (const auto [l, m] :
       order.whole ? multipoles(order.whole_request()) : multipoles(order.selection)) {
    for (std::size_t k = 0; k < each; ++k) {
      blocks.push_back({.l = l, .m = m, .part = static_cast<int>(blocks.size())});
    }
  }
  return blocks;
}

// A sweep has about as many harmonics as the field at the periapsis has oscillations in a period,
// and each costs its radial solution and its points.
double block_seconds(const Orbit& orbit, const FieldSelection& selection, int l) {
  const auto radii = static_cast<double>(selection.slices.radii.size());
  if (!selection.k.empty()) return 2e-3 + 2e-4 * radii;
  const auto times = static_cast<double>(selection.slices.times.size());
  const double harmonics = 8 + 4 * orbit.e * (l + 10) / std::pow(1 - orbit.e, 1.5);
  return harmonics * (2e-4 + radii * (2e-6 + 2e-8 * times));
}

double field_seconds(const Problem& problem) {
  const Order order = order_of(problem);
  double seconds = 0;
  for (const Block& block : blocks_of(order)) {
    seconds += block_seconds(problem.orbit, order.selection, block.l);
  }
  return problem.settings.solver == Solver::spectral ? 100 * seconds : seconds;
}

/// Every block is known from the start, and its fields go straight into the result.
class FieldJob final : public Job {
 public:
  FieldJob(const Problem& problem, Order order)
      : order_(std::move(order)),
        settings_(problem.settings),
        trajectory_(problem.orbit),
        blocks_(blocks_of(order_)),
        accepted_(blocks_.size()) {
    for (const Block& block : blocks_) expected_ += cost(block);
    if (order_.whole) {
      whole_.resize(blocks_.size());
    } else {
      fields_.resize(blocks_.size() * fields_per_block());
    }
  }

  std::optional<Block> draw(bool /*speculate*/) override {
    while (next_ < blocks_.size() && accepted_[next_]) ++next_;
    return next_ < blocks_.size() ? std::optional(blocks_[next_++]) : std::nullopt;
  }

  void accept(const Block& block, std::span<const double> data) override {
    if (!wants(block)) return;
    const auto index = static_cast<std::size_t>(block.part);
    Unpacker unpacker{data};
    if (order_.whole) {
      whole_[index].l = block.l;
      whole_[index].m = block.m;
      layout(unpacker, whole_[index]);
    }
    const FieldSelection& selection = order_.selection;
    for (std::size_t j = 0; !order_.whole && j < fields_per_block(); ++j) {
      const std::size_t slice = selection.k.empty() ? j : index % selection.k.size();
      FieldResult& field = fields_[index * fields_per_block() + j];
      field = blank_field(trajectory_, settings_, selection.request({block.l, block.m}, slice));
      layout(unpacker, field);
    }
    accepted_[index] = true;
    progress_ = {std::max(progress_.l, block.l), progress_.modes + 1,
                 progress_.fraction + cost(block) / expected_};
  }

  [[nodiscard]] bool wants(const Block& block) const override {
    const auto index = static_cast<std::size_t>(block.part);
    return index < blocks_.size() && blocks_[index] == block && !accepted_[index];
  }

  [[nodiscard]] bool finished() const override { return progress_.modes == std::ssize(blocks_); }
  [[nodiscard]] Progress progress() const override { return progress_; }

  Result result() override {
    const bool converged = std::ranges::all_of(whole_, &MultipoleField::converged) &&
                           std::ranges::all_of(fields_, &FieldResult::converged);
    if (!order_.whole) return {converged, {}, std::move(fields_)};
    return {converged,
            {},
            WholeFieldResult{trajectory_.orbit(), settings_, order_.whole_request(),
                             std::move(whole_), converged}};
  }

 private:
  [[nodiscard]] std::size_t fields_per_block() const {
    return std::max<std::size_t>(order_.selection.slices.times.size(), 1);
  }
  [[nodiscard]] double cost(const Block& block) const {
    return block_seconds(trajectory_.orbit(), order_.selection, block.l);
  }

  Order order_;
  Settings settings_;
  Trajectory trajectory_;
  std::vector<Block> blocks_;
  std::vector<bool> accepted_;
  std::size_t next_ = 0;
  double expected_ = 0;
  Progress progress_;
  std::vector<MultipoleField> whole_;  ///< one of these two is filled
  std::vector<FieldResult> fields_;
};

class FieldWorker final : public Worker {
 public:
  BlockData compute(const Problem& problem, const Block& block, std::span<const double> /*input*/,
                    const Poll& poll) override {
    if (!solver_ || !solver_->serves(problem.orbit, problem.settings)) {
      solver_.emplace(problem.orbit, problem.settings);
    }
    const auto [whole, selection] = order_of(problem);
    const Multipole multipole{block.l, block.m};
    Packer packer;
    const auto pack = [&](auto field) { layout(packer, field); };
    if (whole) {
      pack(solver_->whole(multipole, selection.slices, poll));
    } else if (selection.k.empty()) {
      std::ranges::for_each(solver_->at_times(multipole, selection, poll), pack);
    } else {
      const std::size_t index = block.part % selection.k.size();
      pack(solver_->one_frequency(selection.request(multipole, index), poll));
    }
    return std::move(packer.numbers);
  }

 private:
  std::optional<FieldSolver> solver_;
};

std::unique_ptr<Job> start_fields(const Problem& problem) {
  Order order = order_of(problem);
  if (order.whole) {
    validate(problem.orbit, order.whole_request(), problem.settings);
  } else {
    validate(problem.orbit, order.selection, problem.settings);
  }
  return std::make_unique<FieldJob>(problem, std::move(order));
}

std::unique_ptr<Worker> make_field_worker() { return std::make_unique<FieldWorker>(); }

}  // namespace

const JobKind field_jobs{.block_format = 1,
                         .estimated_seconds = field_seconds,
                         .start = start_fields,
                         .make_worker = make_field_worker};

Problem field_problem(const Orbit& orbit, const FieldSelection& selection,
                      const Settings& settings) {
  return problem_of(orbit, {false, selection}, settings);
}

Problem field_problem(const Orbit& orbit, const WholeFieldRequest& request,
                      const Settings& settings) {
  return problem_of(
      orbit, {true, {{request.lmin, request.lmax}, request.m, {}, slices_of(request)}}, settings);
}

}  // namespace apsis
