#include "operator/rivers.h"

#include "base/precision.h"

namespace tarn {

Rivers::Rivers(const Problem &problem, const Grid &grid) {
  const auto add = [&](const std::shared_ptr<const Boundary> &boundary) {
    if (PassiveBoundary *river = PassiveBoundary::of(*boundary))
      rivers.push_back({river, {}});
  };
  for (const Sides::Stretch &stretch : problem.sides.stretches)
    add(stretch.boundary);
  for (const auto &entry : problem.sides.by_id)
    add(entry.second);

  const Lattice &lattice = grid.lattice();
  for (River &river : rivers) {
    if (!river.boundary->needs_edges())
      continue;
    for (const BoundaryStrip &strip : grid.boundary())
      for (int j = strip.box.first[1]; j < strip.box.end(1); ++j)
        for (int i = strip.box.first[0]; i < strip.box.end(0); ++i) {
          if (PassiveBoundary::of(problem.sides.at(grid, {i, j}, strip.side)) != river.boundary)
            continue;
          Face face = {lattice.beyond({i, j}, strip.side, 0.5),
                       lattice.face_length(side_axis(strip.side), j + (strip.side == 3 ? 1 : 0)),
                       {}};
          if (const Block &block = *grid.find({i, j}); block.owner == grid.communicator().rank())
            face.own = block.location({i, j});
          river.faces.push_back(face);
        }
    std::sort(river.faces.begin(), river.faces.end(),
              [](const Face &a, const Face &b) { return a.position < b.position; });
    n_faces += river.faces.size();
  }
}

template <typename Number>
void Rivers::read_edges(const Terrain<Number> &terrain, const Number *state, int n_fields,
                        std::vector<double> &values) const {
  for (const River &river : rivers)
    for (const Face &face : river.faces) {
      const auto ground = [&](int field) {
        return static_cast<double>(*terrain.row(*face.own, field));
      };
      if (!face.own || ground(TerrainFields::solid) != 0) {
        values.insert(values.end(), 3, -INFINITY);
        continue;
      }
      const auto rise = static_cast<double>(state[face.own->offset(n_fields, StateFields::rise)]);
      values.push_back(terrain.fields.level_of(ground) + rise);
      values.push_back(std::max(ground(TerrainFields::level_depth) + rise, 0.0));
      values.push_back(terrain.friction_fields == 0
                           ? 0
                           : static_cast<double>(terrain.friction[face.own->offset(
                                 terrain.friction_fields, FrictionFields::coefficient)]));
    }
}

void Rivers::begin_step(double from, double to, const std::vector<double> &edges) {
  const double *next = edges.data();
  std::vector<PassiveBoundary::Edge> open;
  for (const River &river : rivers) {
    open.clear();
    for (const Face &face : river.faces) {
      if (next[1] >= 0)
        open.push_back({face.position, face.width, next[0], next[1], next[2]});
      next += 3;
    }
    river.boundary->begin_step(from, to, open);
  }
}

#define TARN_INSTANTIATE(Class, Number)                                                            \
  template void Class::read_edges(const Terrain<Number> &, const Number *, int,                    \
                                  std::vector<double> &) const;
TARN_FOR_EACH_NUMBER(TARN_INSTANTIATE, Rivers)
#undef TARN_INSTANTIATE

} // namespace tarn
