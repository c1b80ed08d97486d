#pragma once

#include "base/precision.h"
#include "kernel/maxima.h"
#include "processes/process_grid.h"

#include <variant>

namespace tarn {

/// What turns depth and discharge into the other quantities.
struct Water {
  double density, dry_depth;
  bool manning;

  /// Computes a velocity or a shear stress.
  double derive(Quantity quantity, double depth, double discharge_x, double discharge_y,
                double friction) const;
};

constexpr bool is_derived(Quantity quantity) {
  return quantity > Quantity::discharge_y && quantity != Quantity::tracer;
}

/// Read-only access to the state on a rank's own points, by rows.
class StateView : public State {
public:
  virtual const Grid &grid() const = 0;
  virtual Water water() const = 0;
  virtual const std::deque<ProcessField> &process_fields() const = 0;

  /// Returns the next level of refinement, or null. The base grid always has every point, and those
  /// under a finer level follow that one's water.
  virtual const StateView *finer() const = 0;

  /// Returns 1 for each own point that lies under that level. It is empty if there is none.
  virtual const std::vector<char> &covered() const = 0;

  /// Returns the field behind Quantity::tracer, or null.
  const ProcessField *tracer() const {
    for (const ProcessField &field : process_fields())
      if (field.name == "tracer")
        return &field;
    return nullptr;
  }

  /// Reads `count` values eastwards from the point `first` of an own block, in its indices. The
  /// quantity must not be a derived one.
  virtual void read(Quantity quantity, int block, const Index &first, int count,
                    double *values) const = 0;

  /// Returns whether the state has more digits than a double. The overload below gives them all.
  virtual bool is_quadruple() const = 0;
  virtual void read(Quantity quantity, int block, const Index &first, int count,
                    Float128 *values) const = 0;

  /// Reads row `j` of the slopes along `axis` of the bed, the surface or a discharge. They are 0
  /// where the method or the dimension has none.
  virtual void read_slopes(Quantity quantity, int axis, int block, int j, double *values) const = 0;
  virtual void read_friction(int block, int j, double *values) const = 0;

  /// Returns a row in place, from the point `first` on. There is none in quadruple precision, and
  /// it has no `discharge_y` in 1D.
  using RowInPlace = std::variant<std::monostate, WaterRow<double>, WaterRow<float>>;
  virtual RowInPlace row_in_place(int block, const Index &first) const = 0;

  virtual const std::vector<double> &initial_bed() const = 0;

  /// Returns the points of a block's row that may differ from how they started.
  virtual Span changed_points(int block, int j) const = 0;

  /// Returns the surface and the depth of a point that has not risen: those of the start, on the
  /// present bed. It is for runs with levels, which are never in quadruple precision.
  std::array<double, 2> water_at_rest(int block, const Index &point) const;

  MPI_Comm communicator() const final { return grid().communicator().get(); }
  double cell_area() const final;
  std::vector<double> cell_areas() const final;
  std::vector<Position> points() const final;
  std::vector<double> values(Quantity quantity) const final;
};

} // namespace tarn
