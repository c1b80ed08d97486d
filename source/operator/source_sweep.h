#pragma once

#include "operator/process_list.h"

namespace tarn {

/// Gives the processes' rates on one block in one stage. Those of the slopes are central
/// differences, for which the processes are also asked at the points around the block.
template <typename Number>
class SourceSweep final : public SourceRows<Number> {
public:
  /// The rates of the depth count with `weight` towards the SourceAccount.
  SourceSweep(const Solution<Number> &solution, ProcessList<Number> &processes, std::size_t block,
              const BlockView<Number> &view, double time, double weight);

  bool is_needed() const { return !acting.empty() || !acting_on_own.empty(); }
  const Number *row(int j) override;

  /// What a plugin threw, if one did. Its rates are then incomplete.
  std::exception_ptr failure;

private:
  /// A block's row, and one more point at each end.
  using Values = std::array<double, max_block_width + 2>;

  struct Row {
    int j = -2;
    Values depth, solid;
    Values supply; // the rate of the depth, of those sources alone that add water
    std::array<Values, 2> discharge;
    std::array<Values, 3> rate;
  };

  class RowForProcess;

  struct Stored {
    const Number *values, *ground;
    Location at;
  };

  const Row &evaluated(int j);
  Index stand_in(int i, int j) const;
  Stored stored_at(int i, int j) const;
  void read(Row &row, Values &bed, int first, int count) const;
  void add_slopes(const Row &middle, int axis, const Row &before, const Row &after);

  const Solution<Number> &solution;
  ProcessList<Number> &processes;
  std::size_t block;
  const BlockView<Number> &view;
  double time, weight;
  std::vector<const GridProcess *> acting, acting_on_own;
  bool is_uniform = true;
  Values x;
  std::array<Row, 3> ring;
  std::array<Number, std::size_t{9} * max_block_width> result;
};

} // namespace tarn
