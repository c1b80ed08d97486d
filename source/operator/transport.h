#pragma once

#include "operator/operator.h"

namespace tarn {

/// Carries the processes' concentrations. They follow each step with the very volumes that the step
/// moved, so that each is conserved and a uniform one stays uniform.
template <typename Number>
class Transport {
public:
  /// Collective.
  Transport(Solution<Number> &solution, Operator<Number> &equations);

  /// Follows the step that has just been taken from the solution's state. If it throws a RunError,
  /// nothing has changed. Collective.
  void advance(double from, double to);

private:
  /// A point through which more water ran in the step than it held before.
  struct FlushedCell {
    int i, j;
  };

  class Row;

  struct Carried {
    ProcessField &field;
    PaddedField of_sources;
    std::vector<double> at_inlets = {};
  };

  void sample_inflows(double time);
  void carry(Carried &carried);
  void find_outflows(std::size_t block, const Carried &carried);
  void exchange_outflows(const Carried &carried);
  bool mix_flushed_cells(const Carried &carried);
  double mix(std::size_t block, Carried &carried);

  template <typename Work>
  void for_each_block(const Work &work) const;

  /// A face on the boundary.
  struct Inlet {
    std::size_t block;
    Index point;
    int side;
  };

  const Solution<Number> &solution;
  const Grid &grid;
  const Operator<Number> &equations;
  const PaddedLayout &layout;
  HaloPlan plan;
  std::vector<Carried> all;
  std::vector<Inlet> inlets;
  std::vector<double> visible, leaving, surplus;
  Halo<double> visible_around, leaving_around;
  std::vector<std::vector<FlushedCell>> flushed; // for each block
};

} // namespace tarn
