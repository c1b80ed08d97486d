#pragma once

#include "grid/point_link.h"
#include "refinement/level.h"

#include <numeric>
#include <set>

namespace tarn {

template <typename Number>
class ConcentrationRegister;

/// Makes the two levels at a face agree on the volume that crossed it: the coarse cell outside gets
/// what the fine level sent, in place of what its own step assumed (Berger and Colella 1989,
/// doi:10.1016/0021-9991(89)90035-1).
template <typename Number>
class FluxRegister {
public:
  /// Collective.
  FluxRegister(Level<Number> &coarse, Level<Number> &fine)
      : coarse(coarse), fine(fine), link(coarse.grid(), list_faces()), order(link.served.size()) {
    std::vector<double> own_sides;
    for (const Face &face : faces)
      own_sides.push_back(face.side);
    for (const double side : link.to_owners(std::move(own_sides), 1))
      sides.push_back(static_cast<int>(side));
    // A cell's faces follow one another, in an order that does not depend on the partition.
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
      return std::pair(link.served[a].at.offset(1, 0), sides[a]) <
             std::pair(link.served[b].at.offset(1, 0), sides[b]);
    });
    for (const PointLink::Served &outside : link.served)
      coarse.equations.blocks.watch(outside.block);
    for (const BlockWork<Number> &block : coarse.equations.blocks.all)
      for (const HaloPlan::Exit &exit : block.ghosts.own_openings())
        openings.emplace(static_cast<int>(block.number), exit.last, exit.side);
  }

  void after_fine_step() {
    for (Face &face : faces) {
      const Number *sums = fine.equations.blocks.all[face.block].ghosts.flux_sums()[face.side] +
                           face.inside[1 - side_axis(face.side)];
      for (int n = 0; n < fine.solution.unknowns.dim; ++n)
        face.volume += static_cast<double>(sums[n]) * face.length;
    }
  }

  /// A coarse cell may have less than the fine level took. The fine cells inside then give the rest
  /// back, and what they lack too is added to `owed`, over the coarse Lattice::full_area.
  /// Collective.
  void correct(ExactSum &owed) {
    std::vector<double> offers;
    offers.reserve(2 * faces.size());
    for (Face &face : faces) {
      offers.push_back(std::exchange(face.volume, 0.0));
      offers.push_back(volume_inside(face) / face.sharers);
    }
    offers = link.to_owners(std::move(offers), 2);

    std::vector<double> claims(order.size());
    const Lattice &lattice = coarse.grid().lattice();
    for (std::size_t first = 0, end = 0; first < order.size(); first = end) {
      const PointLink::Served &outside = link.served[order[first]];
      double gain = 0;
      for (;
           end < order.size() && link.served[order[end]].at.offset(1, 0) == outside.at.offset(1, 0);
           ++end)
        gain += side_outward(sides[order[end]]) *
                (offers[2 * order[end]] - assumed_volume(outside, sides[order[end]]));
      // What the fine level sends to a solid cell has left through the outline.
      if (gain == 0 || coarse.cell(outside.at).is_solid())
        continue;
      const double area = lattice.cell_area(coarse.grid().own_blocks()[outside.block].box.first[1] +
                                            outside.point[1]);
      const Cell<Number> cell = coarse.cell(outside.at);
      double deficit = -(cell.depth() * area + gain);
      cell.set_rise(cell.rise() + gain / area, coarse.dry_depth());
      coarse.note_change(outside.block, outside.point);
      for (std::size_t n = first; n < end && deficit > 0; ++n)
        deficit -= claims[order[n]] = std::min(deficit, offers[2 * order[n] + 1]);
      if (deficit > 0)
        owed += deficit / lattice.full_area();
    }

    claims = link.to_askers(std::move(claims), 1);
    for (std::size_t n = 0; n < faces.size(); ++n)
      if (claims[n] > 0)
        give_back(faces[n], claims[n]);
  }

private:
  friend class ConcentrationRegister<Number>;

  /// A face of a coarse cell, at the edge of the fine level.
  struct Face {
    std::size_t block;
    Index inside;                // the first of the children inside it
    int side;                    // of the fine block
    double length;               // of each of its fine faces
    std::array<double, 2> areas; // of the children in each row
    int sharers = 1;             // the faces that have those children inside
    double volume = 0;           // along the axis
  };

  std::vector<Index> list_faces() {
    const Lattice &lattice = fine.grid().lattice();
    std::vector<Index> outside;
    for (std::size_t b = 0; b < fine.solution.plan.blocks.size(); ++b) {
      const Block &block = fine.grid().own_blocks()[b];
      const std::size_t first = faces.size();
      for (const auto &[box, side] : fine.solution.plan.blocks[b].coarse_strips)
        if (side != HaloPlan::CoarseStrip::corner)
          Box{{}, lattice.parents_of(box).size}.for_each_point(
              [&, start = box.first, side = side](const Index &n) {
                const Index ghost = {start[0] + 2 * n[0], start[1] + 2 * n[1]};
                const Index inside = stepped(ghost, side, -2);
                const int row = block.box.first[1] + inside[1];
                faces.push_back({b,
                                 inside,
                                 side,
                                 lattice.face_length(side_axis(side), row + (side == 3 ? 2 : 0)),
                                 {lattice.cell_area(row), lattice.cell_area(row + 1)}});
                const Index point =
                    lattice.wrap(block.to_global(ghost[0], ghost[1]), fine.problem.sides.periodic);
                outside.push_back(lattice.parents_of({point, {}}).first);
              });
      std::map<Index, int> sharers;
      for (std::size_t n = first; n < faces.size(); ++n)
        ++sharers[faces[n].inside];
      for (std::size_t n = first; n < faces.size(); ++n)
        faces[n].sharers = sharers[faces[n].inside];
    }
    return outside;
  }

  /// What has left through the outline is in the ledger, and was not meant for the fine level.
  double assumed_volume(const PointLink::Served &outside, int side) const {
    if (openings.count({outside.block, outside.point, side ^ 1}) != 0)
      return 0;
    const Index after_face =
        side_outward(side) < 0 ? stepped(outside.point, side, -1) : outside.point;
    return coarse.equations.blocks.volume(outside.block, side_axis(side), after_face);
  }

  template <typename Visit>
  void for_each_child(const Face &face, const Visit &visit) const {
    Box{face.inside, {2, fine.solution.unknowns.dim}}.for_each_point([&](const Index &point) {
      if (const Location at = fine.solution.locate(face.block, point); !fine.is_covered(at))
        visit(point, fine.cell(at));
    });
  }

  double volume_inside(const Face &face) const {
    double volume = 0;
    for_each_child(face, [&](const Index &point, const Cell<Number> &cell) {
      volume += std::max(cell.depth(), 0.0) * face.areas[point[1] - face.inside[1]];
    });
    return volume;
  }

  void give_back(const Face &face, double volume) {
    const double share = volume / std::max(volume_inside(face), volume);
    for_each_child(face, [&](const Index &point, const Cell<Number> &cell) {
      cell.set_rise(cell.rise() - share * std::max(cell.depth(), 0.0), fine.dry_depth());
      fine.note_change(face.block, point);
    });
  }

  Level<Number> &coarse, &fine;
  std::vector<Face> faces;
  PointLink link;
  std::vector<int> sides;                         // of each served face
  std::vector<std::size_t> order;                 // of those
  std::set<std::tuple<int, Index, int>> openings; // the coarse level's, by block, point and side
};

} // namespace tarn
