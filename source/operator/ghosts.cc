#include "operator/ghosts.h"

#include "base/precision.h"
#include "operator/initial_point.h"

#include <algorithm>
#include <cmath>

namespace tarn {
namespace {

Index stepped(Index point, int side, int steps) {
  point[side_axis(side)] += side_outward(side) * steps;
  return point;
}

void widen(Extremes &extremes, const FlowPoint &ghost, const KernelSettings &scheme) {
  const double depth = ghost.value[0] - ghost.bed;
  for (int a = 0; depth > scheme.dry_depth && a < scheme.dim; ++a)
    extremes.speed[a] = std::max(extremes.speed[a], std::abs(ghost.value[1 + a]) / depth +
                                                        std::sqrt(scheme.gravity * depth));
}

} // namespace

template <typename Number>
Index Ghosts<Number>::Opening::point(int steps) const {
  return stepped(exit.last, exit.side, steps);
}

template <typename Number>
Ghosts<Number>::Ghosts(const Problem &problem, const Grid &grid, const HaloPlan::OwnBlock &block,
                       Terrain<Number> &all_terrain, const Number *initial_state,
                       Halo<Number> &halo)
    : problem(problem), block(block), fields{problem.scheme.dim, has_slopes(problem.scheme.method)},
      terrain(block, all_terrain.fields.count(), all_terrain.values.data(), all_terrain.halo) {
  const StateAccess state(block, fields.count(), initial_state, halo);
  for (const HaloPlan::Exit &exit : block.exits) {
    Opening opening = {exit, &problem.boundary(grid, exit.last_global, exit.side), 0, 0};
    while (opening.n_interior < block.shape.halo_x &&
           grid.find(stepped(exit.last_global, exit.side, -opening.n_interior)) != nullptr &&
           terrain(opening.point(-opening.n_interior), TerrainFields::solid) == 0)
      ++opening.n_interior;
    if (opening.boundary->is_wall() || opening.n_interior == 0) {
      for (int layer = 0; layer < exit.ghosts; ++layer)
        terrain(opening.point(1 + layer), TerrainFields::solid) = 1;
      continue;
    }
    opening.initial_surface = read(state, opening, 0).value[0];
    continue_terrain(opening);
    openings.push_back(opening);
  }
}

template <typename Number>
void Ghosts<Number>::continue_terrain(const Opening &opening) const {
  const Index edge = opening.point(0);
  for (int layer = 0; layer < opening.exit.ghosts; ++layer) {
    const Index ghost = opening.point(1 + layer);
    for (int f = 0; f < TerrainFields{fields.dim}.count(); ++f)
      terrain(ghost, f) = terrain(edge, f);
    terrain(ghost, TerrainFields::bed_slope(side_axis(opening.exit.side))) = 0;
    if (!opening.boundary->continues_bed() || problem.bed.is_sampled() ||
        !std::isfinite(problem.bed(position(opening, 1 + layer), 0)))
      continue;
    const BedPoint bed = *sample_bed(problem, position(opening, 1 + layer));
    terrain(ghost, TerrainFields::level_depth) =
        terrain(edge, TerrainFields::level) - static_cast<Number>(bed.elevation);
    for (int a = 0; a < fields.dim; ++a)
      terrain(ghost, TerrainFields::bed_slope(a)) = static_cast<Number>(bed.slope[a]);
  }
}

template <typename Number>
void Ghosts<Number>::renew_terrain() const {
  for (const Opening &opening : openings)
    continue_terrain(opening);
}

template <typename Number>
Position Ghosts<Number>::position(const Opening &opening, double steps) const {
  const int axis = side_axis(opening.exit.side);
  Position result = problem.lattice.centre(opening.exit.last_global);
  result[axis] += side_outward(opening.exit.side) * steps * problem.scheme.spacing[axis];
  return result;
}

template <typename Number>
FlowPoint Ghosts<Number>::read(const StateAccess &state, const Opening &opening, int steps) const {
  const Index at = opening.point(steps);
  const auto level = static_cast<double>(terrain(at, TerrainFields::level));
  FlowPoint point;
  point.position = position(opening, steps);
  point.bed = level - static_cast<double>(terrain(at, TerrainFields::level_depth));
  for (int c = 0; c < fields.components(); ++c) {
    point.value[c] = static_cast<double>(state(at, c));
    for (int a = 0; fields.slopes && a < fields.dim; ++a)
      point.slope[a][c] = static_cast<double>(state(at, fields.slope(a, c)));
  }
  point.value[0] += level;
  return point;
}

template <typename Number>
void Ghosts<Number>::write(const StateAccess &state, const Opening &opening, int layer,
                           const FlowPoint &edge, const FlowPoint &ghost) const {
  // Only the change from the edge passes through double, so a copy keeps all of the state's digits.
  const auto set = [&](int field, double from, double to) {
    const Number old = state(opening.point(0), field);
    state.ghost(opening.point(1 + layer), field) = old + static_cast<Number>(to - from);
  };
  for (int c = 0; c < fields.components(); ++c) {
    set(c, edge.value[c], ghost.value[c]);
    for (int a = 0; fields.slopes && a < fields.dim; ++a)
      set(fields.slope(a, c), edge.slope[a][c], ghost.slope[a][c]);
  }
}

template <typename Number>
std::optional<Position> Ghosts<Number>::fill(double time, const Number *values, Halo<Number> &halo,
                                             Extremes &extremes) const {
  const StateAccess state(block, fields.count(), values, halo);
  std::optional<Position> fault;
  BoundaryFace face;
  face.gravity = problem.scheme.gravity;
  face.dry_depth = problem.scheme.dry_depth;
  static_assert(std::tuple_size_v<decltype(face.interior)> == max_halo_width);
  std::array<FlowPoint, max_halo_width> ghosts;
  for (const Opening &opening : openings) {
    face.position = position(opening, 0.5);
    face.axis = side_axis(opening.exit.side);
    face.inward = -side_outward(opening.exit.side);
    face.initial_surface = opening.initial_surface;
    face.interior[0] = read(state, opening, 0);
    for (int layer = 1; layer < max_halo_width; ++layer)
      face.interior[layer] =
          layer < opening.n_interior ? read(state, opening, -layer) : face.interior[layer - 1];

    for (int layer = 0; layer < opening.exit.ghosts; ++layer) {
      const Index at = opening.point(1 + layer);
      ghosts[layer] = face.interior[0];
      ghosts[layer].position = position(opening, 1 + layer);
      ghosts[layer].bed = static_cast<double>(terrain(at, TerrainFields::level)) -
                          static_cast<double>(terrain(at, TerrainFields::level_depth));
      ghosts[layer].slope[face.axis] = {0, 0, 0};
    }
    opening.boundary->fill(face, time, ghosts.data(), opening.exit.ghosts);
    for (int layer = 0; layer < opening.exit.ghosts; ++layer)
      write(state, opening, layer, face.interior[0], ghosts[layer]);
    widen(extremes, ghosts[0], problem.scheme);
    if (!fault && !std::isfinite(ghosts[0].value[0] + ghosts[0].value[1] + ghosts[0].value[2]))
      fault = problem.lattice.centre(opening.exit.last_global);
  }
  return fault;
}

template <typename Number>
bool Ghosts<Number>::has_open_faces() const {
  return std::any_of(openings.begin(), openings.end(), [&](const Opening &opening) {
    return block.shape.contains(opening.exit.last[0], opening.exit.last[1]);
  });
}

template <typename Number>
double Ghosts<Number>::inflow(const Number *flux_sums) const {
  double volume = 0;
  for (const Opening &opening : openings) {
    if (!block.shape.contains(opening.exit.last[0], opening.exit.last[1]))
      continue;
    const int axis = side_axis(opening.exit.side), outward = side_outward(opening.exit.side);
    const auto [i, j] = opening.point(outward > 0 ? 1 : 0);
    volume -= outward * static_cast<double>(flux_sums[block.shape.face(axis, i, j)]) *
              problem.scheme.spacing[1 - axis];
  }
  return volume;
}

#define TARN_INSTANTIATE(Number) template class Ghosts<Number>;
TARN_FOR_EACH_NUMBER(TARN_INSTANTIATE)

} // namespace tarn
