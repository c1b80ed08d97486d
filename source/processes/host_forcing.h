#pragma once

#include "processes/grid_process.h"

namespace tarn {

/// The rates and the displacement of the bed that a host has set for each point.
class HostForcing final : public GridProcess {
public:
  void declare(Fields &fields) override {
    grid = &ProcessGrid::of(fields);
    const auto add = [&](const std::string &record) {
      return &grid->fields.add_scalar(record, Saving::if_used);
    };
    rates = {add("host source 0"), add("host source 1"), add("host source 2")};
    grid->bed_changes.push_back(displacement = add("displacement"));
  }

  /// Component 0 is the depth, and the others are the discharges. Collective.
  void set_rates(int component, const std::vector<double> &values) {
    rates[component]->use() = values;
    grid->may_all_move = true;
  }

  /// Collective.
  void displace_bed(double time, const std::vector<double> &values) {
    displacement->use() = values;
    grid->move_bed(time);
  }

  Reach reach(std::size_t /*block*/) const override {
    return {false, false, rates[0]->is_used || rates[1]->is_used || rates[2]->is_used,
            rates[0]->is_used};
  }

  std::optional<double> even_supply() const override {
    return reach(0).has_own_rates ? std::nullopt : std::optional(0.0);
  }

  void add_own_rates(const OwnRow &row) const override {
    for (int c = 0; c < 3; ++c)
      if (rates[c]->is_used)
        std::transform(row.rate[c], row.rate[c] + row.count, &rates[c]->values[row.first_point],
                       row.rate[c], std::plus<>());
    for (int i = 0; rates[0]->is_used && i < row.count; ++i)
      row.supply[i] += std::max(rates[0]->values[row.first_point + i], 0.0);
  }

private:
  ProcessGrid *grid = nullptr;
  std::array<PointArray<double> *, 3> rates{};
  PointArray<double> *displacement = nullptr;
};

} // namespace tarn
