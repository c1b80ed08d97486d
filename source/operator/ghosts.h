#pragma once

#include "operator/terrain.h"

#include <optional>
#include <vector>

namespace tarn {

/// Fills the part of one block's halo that lies beyond the boundary.
template <typename Number>
class Ghosts {
public:
  /// Sets the ghosts' terrain. `halo` must hold the neighbours' part of `initial_state`.
  Ghosts(const Problem &problem, const Grid &grid, const HaloPlan::OwnBlock &block,
         Terrain<Number> &terrain, const Number *initial_state, Halo<Number> &halo);

  /// Widens `extremes` by the ghosts, since what flows in limits the step too.
  /// Returns the place of a face whose ghost is not finite, if there is one.
  std::optional<Position> fill(double time, const Number *values, Halo<Number> &halo,
                               Extremes &extremes) const;

  /// For a terrain that has changed.
  void renew_terrain() const;

  /// Whether water can cross the boundary on a face of this block.
  bool has_open_faces() const;

  /// The volume that came in through those faces, given each face's mass flux times time.
  double inflow(const Number *flux_sums) const;

private:
  using TerrainAccess = BlockAccess<Number, Number>;
  using StateAccess = BlockAccess<const Number, Number>;

  struct Opening {
    HaloPlan::Exit exit;
    const Boundary *boundary;
    int n_interior; // the points before a solid or another boundary, within reach
    double initial_surface;

    /// The point `steps` outwards from the last one inside.
    Index point(int steps) const;
  };

  void continue_terrain(const Opening &opening) const;
  FlowPoint read(const StateAccess &state, const Opening &opening, int steps) const;
  void write(const StateAccess &state, const Opening &opening, int layer, const FlowPoint &edge,
             const FlowPoint &ghost) const;
  Position position(const Opening &opening, double steps) const;

  const Problem &problem;
  const HaloPlan::OwnBlock &block;
  StateFields fields;
  TerrainAccess terrain;
  std::vector<Opening> openings;
};

} // namespace tarn
