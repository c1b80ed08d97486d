#include "operator/ghosts.h"

#include "base/errors.h"
#include "base/precision.h"

namespace tarn {
namespace {

void widen(Extremes &extremes, const FlowPoint &ghost, const KernelSettings &scheme,
           double shrink) {
  const double depth = ghost.value[0] - ghost.bed;
  double rate = 0;
  for (int a = 0; depth > scheme.dry_depth && a < scheme.dim; ++a) {
    const double speed =
        (std::abs(ghost.value[1 + a]) / depth + std::sqrt(scheme.gravity * depth)) /
        (a == 0 ? shrink : 1);
    extremes.speed[a] = std::max(extremes.speed[a], speed);
    rate += speed / scheme.spacing[a];
  }
  extremes.crossing_rate = std::max(extremes.crossing_rate, rate);
}

/// Gives a method without slopes those of the parabola through the three points.
void estimate_slopes(BoundaryFace &face) {
  auto &[first, second, third] = face.interior;
  const auto estimate = [&](double near, double far, int n) {
    return face.inward * (near + (n - 0.5) * (far - near));
  };
  for (int n = 0; n < 3 && face.n_interior == 3; ++n) {
    face.interior[n].bed_slope[face.axis] =
        estimate(second.bed - first.bed, third.bed - second.bed, n);
    for (int c = 0; c < 3; ++c)
      face.interior[n].slope[face.axis][c] =
          estimate(second.value[c] - first.value[c], third.value[c] - second.value[c], n);
  }
}

} // namespace

template <typename Number>
Index Ghosts<Number>::Opening::point(int steps) const {
  return stepped(exit.last, exit.side, steps);
}

template <typename Number>
Ghosts<Number>::Ghosts(const Problem &problem, const Grid &grid, const HaloPlan::OwnBlock &block,
                       const std::vector<HaloPlan::Exit> &outline, Terrain<Number> &all_terrain,
                       const Number *initial_state, Halo<Number> &halo)
    : problem(problem), block(block), fields(problem.scheme.state_fields()),
      terrain(block, all_terrain.fields.count(), all_terrain.array.values.data(),
              all_terrain.halo) {
  const StateAccess state(block, fields.count(), initial_state, halo);
  for (const Index &corner : block.bare_corners)
    terrain(corner, TerrainFields::solid) = 1;
  for (const HaloPlan::Exit &exit : block.exits) {
    Opening opening = {exit, &problem.sides.at(grid, exit.last_global, exit.side)};
    count_interior(opening, grid, 3);
    if (opening.boundary->is_wall() || opening.n_interior == 0) {
      for (int layer = 0; layer < exit.ghosts; ++layer)
        terrain(opening.point(1 + layer), TerrainFields::solid) = 1;
      continue;
    }
    terrain(opening.point(1), TerrainFields::solid) = 0;
    if (all_terrain.friction_halo != nullptr) {
      const TerrainAccess friction(block, all_terrain.friction_fields, all_terrain.friction,
                                   *all_terrain.friction_halo);
      friction(opening.point(1), FrictionFields::coefficient) =
          friction(opening.point(0), FrictionFields::coefficient);
    }
    survey(opening, grid, state, all_terrain.roughness);
    openings.push_back(opening);
    if (is_own(opening))
      count_fluxes(exit.side);
  }
  // The coarser level's points come later, and no corner can be made of them before that.
  const auto mark_coarse_points = [&](Number solid) {
    for (const HaloPlan::CoarseStrip &strip : block.coarse_strips)
      strip.box.for_each_point([&](const Index &p) { terrain(p, TerrainFields::solid) = solid; });
  };
  mark_coarse_points(1);
  for (const Index &corner : block.outer_corners)
    fill_corner(state, corner);
  mark_coarse_points(0);
  for (const HaloPlan::CoarseStrip &strip : block.coarse_strips)
    if (strip.side != HaloPlan::CoarseStrip::corner)
      count_fluxes(strip.side);
  for (const HaloPlan::Exit &exit : outline) {
    Opening opening = {exit, problem.sides.outline.get(), static_cast<int>(of_outline.size())};
    // The block of the solid cell computes the face too, and its halo holds no third point.
    count_interior(opening, grid, 2);
    survey(opening, grid, state, all_terrain.roughness);
    openings.push_back(opening);
    of_outline.emplace_back();
  }
}

template <typename Number>
void Ghosts<Number>::count_fluxes(int side) {
  imposed[side].resize(block.shape.side_length(side), static_cast<Number>(NAN));
  sums[side].resize(imposed[side].size());
}

template <typename Number>
void Ghosts<Number>::count_interior(Opening &opening, const Grid &grid, int most) const {
  const HaloPlan::Exit &exit = opening.exit;
  while (opening.n_interior < most &&
         grid.find(stepped(exit.last_global, exit.side, -opening.n_interior)) != nullptr &&
         terrain(opening.point(-opening.n_interior), TerrainFields::solid) == 0)
    ++opening.n_interior;
}

template <typename Number>
void Ghosts<Number>::survey(Opening &opening, const Grid &grid, const StateAccess &state,
                            const Roughness &roughness) const {
  for (int n = 0; n < 2; ++n) {
    const FlowPoint point = read(state, opening, -std::min(n, opening.n_interior - 1));
    opening.initial_surface[n] = point.value[0];
    opening.initial_depth[n] = point.value[0] - point.bed;
  }
  opening.shrink = problem.lattice.shrink(opening.exit.last_global[1]);
  opening.start = survey_outside(problem, grid, opening.exit.last_global, opening.exit.side,
                                 opening.initial_surface[0]);
  if (opening.outline_ghost >= 0)
    opening.start.side = InitialOutside::outline;
  // Polygons and rasters may end just at the face.
  if (roughness.field)
    opening.friction =
        roughness.coefficient(position(opening, roughness.field.is_sampled() ? 0 : 0.5));

  for (int layer = 0; layer < opening.exit.ghosts; ++layer) {
    const Position ghost = position(opening, 1 + layer);
    if (!opening.boundary->continues_bed() || problem.bed.is_sampled() ||
        !std::isfinite(problem.bed(ghost, 0)))
      break;
    opening.continued_bed.push_back(*sample_bed(problem, ghost));
  }
}

template <typename Number>
void Ghosts<Number>::list_starts(std::vector<InitialOutside> &starts) const {
  for (const Opening &opening : openings)
    if (is_own(opening))
      starts.push_back(opening.start);
}

template <typename Number>
void Ghosts<Number>::settle(const InitialSea &sea, int halvings) {
  for (Opening &opening : openings) {
    InitialOutside start = opening.start;
    for (double *step : {&start.step_along, &start.step_inwards, &start.bed_step_inwards})
      *step = std::ldexp(*step, halvings);
    opening.start.outside = sea.beyond(start);
  }
}

template <typename Number>
void Ghosts<Number>::follow_lasting_currents(double dt) {
  const Lattice &lattice = problem.lattice;
  const double gravity = problem.scheme.gravity;
  const double length = std::max(lattice.length(0), lattice.dim == 2 ? lattice.length(1) : 0);
  for (Opening &opening : openings)
    if (const Outside &sea = opening.start.outside; sea.kind == Outside::Kind::sea) {
      const double celerity = std::sqrt(gravity * sea.depth);
      opening.current.follow(opening.surface - sea.level, dt, celerity, length / celerity, gravity);
    }
}

template <typename Number>
void Ghosts<Number>::list_lasting_currents(std::vector<CurrentRecord> &records) const {
  for (const Opening &opening : openings)
    if (const auto [velocity, rise, duration] = opening.current;
        is_own(opening) && (rise != 0 || velocity != 0))
      records.push_back({1.0 * opening.exit.last_global[0], 1.0 * opening.exit.last_global[1],
                         1.0 * opening.exit.side, velocity, rise, duration});
}

template <typename Number>
void Ghosts<Number>::set_lasting_currents(const std::vector<CurrentRecord> &sorted) {
  for (Opening &opening : openings) {
    const HaloPlan::Exit &exit = opening.exit;
    const CurrentRecord key = {1.0 * exit.last_global[0], 1.0 * exit.last_global[1],
                               1.0 * exit.side, -HUGE_VAL}; // before all of that face
    const auto at = std::lower_bound(sorted.begin(), sorted.end(), key);
    const bool is_found =
        at != sorted.end() && std::equal(key.begin(), key.begin() + 3, at->begin());
    opening.current = is_found ? LastingCurrent{(*at)[3], (*at)[4], (*at)[5]} : LastingCurrent();
  }
}

template <typename Number>
std::vector<HaloPlan::Exit> Ghosts<Number>::own_openings() const {
  std::vector<HaloPlan::Exit> exits;
  for (const Opening &opening : openings)
    if (is_own(opening))
      exits.push_back(opening.exit);
  return exits;
}

template <typename Number>
Position Ghosts<Number>::position(const Opening &opening, double steps) const {
  return problem.lattice.beyond(opening.exit.last_global, opening.exit.side, steps);
}

template <typename Number>
FlowPoint Ghosts<Number>::read(const StateAccess &state, const Opening &opening, int steps) const {
  const auto values = state.fields_of(opening.point(steps));
  const auto ground = terrain.fields_of(opening.point(steps));
  const double level = terrain_fields<Number>(fields.dim).level_of(ground);
  FlowPoint point;
  point.position = position(opening, steps);
  point.bed = level - static_cast<double>(ground(TerrainFields::level_depth));
  for (int c = 0; c < fields.components(); ++c) {
    point.value[c] = static_cast<double>(values(c));
    for (int a = 0; fields.slopes && a < fields.dim; ++a)
      point.slope[a][c] = static_cast<double>(values(fields.slope(a, c)));
  }
  for (int a = 0; a < fields.dim; ++a)
    point.bed_slope[a] = static_cast<double>(ground(TerrainFields::bed_slope(a)));
  point.value[0] += level;
  return point;
}

template <typename Number>
void Ghosts<Number>::write(const StateAccess &state, const Opening &opening, int layer,
                           const FlowPoint &edge, const FlowPoint &ghost) const {
  // Only the change from the edge passes through double, so a copy keeps all of the state's digits.
  const auto old = state.fields_of(opening.point(0));
  Number *values = &state.ghost(opening.point(1 + layer), 0);
  const int pitch = state.fields_of(opening.point(1 + layer)).pitch;
  const auto set = [&](int field, double from, double to) {
    values[field * pitch] = old(field) + static_cast<Number>(to - from);
  };
  for (int c = 0; c < fields.components(); ++c) {
    set(c, edge.value[c], ghost.value[c]);
    for (int a = 0; fields.slopes && a < fields.dim; ++a)
      set(fields.slope(a, c), edge.slope[a][c], ghost.slope[a][c]);
  }

  const auto set_terrain = [&](int field, double change) {
    terrain(opening.point(1 + layer), field) =
        terrain(opening.point(0), field) + static_cast<Number>(change);
  };
  set_terrain(TerrainFields::level, 0);
  if (const TerrainFields all = terrain_fields<Number>(fields.dim); all.splits_level)
    set_terrain(all.level_remainder(), 0);
  set_terrain(TerrainFields::level_depth, edge.bed - ghost.bed);
  for (int a = 0; a < fields.dim; ++a)
    set_terrain(TerrainFields::bed_slope(a), ghost.bed_slope[a] - edge.bed_slope[a]);
}

template <typename Number>
void Ghosts<Number>::write_to_outline(const Opening &opening, const FlowPoint &edge,
                                      const FlowPoint &ghost, double flux, Activity &activity) {
  const double depth = std::max(ghost.value[0] - ghost.bed, 0.0);
  const double inverse_depth = depth > problem.scheme.dry_depth ? 1 / depth : 0;
  OutlineGhost<Number> &to = of_outline[opening.outline_ghost];
  to = {static_cast<Number>(ghost.value[0] - edge.value[0]),
        static_cast<Number>(depth),
        {static_cast<Number>(ghost.value[1] * inverse_depth),
         static_cast<Number>(ghost.value[2] * inverse_depth)},
        static_cast<Number>(flux),
        to.flux_sum};
  // The halo does not show this ghost, so the sweep would pass it over.
  if (depth > 0 || edge.value[0] > edge.bed)
    for (const int steps : {0, 1})
      activity.activate({opening.point(steps), {1, 1}});
}

template <typename Number>
SideFace Ghosts<Number>::face_of(const Opening &opening, const StateAccess &state) const {
  SideFace face;
  face.outside = opening.start.outside;
  face.lasting_outflow_velocity = opening.current.outflow_velocity;
  face.spacing = side_axis(opening.exit.side) == 0 ? problem.scheme.spacing[0] * opening.shrink
                                                   : problem.scheme.spacing[1];
  face.manning = problem.scheme.manning;
  face.has_slopes = fields.slopes;
  face.position = position(opening, 0.5);
  face.axis = side_axis(opening.exit.side);
  face.inward = -side_outward(opening.exit.side);
  face.gravity = problem.scheme.gravity;
  face.dry_depth = problem.scheme.dry_depth;
  face.friction = opening.friction;
  face.initial_surface = opening.initial_surface;
  face.initial_depth = opening.initial_depth;
  face.n_interior = opening.n_interior;
  for (int n = 0; n < 3; ++n)
    face.interior[n] = n < opening.n_interior ? read(state, opening, -n) : face.interior[n - 1];
  if (!fields.slopes)
    estimate_slopes(face);
  return face;
}

template <typename Number>
std::optional<Position> Ghosts<Number>::fill(const GhostTimes &times, const Number *values,
                                             Halo<Number> &halo, Extremes &extremes,
                                             Activity &activity) {
  const StateAccess state(block, fields.count(), values, halo);
  std::optional<Position> fault;
  std::array<FlowPoint, max_halo_width> ghosts;
  for (Opening &opening : openings) {
    const SideFace face = face_of(opening, state);
    const FlowPoint &edge = face.interior[0], &next = face.interior[1];
    opening.surface =
        edge.value[0] +
        (next.value[0] - next.bed > face.dry_depth ? 0.5 * (edge.value[0] - next.value[0]) : 0);
    const HaloPlan::Exit &exit = opening.exit;
    const auto ask_boundary = [&](double time) {
      for (int layer = 0; layer < exit.ghosts; ++layer) {
        FlowPoint &ghost = ghosts[layer] = face.interior[0];
        ghost.position = position(opening, 1 + layer);
        ghost.slope[face.axis] = {0, 0, 0};
        ghost.bed_slope[face.axis] = 0;
        if (layer < static_cast<int>(opening.continued_bed.size())) {
          ghost.bed = opening.continued_bed[layer].elevation;
          ghost.bed_slope = opening.continued_bed[layer].slope;
        }
      }
      return call_foreign(
          [&] { return opening.boundary->fill(face, time, ghosts.data(), exit.ghosts); });
    };
    std::optional<double> discharge = ask_boundary(times.of_values);
    if (discharge && times.of_fluxes != times.of_values) {
      const auto of_values = ghosts;
      discharge = ask_boundary(times.of_fluxes);
      ghosts = of_values;
    }
    const double flux = face.inward * discharge.value_or(NAN);
    if (opening.outline_ghost >= 0) {
      write_to_outline(opening, edge, ghosts[0], flux, activity);
    } else {
      if (is_own(opening))
        imposed[exit.side][exit.last[1 - face.axis]] = static_cast<Number>(flux);
      for (int layer = 0; layer < exit.ghosts; ++layer)
        write(state, opening, layer, edge, ghosts[layer]);
    }
    widen(extremes, ghosts[0], problem.scheme, opening.shrink);
    if (!fault && !std::isfinite(ghosts[0].value[0] + ghosts[0].value[1] + ghosts[0].value[2]))
      fault = problem.lattice.centre(exit.last_global);
  }
  for (const Index &corner : block.outer_corners)
    fill_corner(state, corner);
  return fault;
}

/// Between two open sides a corner gets the changes of both, so that a plane wave stays plane.
template <typename Number>
void Ghosts<Number>::fill_corner(const StateAccess &state, const Index &corner) const {
  const Index own = {std::clamp(corner[0], 0, block.shape.nx - 1),
                     std::clamp(corner[1], 0, block.shape.ny - 1)};
  const Index beside = {corner[0], own[1]}, beyond = {own[0], corner[1]};
  if (terrain(beside, TerrainFields::solid) != 0 || terrain(beyond, TerrainFields::solid) != 0)
    return;
  const auto sum = [&](const auto &at, int f) {
    return at(own, f) + ((at(beside, f) - at(own, f)) + (at(beyond, f) - at(own, f)));
  };
  for (int f = 0; f < fields.count(); ++f)
    state.ghost(corner, f) = sum(state, f);
  for (int f = 0; f < terrain_fields<Number>(2).count(); ++f)
    terrain(corner, f) = sum(terrain, f);
}

template <typename Number>
std::array<const Number *, 4> Ghosts<Number>::imposed_flux() const {
  std::array<const Number *, 4> sides{};
  for (int side = 0; side < 4; ++side)
    sides[side] = imposed[side].empty() ? nullptr : imposed[side].data();
  return sides;
}

template <typename Number>
std::array<Number *, 4> Ghosts<Number>::flux_sums() {
  return {sums[0].data(), sums[1].data(), sums[2].data(), sums[3].data()};
}

template <typename Number>
void Ghosts<Number>::forget_flux_sums() {
  for (std::vector<Number> &side : sums)
    std::fill(side.begin(), side.end(), Number(0));
  for (OutlineGhost<Number> &ghost : of_outline)
    ghost.flux_sum = 0;
}

template <typename Number>
void Ghosts<Number>::add_inflow(ExactSum &depth, const std::vector<char> &covered) const {
  for (const Opening &opening : openings) {
    const HaloPlan::Exit &exit = opening.exit;
    const int along = 1 - side_axis(exit.side);
    if (!is_own(opening) ||
        (!covered.empty() && covered[block.shape.location(exit.last[0], exit.last[1])
                                         .after(block.first_point)
                                         .offset(1, 0)] != 0))
      continue;
    const Number &sum = opening.outline_ghost >= 0 ? of_outline[opening.outline_ghost].flux_sum
                                                   : sums[exit.side][exit.last[along]];
    const int outward = side_outward(exit.side);
    const double shrink =
        along == 0 ? problem.lattice.shrink(exit.last_global[1] + 0.5 * outward) : 1;
    depth += -outward * shrink * static_cast<double>(sum) / problem.scheme.spacing[1 - along];
  }
}

TARN_INSTANTIATE_CLASS(Ghosts)

} // namespace tarn
