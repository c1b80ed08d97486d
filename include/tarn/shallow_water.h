#pragma once

#include <tarn/exceptions.h>
#include <tarn/parameters.h>

#include <deal.II/base/function.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/trilinos_vector.h>

#include <limits>
#include <memory>

// deal.II's debug and release libraries cannot share a process.
#if defined(DEBUG) != defined(TARN_WITH_DEBUG_DEAL_II)
#error "The flavours of deal.II differ. Link Tarn::Tarn_debug or Tarn::Tarn_release, to match."
#endif

namespace tarn {

class Simulation;
struct SavedSolver;

/**
 * Fills the empty @p triangulation with the mesh that the executable would compute @p parameters
 * on: that of their `Domain`, or of the bed's raster, in metres. Its boundary ids are 0 to 3. Give
 * ShallowWater the same @p points_per_cell. Collective.
 */
template <int dim>
void make_mesh(dealii::Triangulation<dim> &triangulation, const Parameters &parameters,
               int points_per_cell = 1);

/**
 * The shallow water equations on a host's triangulation.
 *
 * The triangulation may be serial, shared or distributed, and may have holes. Its active cells must
 * be equal, axis-aligned boxes, or come from such by halving all axes, with at most one hanging
 * node on a face. Tarn keeps its communicator, partition, boundary ids and periodic sides, and no
 * reference to it.
 *
 * Every member is collective unless it says otherwise. Errors are thrown on all ranks together:
 * InputError for what the caller gave, RunError if the state goes bad. An exception from the host's
 * own Source, Boundary, Observer or Function comes back as itself on the ranks where it was thrown,
 * and as a RunError with its message on the others. A plain `std::runtime_error` is a RunError on
 * all.
 *
 * *Point values* are vectors with one entry for each of `state().points()`. Transfer converts them
 * from and to finite element fields.
 */
template <int dim>
class ShallowWater {
public:
  using Vector = dealii::TrilinosWrappers::MPI::Vector;

  /** Each cell holds @p points_per_cell grid points along each axis. The time starts at 0. */
  ShallowWater(const dealii::Triangulation<dim> &triangulation, const Parameters &parameters,
               int points_per_cell = 1);
  ~ShallowWater();
  ShallowWater(ShallowWater &&) noexcept;
  ShallowWater &operator=(ShallowWater &&) noexcept;

  /**
   * Moves the water to @p triangulation, which is the first one after any refinement, coarsening or
   * repartitioning. No cell may be coarser than the first one's coarsest. The time, the output, the
   * processes and all that the host has set go on. A mesh that is refused changes nothing; after an
   * error in the case's fields on the finer cells, make a new ShallowWater.
   *
   * If anything has changed, there are new points. An earlier Transfer or saved state is then
   * refused, and a reference to unknowns() ends. source_volumes() starts from 0.
   */
  void follow(const dealii::Triangulation<dim> &triangulation);

  /** @name Tarn's own time stepping */
  ///@{

  /** Takes as many steps as it needs to reach @p time exactly. */
  void advance_to(double time);

  /** Takes one stable step, but not beyond the time @p limit, and returns its length. On a
   * refined mesh it is a step of the coarsest cells, in which finer ones take several. */
  double step(double limit = std::numeric_limits<double>::max());

  /** Not collective. */
  double time() const;

  /** The state at one time, with that of all processes and all that the host had set. */
  using Saved = std::shared_ptr<const SavedSolver>;

  /** For hosts that iterate a step. Output that was written in between stays written. */
  Saved save() const;
  void restore(const Saved &saved);
  ///@}

  /**
   * @name The host's time stepping
   * These need double precision, and a mesh that has always been uniform. A vector holds the owned
   * unknowns in an order of Tarn's own, and any linear operation on it is meaningful.
   */
  ///@{

  /** Tarn's own unknowns. Copy them to start. Not collective. */
  const Vector &unknowns() const;

