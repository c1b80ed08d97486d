#pragma once

#include "grid/archive.h"
#include "grid/state_vector.h"
#include "operator/problem.h"
#include "operator/state_view.h"
#include "time/ledger.h"

#include <memory>

namespace tarn {

struct SavedSolver {
  virtual ~SavedSolver() = default;
};

/// The operator on a host's own vectors. ShallowWater documents the members.
class BareOperator {
public:
  virtual ~BareOperator() = default;

  virtual const TrilinosVector &unknowns() const = 0;
  virtual void right_hand_side(double time, const double *unknowns, double *rate) = 0;
  virtual double unit_step(double time, const double *unknowns) = 0;
  virtual void post_step(double time, double dt, double *unknowns) = 0;
  virtual void set_unknowns(double time, const double *unknowns) = 0;
};

/// A state that moves through time. All calls that are not const are collective.
class Solver {
public:
  struct Status {
    double time = 0;
    long steps = 0;
    long repeated_steps = 0; // those taken again
    double min_depth = 0;    // at any step so far
    Integrator integrator = Integrator::ssprk3;
    double cfl = 0;
  };

  /// What the busiest rank sends in one exchange of halos.
  struct Traffic {
    long messages = 0, bytes = 0;
  };

  virtual ~Solver() = default;

  /// Takes one stable step, which ends exactly at `limit` if it gets that far.
  /// If it throws a RunError, the state is the one before the step.
  virtual void step(double limit) = 0;

  /// The length of the next step.
  virtual double stable_step() const = 0;

  /// The volume that came in since the start, less that which left.
  virtual double volume_added() = 0;

  virtual double tracer_added() = 0;

  virtual const Status &status() const = 0;
  virtual const StateView &view() const = 0;
  virtual std::string instruction_set() const = 0;

  /// A number that changes whenever the view does.
  virtual long revision() const = 0;

  virtual Ledger &ledger() = 0;
  virtual void record_face_volumes() = 0;

  /// Makes later steps keep what `face_volume` needs in an own block. Not collective.
  virtual void watch_faces(int block) = 0;
  /// What crossed the face to the west or south of a block's point in the last step.
  virtual double face_volume(int block, int axis, const Index &point) const = 0;

  /// Makes the step with this number count its faces. Not collective.
  virtual void count_faces_in(long step) = 0;
  /// The share of them that were of high order; NaN if nothing moved.
  virtual double high_order_share() = 0;

  /// Sends a number along with the next steps' reductions, at no cost. Not collective.
  virtual void send_request(int request) = 0;
  /// The greatest that any rank sent with the last step.
  virtual int greatest_request() const = 0;

  /// Component 0 is the depth, and the others are the discharges.
  virtual void set_source(int component, const std::vector<double> &rates) = 0;
  virtual void displace_bed(const std::vector<double> &displacement) = 0;

  virtual std::shared_ptr<const SavedSolver> save() const = 0;
  virtual void restore(const SavedSolver &saved) = 0;

  /// Loading needs a solver that has taken no step. If it throws, the solver is of no more use.
  virtual void persist(Archive &archive) = 0;

  virtual Traffic halo_traffic() = 0;

  /// What the user should know of the boundaries and the sources, so far.
  virtual std::vector<std::string> warnings() const = 0;

  /// Null unless the precision is double.
  virtual BareOperator *bare() { return nullptr; }
};

/// Samples the initial state. `problem` and `grid` must outlive the solver. Collective.
std::unique_ptr<Solver> make_solver(const Problem &problem, const Grid &grid);

/// An estimate of the memory that a solver needs for each point.
double bytes_per_point(const Parameters &parameters, int dim, Integrator integrator);

} // namespace tarn
