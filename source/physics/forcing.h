#pragma once

#include "grid/archive.h"
#include "physics/padded_field.h"

#include <tarn/source.h>

#include <functional>

namespace tarn {

/// A row of points, and where it lies in a PaddedLayout.
struct PaddedRow : Source::Points {
  std::size_t block, offset;
  int pitch;
};

/// A source of Tarn's own, which knows the grid and keeps its fields' values.
class Forcing : public Source {
public:
  /// Whether a point of an own block, in that block's indices, is not solid.
  using IsOpen = std::function<bool(std::size_t block, const Index &point)>;

  /// Once, before all else. `layout` outlives the forcing's use. Collective.
  virtual void attach(const PaddedLayout &layout, const IsOpen &is_open) = 0;

  /// The depth at a point of an own block, in that block's indices.
  using DepthAt = std::function<double(std::size_t block, const Index &point)>;

  struct Step {
    double from, to;
    double longest; // no step is longer, also if a host takes it
    DepthAt depth;  // at its start
  };

  /// Collective.
  virtual void begin_step(const Step & /*step*/) {}
  /// The step that began last was a good one.
  virtual void end_step() {}

  /// Lowers the rates of the depth in row `j` of a block by what it takes from the points that were
  /// wet when the step began. That has no slopes, so it is not asked of other blocks' points.
  virtual void take_from_row(std::size_t /*block*/, int /*j*/, double * /*rates*/) const {}

  /// What the user should know of the run so far.
  virtual std::optional<std::string> warning() const { return std::nullopt; }

  /// Its memory. `name` tells it from the other forcings.
  virtual void persist(Archive & /*archive*/, const std::string & /*name*/) {}

  /// Before the rows of a stage, which threads may then ask for at once.
  virtual void prepare(double /*time*/) {}

  // These three are for the stage that it is prepared for.
  virtual bool acts_on(std::size_t block) const = 0;
  virtual bool is_uniform() const { return false; }

  /// Whether it adds water outside its `unsteady_points`.
  virtual bool is_rain() const { return false; }

  /// The points of the lattice where its rates may change although the water does not.
  virtual Box unsteady_points() const { return {}; }

  /// The times between which its rates are linear, if they come from rasters.
  virtual std::vector<double> knots() const { return {}; }

  void add(const Points &points, double /*time*/, const Rates &rates) const final {
    add_to_row(static_cast<const PaddedRow &>(points), rates);
  }

private:
  virtual void add_to_row(const PaddedRow &row, const Rates &rates) const = 0;
};

} // namespace tarn
