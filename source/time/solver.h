#pragma once

#include "operator/problem.h"
#include "operator/state_view.h"

#include <memory>

namespace tarn {

/// A state that moves through time. All calls that are not const are collective.
class Solver {
public:
  struct Status {
    double time = 0;
    long steps = 0;
    long repeated_steps = 0; // those taken again, shorter
    double min_depth = 0;    // at any step so far
    Integrator integrator = Integrator::ssprk3;
    double cfl = 0;
  };

  virtual ~Solver() = default;

  /// Takes one stable step, which ends exactly at `limit` if it gets that far.
  /// If it throws a RunError, the state is the one before the step.
  virtual void step(double limit) = 0;

  /// The length of the next step.
  virtual double stable_step() const = 0;

  /// The volume that came in since the start, less that which left.
  virtual double volume_added() = 0;

  virtual const Status &status() const = 0;
  virtual const StateView &view() const = 0;
  virtual std::string instruction_set() const = 0;
};

/// Samples the initial state. `problem` and `grid` must outlive the solver. Collective.
std::unique_ptr<Solver> make_solver(const Parameters &parameters, const Problem &problem,
                                    const Grid &grid);

/// An estimate of the memory that a solver needs for each point.
double bytes_per_point(const Parameters &parameters, int dim, Integrator integrator);

} // namespace tarn
