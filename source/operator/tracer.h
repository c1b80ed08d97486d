#pragma once

#include "operator/operator.h"

namespace tarn {

/// A passive tracer. It follows each step with the very volumes that the step moved, so that it is
/// conserved and a uniform one stays uniform.
template <typename Number>
class Tracer {
public:
  /// Collective.
  Tracer(const Problem &problem, const Grid &grid, Operator<Number> &equations);

  /// Follows the step that `equations` has just taken from `state`. If it throws a RunError,
  /// nothing has changed. Collective.
  void advance(const Number *state, double from, double to);

  struct Content {
    std::vector<double> concentration; // for each point; it means nothing on dry land
    double added = 0;                  // to this rank's part, as concentration times volume
  } content;

private:
  /// A point through which more water ran in the step than it held before.
  struct Passage {
    int i, j;
  };

  class Row;

  void find_outflows(std::size_t block, const Number *state);
  void exchange_outflows();
  double mix(std::size_t block, const Number *state);
  bool settle_passages(const Number *state);
  void sample_boundary(double time);

  template <typename Work>
  void for_each_block(const Work &work) const;

  /// A face on the boundary.
  struct Inlet {
    std::size_t block;
    Index point;
    int side;
    double concentration;
  };

  const Problem &problem;
  const Grid &grid;
  const Operator<Number> &equations;
  HaloPlan plan;
  PaddedLayout layout;
  std::optional<PaddedField> of_sources;
  std::vector<Inlet> inlets;
  std::vector<double> visible, leaving, surplus;
  Halo<double> visible_around, leaving_around;
  std::vector<std::vector<Passage>> passages; // for each block
};

} // namespace tarn
