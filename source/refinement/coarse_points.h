#pragma once

#include "grid/point_link.h"
#include "refinement/interpolation.h"
#include "refinement/level.h"

namespace tarn {

/// Brings a finer level the records of some boxes of parents, and of a margin round each. Beyond a
/// side of the domain they are mirrored, and those that the coarse level lacks are solid. All calls
/// are collective.
template <typename Number>
class CoarsePoints {
public:
  CoarsePoints(const Level<Number> &coarse, const std::vector<Box> &parents)
      : coarse(coarse), margin(interpolation_margin(*coarse.problem.scheme.method)),
        link(coarse.grid(), list_points(parents)) {}

  /// Reads the ground and the first term, and makes room for the others.
  void read_start(int terms) {
    n_terms = terms;
    const Terrain<Number> &terrain = coarse.solution.terrain;
    records.resize(link.served.size() * size());
    double *record = records.data();
    for (const PointLink::Served &point : link.served) {
      const Cell<Number> cell = coarse.cell(point.at);
      const double level = record[CoarseRecord::level] = cell.level();
      record[CoarseRecord::level_depth] = cell.level_depth();
      record[CoarseRecord::solid] = cell.is_solid() ? 1 : 0;
      record[CoarseRecord::friction] =
          terrain.friction_fields > 0
              ? terrain.friction[point.at.offset(terrain.friction_fields, 0)]
              : 0;
      record[CoarseRecord::rise] = cell.rise();
      record[CoarseRecord::bed] = level - cell.level_depth();
      record[CoarseRecord::term(0)] = level + cell.rise();
      record[CoarseRecord::term(0) + 1] = cell[1];
      record[CoarseRecord::term(0) + 2] = cell.unknowns.dim == 2 ? cell[2] : 0;
      record += size();
    }
  }

  /// Adds the share that a vector like the state has in each term but the first, or sets them.
  void read_stage(const Number *values, const DenseOutput::Weights &shares, bool adds) {
    const StateFields unknowns = coarse.solution.unknowns;
    double *record = records.data();
    for (const PointLink::Served &point : link.served) {
      const Number *value = values + point.at.offset(unknowns.count(), 0);
      const int pitch = point.at.row_length;
      const std::array<double, 3> change = {
          value[0] - record[CoarseRecord::rise], value[pitch] - record[CoarseRecord::term(0) + 1],
          unknowns.dim == 2 ? value[2 * pitch] - record[CoarseRecord::term(0) + 2] : 0};
      for (int term = 1; term < n_terms; ++term)
        for (int c = 0; c < 3; ++c) {
          double &sum = record[CoarseRecord::term(term) + c];
          sum = (adds ? sum : 0) + shares[term] * change[c];
        }
      record += size();
    }
  }

  /// Sends what was read to the ranks that asked for it.
  void deliver() {
    records = link.to_askers(std::move(records), size());
    for (const auto &[point, solid] : missing) {
      std::fill_n(&records[point * size()], size(), 0.0);
      records[point * size() + CoarseRecord::solid] = solid;
    }
    for (const auto &[point, axis] : behind_walls)
      for (int term = 0; term < n_terms; ++term)
        records[point * size() + CoarseRecord::term(term) + 1 + axis] *= -1;
  }

  /// Returns an array's value at each point, in the order of `place_of`.
  std::vector<double> fetch(const std::vector<double> &array) const {
    std::vector<double> values;
    for (const PointLink::Served &point : link.served)
      values.push_back(array[point.at.offset(1, 0)]);
    return link.to_askers(std::move(values), 1);
  }

  /// These take a parent in the indices of its box. They are not collective.
  std::size_t place_of(std::size_t box, const Index &parent) const {
    const Padded &padded = boxes[box];
    return padded.first + static_cast<std::size_t>(parent[1] + margin_y()) * padded.size[0] +
           (parent[0] + margin);
  }
  CoarseStencil stencil(std::size_t box, const Index &parent) const {
    return {&records[place_of(box, parent) * size()],
            {size(), margin_y() > 0 ? std::ptrdiff_t{boxes[box].size[0]} * size() : 0},
            n_terms};
  }

  /// Returns whether the state is zero in and round a box, all through the step. Not collective.
  bool is_at_rest(std::size_t box) const {
    const double *record = &records[boxes[box].first * size()];
    for (std::size_t n = Box{{}, boxes[box].size}.points(); n > 0; --n, record += size())
      if (record[CoarseRecord::rise] != 0 ||
          std::any_of(record + CoarseRecord::term(0) + 1, record + size(),
                      [](double value) { return value != 0; }))
        return false;
    return true;
  }

private:
  struct Padded {
    std::size_t first;
    Index size;
  };

  int size() const { return CoarseRecord::size(n_terms); }
  int margin_y() const { return coarse.solution.unknowns.dim == 2 ? margin : 0; }

  std::vector<Index> list_points(const std::vector<Box> &parents) {
    const Grid &grid = coarse.grid();
    const Lattice &lattice = grid.lattice();
    const Sides &sides = coarse.problem.sides;
    std::vector<Index> points;
    const Block *block = &grid.all_blocks()[0];
    const auto add = [&](const Index &given) {
      Index point = block->box.contains(given) ? given : lattice.wrap(given, sides.periodic);
      std::array<int, 2> crossed = {-1, -1};
      for (int a = 0; a < 2; ++a)
        if (const int n = lattice.cells[a]; point[a] < 0 || point[a] >= n) {
          crossed[a] = 2 * a + (point[a] < 0 ? 0 : 1);
          point[a] = std::clamp(point[a] < 0 ? -1 - point[a] : 2 * n - 1 - point[a], 0, n - 1);
        }
      if (const Block *found = block->box.contains(point) ? block : grid.find(point)) {
        block = found;
        for (int a = 0; a < 2; ++a)
          if (crossed[a] >= 0 && is_wall(point, crossed[a]))
            behind_walls.emplace_back(points.size(), a);
      } else {
        missing.emplace_back(points.size(), grid.is_in_domain(point) ? CoarseRecord::absent : 1);
        point = block->box.first;
      }
      points.push_back(point);
    };
    for (const Box &box : parents) {
      const Box padded = {{box.first[0] - margin, box.first[1] - margin_y()},
                          {box.size[0] + 2 * margin, box.size[1] + 2 * margin_y()}};
      boxes.push_back({points.size(), padded.size});
      padded.for_each_point(add);
    }
    return points;
  }

  bool is_wall(Index point, int side) const {
    const Grid &grid = coarse.grid();
    point[side_axis(side)] = side_outward(side) < 0 ? 0 : grid.lattice().cells[side_axis(side)] - 1;
    return grid.find(point) == nullptr || coarse.problem.sides.at(grid, point, side).is_wall();
  }

  const Level<Number> &coarse;
  int margin, n_terms = 1;
  std::vector<Padded> boxes;
  std::vector<std::pair<std::size_t, double>> missing;   // and its CoarseRecord::solid
  std::vector<std::pair<std::size_t, int>> behind_walls; // and the axis across that wall
  PointLink link;
  std::vector<double> records; // of the served points, and after `deliver` of the asked ones
};

} // namespace tarn
