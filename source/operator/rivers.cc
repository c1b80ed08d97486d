#include "operator/rivers.h"

#include "base/precision.h"

namespace tarn {

Rivers::Rivers(const Problem &problem, const Grid &grid) : grid(grid) {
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
          Face face = {{i, j},
                       lattice.beyond({i, j}, strip.side, 0.5),
                       lattice.face_length(side_axis(strip.side), j + (strip.side == 3 ? 1 : 0)),
                       {}};
          if (const Block &block = *grid.find({i, j}); block.owner == grid.communicator().rank())
            face.own = block.location({i, j});
          river.faces.push_back(face);
        }
    std::sort(river.faces.begin(), river.faces.end(),
              [](const Face &a, const Face &b) { return a.position < b.position; });
    n_faces += river.faces.size();
    // The shares of a level that this one replaces are not in a checkpoint, and must not count.
    if (grid.level() > 0)
      river.boundary->share_among({}, 0, 0);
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

void Rivers::list_edges(const std::vector<double> &edges, std::vector<Edges> &of_rivers) const {
  const double *next = edges.data();
  for (std::size_t n = 0; n < rivers.size(); ++n)
    for (const Face &face : rivers[n].faces) {
      const bool is_covered =
          finer != nullptr &&
          finer->grid.find(grid.lattice().children_of({face.point, {}}).first) != nullptr;
      if (next[1] >= 0)
        of_rivers[n].push_back(
            {face.position, is_covered ? 0 : face.width, next[0], next[1], next[2]});
      next += 3;
    }
  if (finer != nullptr)
    finer->list_edges(*finer_edges, of_rivers);
}

void Rivers::begin_step(double from, double to, const std::vector<double> &edges) {
  for (const River &river : rivers)
    river.boundary->begin_step(from, to);
  if (grid.level() > 0 || !need_edges())
    return;
  std::vector<Edges> of_rivers(rivers.size());
  list_edges(edges, of_rivers);
  for (std::size_t n = 0; n < rivers.size(); ++n) {
    if (finer != nullptr)
      std::sort(of_rivers[n].begin(), of_rivers[n].end(), [](const auto &a, const auto &b) {
        return std::pair(a.face, -a.width) < std::pair(b.face, -b.width);
      });
    for (const Rivers *level = this; level != nullptr; level = level->finer)
      level->rivers[n].boundary->share_among(of_rivers[n], from, to);
  }
}

#define TARN_INSTANTIATE(Class, Number)                                                            \
  template void Class::read_edges(const Terrain<Number> &, const Number *, int,                    \
                                  std::vector<double> &) const;
TARN_FOR_EACH_NUMBER(TARN_INSTANTIATE, Rivers)
#undef TARN_INSTANTIATE

} // namespace tarn
