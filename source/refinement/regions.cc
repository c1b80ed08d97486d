#include "refinement/regions.h"

namespace tarn {

Regions::Regions(const Problem &problem, const TileLattice &tiles, int level)
    : lattice(problem.lattice), tiles(tiles), level(level),
      least(
          problem.reader.read("Refinement/Least level", problem.parameters.refinement.least_level)),
      greatest(problem.reader.read("Refinement/Greatest level",
                                   problem.parameters.refinement.greatest_level)) {
  for (const KeyedField *field : {&least, &greatest})
    for (const Position &place : *field ? field->field->landmarks() : std::vector<Position>()) {
      if (!Bounds{lattice.lower, lattice.upper}.contains(place))
        continue;
      Index tile;
      for (int a = 0; a < 2; ++a)
        tile[a] = tiles.tile_at(
            level, a,
            std::min(static_cast<int>((place[a] - lattice.lower[a]) / lattice.spacing(a)),
                     lattice.cells[a] - 1));
      landmarks[tile].push_back(place);
    }
}

Regions::Rule Regions::rule_at(const Position &place, double time) const {
  // A value counts as the nearest whole number, and one that is missing sets no bound.
  const bool may = !greatest || !(greatest.checked(place, time, lattice) < level + 0.5);
  return {may && least.checked(place, time, lattice) >= level + 0.5, may};
}

Regions::Rule Regions::rule_of(const Index &tile, double time) {
  const Box box = tiles.points_of(level, tile);
  if (!least.depends_on_position() && !greatest.depends_on_position())
    return rule_at(lattice.centre(box.first), time);
  if (depends_on_time() && std::exchange(known_time, time) != time)
    known.clear();
  if (const auto found = known.find(tile); found != known.end())
    return found->second;

  Rule rule = {false, false};
  const bool may_demand = demands_any();
  const auto look_at = [&](const Position &place) {
    if (rule.must || (rule.may && !may_demand))
      return;
    const Rule here = rule_at(place, time);
    rule = {here.must, rule.may || here.may};
  };
  box.for_each_point([&](const Index &point) { look_at(lattice.centre(point)); });
  if (const auto own = landmarks.find(tile); own != landmarks.end())
    std::for_each(own->second.begin(), own->second.end(), look_at);
  return known[tile] = rule;
}

bool Regions::allows_any_within(const Bounds &bounds) {
  const Box cells = lattice.cells_under(bounds);
  const auto last_tile = [&](int a) { return tiles.tile_at(level, a, cells.end(a) - 1); };
  for (int j = tiles.tile_at(level, 1, cells.first[1]); j <= last_tile(1); ++j)
    for (int i = tiles.tile_at(level, 0, cells.first[0]); i <= last_tile(0); ++i)
      if (rule_of({i, j}, 0).may)
        return true;
  return false;
}

} // namespace tarn
