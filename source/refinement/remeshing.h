#pragma once

// Moves the water and the processes' fields when a level gains or loses patches. Each function is
// collective, and adds what resampling gives to a sum over the coarse level's Lattice::full_area.

#include "refinement/coarse_points.h"
#include "refinement/family.h"

namespace tarn {

/// A box of parents within one own block.
struct FamilyBox {
  int block;
  Box parents;
};

template <typename Number>
Member member_of(const Cell<Number> &cell) {
  return {cell.level(), cell.level_depth(), cell.is_solid(), cell.rise()};
}

/// Takes the row of the parent. In 1D the last two children repeat the first.
inline std::array<double, 4> shares_of_children(const Lattice &coarse, int row) {
  if (!coarse.is_sphere())
    return {0.25, 0.25, 0.25, 0.25};
  const Lattice fine = coarse.refined(1);
  const double south = fine.cell_area(2 * row) / coarse.cell_area(row),
               north = fine.cell_area(2 * row + 1) / coarse.cell_area(row);
  return {south, south, north, north};
}

inline Index child_of(const Index &parent, int child, int dim) {
  return {2 * parent[0] + child % 2, dim == 2 ? 2 * parent[1] + child / 2 : 0};
}

/// Gives the points of a level that it has not kept what their parents have.
template <typename Number>
class Prolongation {
public:
  Prolongation(const Level<Number> &coarse, Level<Number> &fine)
      : coarse(coarse), fine(fine), points(coarse, list_new_boxes()) {}

  void set_fields() {
    for (const PointArray<double> *from : coarse.solution.fields.scalars()) {
      if (!from->is_used)
        continue;
      PointArray<double> &to = fine.solution.fields.find(from->name);
      to.use();
      to.has_changed = true;
      const std::vector<double> values = points.fetch(from->values);
      for_each_family([&](std::size_t box, const Index &in_box, const Index &parent) {
        const Block &block = fine.grid().own_blocks()[boxes[box].block];
        for (int child = 0; child < 4; ++child)
          to.values[block.number(block.to_local(child_of(parent, child, dim())))] =
              values[points.place_of(box, in_box)];
      });
    }
  }

  void set_water(ExactSum &resampled) {
    points.read_start(1);
    points.deliver();
    const Lattice &lattice = coarse.grid().lattice();
    for_each_family([&](std::size_t box, const Index &in_box, const Index &parent) {
      const Block &block = fine.grid().own_blocks()[boxes[box].block];
      const CoarseStencil stencil = points.stencil(box, in_box);
      const double *record = stencil.centre;
      Family family;
      family.parent = {record[CoarseRecord::level], record[CoarseRecord::level_depth],
                       record[CoarseRecord::solid] != 0, record[CoarseRecord::rise]};
      family.shares = shares_of_children(lattice, parent[1]);
      std::array<Cell<Number>, 4> cells;
      for (int child = 0; child < 4; ++child) {
        cells[child] = fine.cell(block.location(child_of(parent, child, dim())));
        family.children[child] = member_of(cells[child]);
      }
      Children::Term water;
      resampled += lattice.shrink(parent[1]) * family.split(stencil, fine.problem.scheme, water);
      const StateFields unknowns = fine.solution.unknowns;
      for (int child = 0; child < 2 * dim(); ++child)
        for (int f = 0; f < unknowns.count(); ++f)
          cells[child][f] = static_cast<Number>(
              water[Children::place(f / unknowns.components(), child, f % unknowns.components())]);
    });
  }

private:
  int dim() const { return fine.solution.unknowns.dim; }

  std::vector<Box> list_new_boxes() {
    const Grid &grid = fine.grid();
    std::vector<Box> parents;
    for (const MeshPatch &patch : grid.patches()) {
      if (patch.owner != grid.communicator().rank())
        continue;
      for (const Block *block : grid.find_all(patch.box))
        if (const Box part = block->box.overlap(patch.box);
            !fine.solution.fields.is_kept(block->number(block->to_local(part.first)))) {
          parents.push_back(grid.lattice().parents_of(part));
          boxes.push_back({grid.own_number(*block), parents.back()});
        }
    }
    return parents;
  }

