#pragma once

#include "base/exact_sum.h"
#include "kernel/kernel.h"
#include "operator/activity.h"
#include "operator/initial_outside.h"
#include "operator/initial_point.h"
#include "operator/terrain.h"

#include <optional>
#include <vector>

namespace tarn {

/// A face's point in the lattice, its side, and the three members of its LastingCurrent.
using CurrentRecord = std::array<double, 6>;

/// A one-stage step takes the ghosts of its start, and the imposed fluxes of its middle.
struct GhostTimes {
  double of_values, of_fluxes = of_values;
};

/// Fills the part of one block's halo that lies beyond the boundary, and the ghosts of its outline.
template <typename Number>
class Ghosts {
public:
  /// Makes the ghosts of walls solid. `halo` must hold the neighbours' part of `initial_state`.
  Ghosts(const Problem &problem, const Grid &grid, const HaloPlan::OwnBlock &block,
         const std::vector<HaloPlan::Exit> &outline, Terrain<Number> &terrain,
         const Number *initial_state, Halo<Number> &halo);

  /// Appends what the start says at each own face.
  void list_starts(std::vector<InitialOutside> &starts) const;
  /// Takes the sea of a grid that is so many `halvings` coarser.
  void settle(const InitialSea &sea, int halvings);

  /// Widens `extremes` by the ghosts, since what flows in limits the step too.
  /// Returns the place of a face whose ghost is not finite, if there is one.
  std::optional<Position> fill(const GhostTimes &times, const Number *values, Halo<Number> &halo,
                               Extremes &extremes, Activity &activity);

  /// Follows a step `dt`, whose result the last `fill` has seen.
  void follow_lasting_currents(double dt);
  /// Appends those of the own faces that have one.
  void list_lasting_currents(std::vector<CurrentRecord> &records) const;
  void set_lasting_currents(const std::vector<CurrentRecord> &sorted);

  /// These give what the last `fill` has set; see BlockView.
  std::array<const Number *, 4> imposed_flux() const;
  OutlineGhost<Number> *outline_ghosts() { return of_outline.data(); }

  /// Returns the sums of mass flux times time on each side that is open or meets a coarser level;
  /// see FluxTally.
  std::array<Number *, 4> flux_sums();
  void forget_flux_sums();

  /// Adds the volume that came in according to those sums, over Lattice::full_area, but not that of
  /// the rank's `covered` points.
  void add_inflow(ExactSum &depth, const std::vector<char> &covered) const;

  /// Returns whether any ghost lies in the halo.
  bool has_openings() const { return openings.size() > of_outline.size(); }

  /// Returns the faces of own points that water can cross.
  std::vector<HaloPlan::Exit> own_openings() const;

private:
  using TerrainAccess = BlockAccess<Number, Number>;
  using StateAccess = BlockAccess<const Number, Number>;

  struct Opening {
    HaloPlan::Exit exit;
    const Boundary *boundary;
    int outline_ghost = -1; // its place in that list, if it is on the outline
    int n_interior = 0;     // the points before a solid or another boundary, within reach
    std::array<double, 2> initial_surface = {0, 0}, initial_depth = {0, 0};
    double friction = 0;
    double shrink = 1;                        // of its row; see Lattice
    std::vector<BedPoint> continued_bed = {}; // where the bed's formula goes on
    InitialOutside start = {};
    LastingCurrent current = {};
    double surface = 0; // on the face, as the last `fill` saw it

    /// Returns the point `steps` outwards from the last one inside.
    Index point(int steps) const;
  };

  bool is_own(const Opening &opening) const {
    return block.shape.contains(opening.exit.last[0], opening.exit.last[1]);
  }
  void count_fluxes(int side);
  void count_interior(Opening &opening, const Grid &grid, int most) const;
  void survey(Opening &opening, const Grid &grid, const StateAccess &state,
              const Roughness &roughness) const;
  SideFace face_of(const Opening &opening, const StateAccess &state) const;
  FlowPoint read(const StateAccess &state, const Opening &opening, int steps) const;
  void write(const StateAccess &state, const Opening &opening, int layer, const FlowPoint &edge,
             const FlowPoint &ghost) const;
  void write_to_outline(const Opening &opening, const FlowPoint &edge, const FlowPoint &ghost,
                        double flux, Activity &activity);
  void fill_corner(const StateAccess &state, const Index &corner) const;
  Position position(const Opening &opening, double steps) const;

  const Problem &problem;
  const HaloPlan::OwnBlock &block;
  StateFields fields;
  TerrainAccess terrain;
  std::vector<Opening> openings;
  std::array<std::vector<Number>, 4> imposed, sums; // empty for a side without an opening
  std::vector<OutlineGhost<Number>> of_outline;
};

} // namespace tarn
