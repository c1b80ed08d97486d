#pragma once

#include "base/machine.h"
#include "coupling/frozen_levels.h"
#include "driver/input_checks.h"
#include "driver/recorder.h"
#include "grid/host_mesh.h"
#include "operator/finest_state.h"
#include "output/folder.h"

#include <functional>

namespace tarn {

/// A case on its grid: what both the executable and a host drive. Calls are collective, except
/// those that only return a member.
class Simulation {
public:
  struct Host {
    HostDomain domain;
    int points_per_cell;
    std::function<HostMesh(const Lattice &)> read_mesh; // for the constructor alone
  };

  /// Reads and checks the case, and writes nothing. Throws an InputError.
  Simulation(const Communicator &communicator, const Parameters &parameters,
             const std::optional<Host> &host = {}, KnownWarnings *known_warnings = nullptr);

  /// Checks the keys of the output too.
  void prepare_output();
  /// With `resume` it goes on from the folder's checkpoint, and returns whether there was one. If
  /// that does not fit, the state is of no more use. References to the problem, the solver and the
  /// state end with it, as an earlier Tarn's checkpoint has the case read again.
  bool begin_output(bool resume = false);

  Summary end_output(Summary summary = {});

  /// Returns where the folder's earlier results went, if it had any. It is known on the root.
  const std::filesystem::path &earlier_results() const { return set_aside; }

  /// `is_last` takes the end's snapshot first, which a longer run then keeps.
  void write_checkpoint(bool is_last = false);

  /// These two go by the simulated time and by this rank's own clock. Not collective.
  bool has_passed_checkpoint_interval() const;
  bool has_passed_wall_time_interval() const;

  /// Takes one step, which stops at `limit` or at the next output time.
  void step(double limit);

  /// Now and then moves points between the ranks, by their cost. It needs a parameter file's grid
  /// that is being recorded, and it ends all references to the solver and the state.
  void balance_load();

  /// Moves the run to a host's new mesh, which ends all references to the solver and the state. A
  /// mesh that is refused leaves the run as it was.
  void follow(HostMesh next);

  /// Shows the present state to the output, if that has begun.
  void observe();

  /// Returns the present state, for evaluation between the points.
  std::shared_ptr<const FrozenLevels> frozen_state();

  /// Throws an InputError unless `values` has one finite value for each point of `lasting_state`.
  void require_point_values(const std::vector<double> &values) const;

  const Problem &problem() const { return *own_problem; }
  const Parameters &parameters() const { return given; }
  const Host &given_host() const { return host.value(); }
  std::shared_ptr<const Grid> base_grid() const { return grid; }
  long mesh_changes() const { return n_mesh_changes; } // by `follow`
  Solver &solver() const { return *own_solver; }
  const StateView &state() const { return own_solver->view(); }

  /// Returns a view of the finest points that a host can keep, as it outlasts a change of the
  /// solver.
  const State &lasting_state() const { return forwarded; }

  Purpose purpose = Purpose::alone; // It must be set before the output is prepared.

private:
  class ForwardedState final : public State {
  public:
    explicit ForwardedState(const Simulation &owner) : owner(owner) {}

    MPI_Comm communicator() const override { return finest().communicator(); }
    double cell_area() const override { return finest().cell_area(); }
    std::vector<double> cell_areas() const override { return finest().cell_areas(); }
    std::vector<Position> points() const override { return finest().points(); }
    std::vector<double> values(Quantity quantity) const override {
      return finest().values(quantity);
    }

  private:
    FinestState finest() const { return FinestState(owner.state()); }

    const Simulation &owner;
  };

  using Edition = ReadingRules::Edition;

  /// Reads the case by those rules, and sets up its initial state. A host's grid stays.
  void set_up(const Communicator &communicator, Edition edition);
  std::unique_ptr<Solver> make_solver_for(const Problem &problem) const;
  void require_usable(const HostMesh &mesh, const Problem &problem) const;
  /// Saves the run to memory, and loads it into a new solver on the grid that `make_grid` gives.
  void migrate(const std::function<std::shared_ptr<Grid>()> &make_grid);
  bool records_faces() const;
  void set_up_again(Edition edition);
  const ReadingRules &rules() const { return own_problem->reader.frame().rules; }
  void make_recorder();

  void persist(Archive &archive);
  bool load_checkpoint();
  void require_recording() const;

  Parameters given;
  std::optional<Host> host;
  KnownWarnings *known_warnings;
  ForwardedState forwarded{*this};
  /// Why the current rules refused a case that only an earlier Tarn's checkpoint can go on with.
  std::optional<InputError> refusal;
  std::unique_ptr<Problem> own_problem;
  std::shared_ptr<Grid> grid;
  HostMesh host_mesh;
  bool has_host_levels = false; // It stays so if the host coarsens them away.
  long n_mesh_changes = 0;
  std::unique_ptr<Solver> own_solver;
  std::optional<FolderLock> lock;
  std::filesystem::path set_aside;
  std::optional<Recorder> recorder;
  double checkpoint_time = 0;
  Stopwatch since_checkpoint;
  bool is_recording = false;
  double stepping_seconds = 0, memory = 0;
  long rebalances = 0, last_balance = 0;
  std::vector<FrozenLevels::Layout> frozen_layouts;
  std::shared_ptr<FrozenLevels> frozen;
  long frozen_revision = -1;
};

/// Estimates the bytes of all ranks together.
double memory_needed(const Parameters &parameters, int dim, std::size_t points,
                     Integrator integrator);

} // namespace tarn
