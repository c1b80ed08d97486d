#pragma once

#include <tarn/choices.h>
#include <tarn/field.h>

#include <mpi.h>

#include <vector>

namespace tarn {

/** A read-only view of the water at the grid points that this rank owns. */
class State {
public:
  virtual ~State() = default;

  virtual MPI_Comm communicator() const = 0;

  /** In m^2, or in m in 1D. On the sphere the cells differ, and this throws an InputError. */
  virtual double cell_area() const = 0;

  /** The area of each point's cell, on the plane or the sphere. */
  virtual std::vector<double> cell_areas() const {
    std::vector<double> areas(points().size(), cell_area());
    return areas;
  }

  /** The points, in the order of every vector of point values. They change only with the mesh. */
  virtual std::vector<Position> points() const = 0;

  /** Solid points have NaN as their bed and their surface, and no water. */
  virtual std::vector<double> values(Quantity quantity) const = 0;
};

/** Watches a run. All ranks make each call together, so an observer may communicate. */
class Observer {
public:
  virtual ~Observer() = default;

  /** When the output begins, and after each step. */
  virtual void after_step(const State & /*state*/, double /*time*/) {}

  /** When the output begins, at each output time and at the end. */
  virtual void snapshot(const State & /*state*/, double /*time*/) {}

  /** Once, with the last good state. */
  virtual void finish(const State & /*state*/, double /*time*/) {}
};

} // namespace tarn
