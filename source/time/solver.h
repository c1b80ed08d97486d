#pragma once

#include "operator/ledger.h"
#include "operator/problem.h"
#include "operator/state_view.h"
#include "processes/host_forcing.h"

namespace tarn {

struct TrilinosVector;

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

/// Hears what the levels of refinement do within a step of the base grid. Calls are collective.
class LevelWatcher {
public:
  virtual ~LevelWatcher() = default;

  /// Follows each step of each level but the base grid, once the finer ones have caught up with it.
  virtual void after_level_step(int level) = 0;

  /// Between these, the levels whose patches differ from `next` are replaced, which ends all
  /// references to them. Their records stay with the points that they keep.
  virtual void before_remesh(const Mesh &next) = 0;
  virtual void after_remesh() = 0;
};

/// Moves a state of any precision through time.
class Solver {
public:
  struct Status {
    double time = 0;
    long steps = 0;
    long repeated_steps = 0; // those taken again
    double cell_steps = 0;   // the cells of each level, summed over its steps
    double min_depth = 0;    // at any step so far
    Integrator integrator = Integrator::ssprk3;
    double cfl = 0;
  };

  /// What the busiest rank sends in one exchange of halos.
  struct Traffic {
    long messages = 0, bytes = 0;
  };

  virtual ~Solver() = default;

  /// Takes one stable step, which ends exactly at `limit` if it gets that far. If it throws a
  /// RunError, the state is the last good one. Collective.
  virtual void step(double limit) = 0;

  /// Returns the length of the next step.
  virtual double stable_step() const = 0;

  /// Loading needs a solver that has taken no step, or the one that saved. If it throws, the
  /// solver is of no more use. Collective.
  virtual void persist(Archive &archive) = 0;

  /// Returns what the user should know of the boundaries and the processes, so far.
  virtual std::vector<std::string> warnings() const = 0;

  /// Each level of refinement has a solver of its own, which only this one may step.
  virtual bool has_levels() const { return false; } // also while it is the base grid alone
  virtual int finest_level() const { return 0; }
  virtual Solver &level(int /*number*/) { return *this; }
  /// Returns the finest level that some of this ground has, or that it is known to be able to get.
  virtual int finest_level_within(const Bounds & /*bounds*/) { return 0; }
  /// Moves the water to a host's new mesh. Collective.
  virtual void follow(const Mesh & /*next*/) {}

  // These are those of one level. A solver with levels gives those of the base grid.
  virtual const Problem &problem_of_level() const = 0;
  virtual const StateView &view() const = 0;
  virtual FieldSet &fields() = 0;
  virtual FluxMeter &fluxes() = 0;
  virtual HostForcing &host_forcing() = 0;
  /// Returns null unless the precision is double.
  virtual BareOperator *bare() { return nullptr; }

  const Status &status() const { return now; }

  /// Returns the volume that came in since the start, less that which left. Collective.
  virtual double volume_added() const {
    return ledger.net_added.over_ranks(view().grid().communicator()).value() *
           view().grid().lattice().full_area();
  }

  /// Returns what the water of the start has gained, as changes of the mesh have sampled the ground
  /// under it anew. Collective.
  virtual double volume_resampled() const { return 0; }

  LevelWatcher *watcher = nullptr;
  Ledger ledger;
  std::string instruction_set;
  Traffic halo_traffic;
  long revision = 0;      // It changes whenever the view does.
  long counted_step = -1; // The step with this number counts its faces for the FluxMeter.
  /// Each step sends the first along with its reduction, at no cost, and returns the ranks'
  /// greatest.
  int request = 0, greatest_request = 0;

protected:
  Status now;
};

/// Samples the initial state. `problem` and `grid` must outlive the solver. Collective.
std::unique_ptr<Solver> make_solver(const Problem &problem, const Grid &grid);

/// Estimates the memory that a solver needs for each point.
double bytes_per_point(const Parameters &parameters, int dim, Integrator integrator);

} // namespace tarn
