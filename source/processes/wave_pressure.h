#pragma once

#include "boundaries/sides.h"
#include "processes/block_copies.h"
#include "processes/parent_rim.h"
#include "processes/process_grid.h"

namespace tarn {

/// The pressure beyond the hydrostatic one on one level, and its force. All calls are collective.
///
/// The pressure obeys an elliptic equation. Each step takes a guess from its rate and does a fixed
/// number of iterations. That is an implicit step of a wave equation, whose waves are many times as
/// fast as the water's.
class WavePressure {
public:
  /// What the coarser level gives at each point of the rim.
  struct RimValues {
    std::vector<double> pressure, rate;
    std::array<std::vector<double>, 2> force;
  };

  WavePressure(ProcessGrid &level, const Sides &sides);

  /// Takes the bed as it is for the one from which it moves on.
  void note_bed();
  /// Solves the equation to its end, for the present water.
  void settle(const RimValues &given);
  /// Follows a step `dt`, after one of `last_dt`. `unit_step` is that of a CFL number of 1.
  void advance(double dt, double last_dt, double unit_step, const RimValues &given);
  /// Adds the force to the discharges and their slopes, for this long.
  void push(double duration);
  /// Returns a place where the pressure is not finite, if there is one.
  std::optional<Position> find_fault() const;
  /// Makes the arrays that a checkpoint without dispersion has left empty.
  void use_arrays();

  std::optional<ParentRim> rim;
  /// The pressure is that over the density, integrated over the depth.
  PointArray<double> &pressure, &rate, &breaking, &bed_velocity;
  std::array<PointArray<double> *, 2> force;

private:
  template <typename Work>
  void for_each_row(double dt, const Work &work);
  FieldRows own_row(std::vector<double> &array, int n_fields, std::size_t block,
                    const Index &point) const;
  void mark_open_faces(const Sides &sides);
  void read_water(double dt, double last_dt);
  void leave_out_levees(std::size_t block);
  void assemble(double dt, double last_dt, const RimValues &given);
  void relax(int iterations);
  void update_force(const RimValues &given);

  ProcessGrid &level;
  const Grid &grid;
  int dim, workers;
  bool has_slopes, are_solids_open;
  std::vector<DispersionRow> rows; // for each row of the lattice, or one for all
  HaloPlan plan;
  std::vector<double> water, cells, equations, bed, bed_acceleration;
  BlockCopies water_around, cells_around, pressure_around, force_around;
};

} // namespace tarn
