#include "processes/mouth.h"

#include <map>

namespace tarn {
namespace {

bool crosses_levee(const Conduit::End &end, const Position &from, const Position &to) {
  const auto turn = [](const Position &a, const Position &b, const Position &c) {
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  };
  // A centre on the line may belong to either side, so touching counts.
  return std::any_of(end.levees.begin(), end.levees.end(), [&](const auto &piece) {
    const double before = turn(piece[0], piece[1], from), after = turn(piece[0], piece[1], to);
    return before * after <= 0 && before != after &&
           turn(from, to, piece[0]) * turn(from, to, piece[1]) <= 0;
  });
}

/// Returns a place just in front of an end, which may lie on a face or a levee.
Position just_outside(const Conduit::End &end, const Lattice &lattice) {
  return {end.place[0] + 1e-6 * lattice.spacing(0) * end.outward[0],
          end.place[1] + 1e-6 * lattice.spacing(1) * end.outward[1]};
}

double longer_side(const Lattice &lattice, int row) {
  return std::max(lattice.width(0, row), lattice.dim == 2 ? lattice.width(1, row) : 0);
}

} // namespace

double Mouth::reach(const Conduit &conduit, int dim, double cell, double pace) {
  const double size = conduit.size();
  return dim == 1 ? 4 * std::max(size, pace) : 2.5 * std::max({size, cell, std::sqrt(size * pace)});
}

Index Mouth::cell_of(const Conduit::End &end, const Lattice &lattice) {
  const Position place = just_outside(end, lattice);
  Index point;
  for (int a = 0; a < 2; ++a)
    point[a] = std::clamp(static_cast<int>((place[a] - lattice.lower[a]) / lattice.spacing(a)), 0,
                          lattice.cells[a] - 1);
  return point;
}

Mouth::Mouth(const Conduit &conduit, const Conduit::End &end, const Grid &grid, const Grid *finer,
             double pace)
    : level(grid.level()) {
  const Lattice &lattice = grid.lattice();
  const Index own = cell_of(end, lattice);
  const std::array<double, 2> width = {lattice.width(0, own[1]), lattice.width(1, own[1])};
  const double side = longer_side(lattice, own[1]);
  const double radius = reach(conduit, lattice.dim, side, pace * side);
  const double half_opening = 0.5 * conduit.barrel.width;
  const double half_cell =
      0.5 * (width[0] * std::abs(end.outward[0]) + width[1] * std::abs(end.outward[1]));
  Box box;
  for (int a = 0; a < 2; ++a) {
    const auto margin = static_cast<int>(
        std::min(std::ceil((radius + half_opening) / width[a]), 1.0 * lattice.cells[a]));
    box.first[a] = own[a] - margin;
    box.size[a] = 2 * margin + 1;
  }
  box.overlap(lattice.box()).for_each_point([&](const Index &point) {
    std::array<double, 2> offset;
    for (int a = 0; a < 2; ++a)
      offset[a] = (lattice.centre(a, point[a]) - end.place[a]) / lattice.spacing(a) * width[a];
    const double ahead = offset[0] * end.outward[0] + offset[1] * end.outward[1];
    const double aside = std::abs(offset[0] * end.outward[1] - offset[1] * end.outward[0]);
    const double far = std::hypot(ahead, std::max(aside - half_opening, 0.0)) / radius;
    // A cell that holds both ends belongs to the one that is nearer to its centre.
    if (far >= 1 || ahead <= -0.499 * conduit.barrel.length ||
        (point != own && ahead <= -0.999 * half_cell))
      return;
    const Block *block = grid.find(point);
    if (block != nullptr &&
        (finer == nullptr || finer->find(lattice.children_of({point, {1, 1}}).first) == nullptr))
      cells.push_back({point, ahead, std::hypot(ahead, aside), 1 - far * far,
                       lattice.cell_area(point[1]), 0, grid.own_number(*block),
                       block->to_local(point)});
  });
  std::stable_sort(cells.begin(), cells.end(), [&](const Cell &a, const Cell &b) {
    return std::pair(a.point != own, a.distance) < std::pair(b.point != own, b.distance);
  });
  length = half_cell;
}

double Mouth::connect(const Conduit &conduit, const Conduit::End &end, const Lattice &lattice,
                      const double *beds) {
  const std::vector<Cell> near = std::exchange(cells, {});
  std::map<Index, std::size_t> unvisited;
  std::vector<std::size_t> beside; // the end
  double lowest = HUGE_VAL;
  for (std::size_t n = 0; n < near.size(); ++n) {
    if (std::isinf(beds[n]))
      continue;
    unvisited[near[n].point] = n;
    if (near[n].distance < 1.6 * longer_side(lattice, near[n].point[1]) &&
        !crosses_levee(end, just_outside(end, lattice), lattice.centre(near[n].point))) {
      beside.push_back(n);
      lowest = std::min(lowest, beds[n]);
    }
  }
  if (beside.empty())
    return NAN;
  // On a coarse grid the end's own cell may be part of the embankment, and would block the barrel.
  const double highest =
      conduit.pump ? HUGE_VAL
                   : std::max(end.invert.value_or(lowest) + 0.5 * conduit.barrel.height, lowest);
  const std::size_t first = *std::find_if(beside.begin(), beside.end(),
                                          [&](std::size_t n) { return beds[n] <= highest; });
  cells.push_back(near[first]);
  unvisited.erase(near[first].point);
  double farthest = 0;
  for (std::size_t n = 0; n < cells.size(); ++n) {
    farthest = std::max(farthest, cells[n].ahead);
    for (int side = 0; side < 2 * lattice.dim; ++side) {
      const auto next = unvisited.find(stepped(cells[n].point, side, 1));
      if (next == unvisited.end() ||
          crosses_levee(end, lattice.centre(cells[n].point), lattice.centre(next->first)))
        continue;
      cells.emplace_back(near[next->second]).parent = static_cast<int>(n);
      unvisited.erase(next);
    }
  }
  length += farthest;
  return beds[first];
}

void Pond::read(const Mouth &of, const double *first_values, std::size_t values_per_cell) {
  mouth = &of;
  values = first_values;
  stride = values_per_cell;
  parts.resize(of.cells.size());
  bed = parts[0].sill = values[0] - values[1];
  held = 0;
  // Differences keep a still pond's level to the last bit.
  double excess = 0;
  for (std::size_t n = 0; n < parts.size(); ++n) {
    const Mouth::Cell &cell = of.cells[n];
    const double surface = values_of(n)[0], depth = values_of(n)[1];
    Part &part = parts[n];
    part.sill = std::max(parts[cell.parent].sill, surface - depth);
    part.standing = std::max(std::min(std::min(surface, values[0]) - part.sill, depth), 0.0);
    held += cell.weight * cell.area * part.standing;
    excess += cell.weight * cell.area * part.standing * (surface - values[0]);
  }
  level = values[0] + (held > 0 ? excess / held : 0);
}

double Pond::plan_taking(double floor) {
  planned_volume = 0;
  for (std::size_t n = 0; n < parts.size(); ++n) {
    const Mouth::Cell &cell = mouth->cells[n];
    const double spare = parts[n].standing - std::max(floor - parts[n].sill, 0.0);
    // Half stays, as the slopes of a cell that is emptied at once would no longer fit it.
    parts[n].planned = 0.5 * cell.weight * cell.share * std::max(spare, 0.0);
    planned_volume += cell.area * parts[n].planned;
  }
  return planned_volume;
}

void Pond::plan_giving(double volume, double size) {
  // Dry ground gets some too, if the water would at once run over it.
  const double heap = std::clamp(volume / mouth->cells[0].area, 1e-9 * size, 0.1 * size);
  planned_volume = 0;
  for (std::size_t n = 0; n < parts.size(); ++n) {
    const Mouth::Cell &cell = mouth->cells[n];
    parts[n].planned = cell.weight * std::max((values[0] - parts[n].sill) + heap, 0.0);
    planned_volume += cell.area * parts[n].planned;
  }
}

double Pond::response() const {
  if (!(held > 0))
    return depth_per_volume(0) / mouth->cells[0].share;
  double sum = 0;
  for (std::size_t n = 0; n < parts.size(); ++n) {
    const Mouth::Cell &cell = mouth->cells[n];
    sum += cell.weight * cell.area * parts[n].standing * parts[n].planned / cell.share;
  }
  return sum / held / planned_volume;
}

} // namespace tarn