  /** rate = F(time, unknowns). */
  void right_hand_side(double time, const Vector &unknowns, Vector &rate);

  /** The longest step to take from @p unknowns: at `Time/CFL`, or else at a CFL number of 0.6. */
  double stable_step(double time, const Vector &unknowns);

  /**
   * The limiter, friction and dry land, after a step of length @p dt that ended at @p time. The
   * scheme is unstable unless this follows every step.
   */
  void post_step(double time, double dt, Vector &unknowns);

  /** Makes @p unknowns Tarn's own, for the views, the output and further steps. */
  void set_unknowns(double time, const Vector &unknowns);
  ///@}

  /** @name From the water to the host */
  ///@{

  /** The point values. Not collective. */
  const State &state() const;

  /**
   * A quantity as it is now, also between the points: at sixth order where the flow is smooth, and
   * bilinear at bores and shores; the tracer is that of the cell. Its values and gradients need no
   * communication, and exist in and on this rank's cells; elsewhere it throws an InputError, as it
   * does for second derivatives. Transfer::interpolate() serves any other mesh.
   */
  std::shared_ptr<dealii::Function<dim>> function(Quantity quantity) const;

  /** In m^3, or m^2 in 1D. */
  double volume() const;

  /** The net volume that boundaries and sources have added in Tarn's own steps. */
  double volume_added() const;

  /**
   * What follow() has added, as finer or coarser cells see another bed under water that must stay
   * still. It is 0 over a plane bed. volume() changes by this and volume_added() alone.
   */
  double volume_resampled() const;

  /**
   * For each point, the volume that sources really added during the last advance_to() or step(), or
   * the last post_step(). A sink that meets a dry cell gets less than it asked for. Not collective.
   */
  std::vector<double> source_volumes() const;

  /** Makes later steps keep what face_volumes() needs. The mesh must always have been uniform. */
  void record_face_volumes();

  /**
   * For each point, the volume that crossed its cell's faces during the last advance_to() or
   * step(): west, east, south, north, each counted along its axis. With source_volumes() they add
   * up to the change of its depth. Not collective.
   */
  std::vector<std::array<double, 2 * dim>> face_volumes() const;
  ///@}

  /** @name From the host to the water
   * Each takes point values, which hold until they are set again. */
  ///@{

  /** In m/s of depth; negative for a sink. */
  void set_mass_source(const std::vector<double> &rate);

  /** The rate of change of the discharge along @p axis, in m^2/s^2: a stress over the density. */
  void set_momentum_source(int axis, const std::vector<double> &rate);

  /** Puts the bed this far above `Physics/Bed`, at once. The water keeps its depth. */
  void displace_bed(const std::vector<double> &displacement);
  ///@}

  /** @name Result files */
  ///@{

  /** From now on, steps hit the output times and feed the files and observers of `Output`. */
  void begin_output();

  /**
   * The first time after time() at which `Output` asks for a snapshot, or infinity. A host that
   * takes its own steps should end one there, and call set_unknowns(). Not collective.
   */
  double next_output_time() const;

  /** Writes the final tables and `summary.json`. */
  void end_output();

  /**
   * Like begin_output(), but goes on from the checkpoint in the output folder, on any number of
   * ranks. Call it before the first step, with the first mesh's coarsest cells and the mesh that
   * the checkpoint had. Returns false, and begins afresh, if there is none. After an InputError for
   * a checkpoint that does not fit, make a new ShallowWater.
   */
  bool resume_output();

  /** Whether `Checkpoint/Interval` or `Checkpoint/Wall time interval` has passed since the last. */
  bool checkpoint_is_due() const;

  /**
   * Saves the state, with the bed and the sources that the host has set, once the output has begun.
   * Save your own state beside it: only you know when the two agree.
   */
  void write_checkpoint();
  ///@}

private:
  template <int>
  friend class Transfer;
  std::unique_ptr<Simulation> simulation;
};

} // namespace tarn