  template <typename Visit>
  void for_each_family(const Visit &visit) const {
    for (std::size_t n = 0; n < boxes.size(); ++n)
      boxes[n].parents.for_each_point([&](const Index &parent) {
        const Index &first = boxes[n].parents.first;
        visit(n, Index{parent[0] - first[0], parent[1] - first[1]}, parent);
      });
  }

  const Level<Number> &coarse;
  Level<Number> &fine;
  std::vector<FamilyBox> boxes; // with the fine level's blocks
  CoarsePoints<Number> points;
};

/// Gives the parents of the patches that are `lost` the volume of their children, and the mean of
/// their fields. They have the rest of their water already.
template <typename Number>
void coarsen(Level<Number> &coarse, const Level<Number> &fine, const std::vector<Box> &lost,
             ExactSum &resampled) {
  const Grid &grid = coarse.grid();
  std::vector<FamilyBox> boxes;
  std::vector<Index> asked;
  for (const Box &patch : lost) {
    const Box parents = grid.lattice().parents_of(patch);
    for (const Block *block : grid.find_all(parents))
      if (const int own = grid.own_number(*block); own >= 0)
        boxes.emplace_back(FamilyBox{own, block->box.overlap(parents)})
            .parents.for_each_point([&](const Index &parent) {
              for (int child = 0; child < 4; ++child)
                asked.push_back(child_of(parent, child, grid.lattice().dim));
            });
  }

  std::vector<std::pair<const PointArray<double> *, PointArray<double> *>> arrays;
  for (const PointArray<double> *from : fine.solution.fields.scalars())
    if (PointArray<double> &to = coarse.solution.fields.find(from->name);
        from->is_used && to.is_used) {
      arrays.emplace_back(from, &to);
      to.has_changed = true;
    }
  constexpr int first_array = 4;
  const int size = first_array + static_cast<int>(arrays.size());
  const PointLink link(fine.grid(), asked);
  std::vector<double> records;
  for (const PointLink::Served &point : link.served) {
    const Member child = member_of(fine.cell(point.at));
    records.insert(records.end(),
                   {child.level, child.level_depth, child.is_solid ? 1.0 : 0.0, child.rise});
    for (const auto &[from, to] : arrays)
      records.push_back(from->values[point.at.offset(1, 0)]);
  }
  records = link.to_askers(std::move(records), size);

  const double *record = records.data();
  const auto merge = [&](int number, const Index &parent) {
    const Block &block = grid.own_blocks()[number];
    const Cell<Number> cell = coarse.cell(block.location(parent));
    Family family;
    family.parent = member_of(cell);
    family.shares = shares_of_children(grid.lattice(), parent[1]);
    for (int child = 0; child < 4; ++child) {
      const double *own = record + child * size;
      family.children[child] = {own[0], own[1], own[2] != 0, own[3]};
    }
    resampled += grid.lattice().shrink(parent[1]) * family.merge();
    if (family.parent.rise != cell.rise()) {
      cell.set_rise(family.parent.rise, coarse.dry_depth());
      coarse.note_change(number, block.to_local(parent));
    }
    for (std::size_t n = 0; n < arrays.size(); ++n) {
      // Summing differences keeps a uniform field exactly so.
      const double *values = record + first_array + n;
      const bool by_volume = arrays[n].second->merging == RegisteredArray::Merging::by_volume;
      double sum = 0, total = 0;
      for (int child = 0; child < 4; ++child) {
        const double weight =
            family.shares[child] * (by_volume ? family.children[child].depth() : 1);
        sum += weight * (values[child * size] - values[0]);
        total += weight;
      }
      arrays[n].second->values[block.number(block.to_local(parent))] =
          values[0] + (total > 0 ? sum / total : 0);
    }
    record += 4 * size;
  };
  for (const FamilyBox &box : boxes)
    box.parents.for_each_point([&](const Index &parent) { merge(box.block, parent); });
  coarse.solution.fields.exchange_halos();
}

} // namespace tarn
