#include <utility>

#include "apsis/loss_model.hpp"

namespace apsis {
namespace {

class TableLosses final : public LossModel {
 public:
  explicit TableLosses(Table table) : table_(std::move(table)) {}

  [[nodiscard]] AveragedRates rates(const Orbit& orbit) const override {
    return table_.rates(orbit);
  }
  [[nodiscard]] AveragedRates second_order_rates(const Orbit& orbit) const override {
    return table_.second_order_rates(orbit);
  }
  [[nodiscard]] bool has_second_order() const override { return table_.has_second_order(); }
  [[nodiscard]] InterpolatedShifts frequency_shifts(const Orbit& orbit) const override {
    return table_.frequency_shifts(orbit);
  }
  [[nodiscard]] bool has_frequency_shifts() const override {
    return table_.has_force() || table_.has_second_order();
  }
  [[nodiscard]] bool has_derivatives() const override { return true; }
  [[nodiscard]] TableDomain domain() const override { return table_.domain(); }
  [[nodiscard]] std::string description() const override {
    return "the table " + table_.identity();
  }

 private:
  Table table_;
};

}  // namespace

std::shared_ptr<const LossModel> table_losses(const Table& table) {
  return std::make_shared<const TableLosses>(table);
}

std::shared_ptr<const LossModel> default_losses() { return table_losses(default_table()); }

}  // namespace apsis
