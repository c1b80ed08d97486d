#pragma once

#include "base/exact_sum.h"
#include "operator/initial_point.h"
#include "operator/terrain.h"

#include <optional>
#include <vector>

namespace tarn {

/// Fills the part of one block's halo that lies beyond the boundary.
template <typename Number>
class Ghosts {
public:
  /// Makes the ghosts of walls solid. `halo` must hold the neighbours' part of `initial_state`.
  Ghosts(const Problem &problem, const Grid &grid, const HaloPlan::OwnBlock &block,
         Terrain<Number> &terrain, const Number *initial_state, Halo<Number> &halo);

  /// Widens `extremes` by the ghosts, since what flows in limits the step too.
  /// Returns the place of a face whose ghost is not finite, if there is one.
  std::optional<Position> fill(double time, const Number *values, Halo<Number> &halo,
                               Extremes &extremes);

  /// As the last `fill` has set them; see BlockView.
  std::array<const Number *, 4> imposed_flux() const;

  /// For each side that water can cross, its faces' mass fluxes times time; see FluxTally.
  std::array<Number *, 4> flux_sums();
  void forget_flux_sums();

  /// Adds the volume that came in according to those sums, over the area of a cell.
  void add_inflow(ExactSum &depth) const;

  bool has_openings() const { return !openings.empty(); }

private:
  using TerrainAccess = BlockAccess<Number, Number>;
  using StateAccess = BlockAccess<const Number, Number>;

  struct Opening {
    HaloPlan::Exit exit;
    const Boundary *boundary;
    int n_interior; // the points before a solid or another boundary, within reach
    std::array<double, 2> initial_surface = {0, 0}, initial_depth = {0, 0};
    double friction = 0;
    std::vector<BedPoint> continued_bed = {}; // where the bed's formula goes on

    /// The point `steps` outwards from the last one inside.
    Index point(int steps) const;
  };

  void survey(Opening &opening, const StateAccess &state) const;
  BoundaryFace face_of(const Opening &opening, const StateAccess &state) const;
  FlowPoint read(const StateAccess &state, const Opening &opening, int steps) const;
  void write(const StateAccess &state, const Opening &opening, int layer, const FlowPoint &edge,
             const FlowPoint &ghost) const;
  Position position(const Opening &opening, double steps) const;

  const Problem &problem;
  const HaloPlan::OwnBlock &block;
  StateFields fields;
  TerrainAccess terrain;
  std::vector<Opening> openings;
  std::array<std::vector<Number>, 4> imposed, sums; // empty for a side without an opening
};

} // namespace tarn
