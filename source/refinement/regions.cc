#include "refinement/regions.h"

#include "case/crossed_faces.h"
#include "processes/levee_lines.h"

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
  for (const KeyedField *field : {&least, &greatest})
    for (const double number : *field ? field->field->written_numbers() : std::vector<double>())
      for (int a = 0; a < lattice.dim; ++a)
        for (const double beside : {-1e-4 * lattice.spacing(a), 1e-4 * lattice.spacing(a)})
          written[a].insert({number + beside, -number + beside});

  for (const Structure *levee : levees_among(problem.processes))
    add_levee(levee->points, problem.sides.periodic);
}

void Regions::add_levee(const std::vector<Position> &corners, const std::array<bool, 2> &periodic) {
  constexpr int stride = 4; // No tile is narrower.
  const auto add_around = [&](const Position &place) {
    const int rows = lattice.dim == 2 ? levee_margin : 0;
    for (int j = -rows; j <= rows; j += stride)
      for (int i = -levee_margin; i <= levee_margin; i += stride) {
        Index point = {i, j};
        for (int a = 0; a < lattice.dim; ++a)
          point[a] += static_cast<int>((place[a] - lattice.lower[a]) / lattice.spacing(a));
        point = lattice.wrap(point, periodic);
        const auto tile = [&](int a) {
          return tiles.tile_at(level, a, std::clamp(point[a], 0, lattice.cells[a] - 1));
        };
        along_levees.insert({tile(0), tile(1)});
      }
  };

  for (const LinePart &part : parts_of(corners, lattice)) {
    const auto [first, last] = shares_inside(part, lattice);
    double cells = 0;
    for (int a = 0; a < lattice.dim; ++a)
      cells = std::max(cells, std::abs(part.ends[1][a] - part.ends[0][a]) / lattice.spacing(a));
    const int steps = 1 + static_cast<int>(std::max(last - first, 0.0) * cells);
    for (int n = 0; first <= last && n <= steps; ++n)
      add_around(place_on(part, first + (last - first) * n / steps));
  }
}

std::vector<double> Regions::coordinates_in(const Box &box, int axis) const {
  std::vector<double> all;
  for (int i = box.first[axis]; i < box.end(axis); ++i)
    all.push_back(lattice.centre(axis, i));
  const double half = 0.5 * lattice.spacing(axis);
  all.insert(all.end(), written[axis].lower_bound(all.front() - half),
             written[axis].lower_bound(all.back() + half));
  return all;
}

Regions::Rule Regions::rule_at(const Position &place, double time) const {
  // A value counts as the nearest whole number, and one that is missing sets no bound.
  const bool may = !greatest || !(greatest.checked(place, time, lattice) < level + 0.5);
  return {may && least.checked(place, time, lattice) >= level + 0.5, may};
}

Regions::Rule Regions::rule_of(const Index &tile, double time) {
  if (along_levees.count(tile) > 0)
    return {true, true};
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
  const std::vector<double> columns = coordinates_in(box, 0);
  for (const double y : coordinates_in(box, 1))
    for (const double x : columns)
      look_at({x, y});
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
