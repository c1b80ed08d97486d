#include "grid/host_mesh.h"

#include <tarn/exceptions.h>

#include <fmt/core.h>

#include <set>

namespace tarn {
namespace {

std::string place_of(const Lattice &lattice, const Index &point) {
  return lattice.describe(lattice.centre(point));
}

/// Returns each face of the base grid once.
std::vector<BoundaryStrip> distinct_faces(const Lattice &lattice,
                                          const std::vector<BoundaryStrip> &faces) {
  std::map<std::pair<Index, int>, unsigned int> ids;
  std::vector<BoundaryStrip> distinct;
  for (const BoundaryStrip &face : faces)
    if (const auto [known, is_new] = ids.insert({{face.box.first, face.side}, face.id}); is_new)
      distinct.push_back(face);
    else if (known->second != face.id)
      throw InputError(fmt::format(
          "the boundary ids {} and {} meet within one side of a coarsest cell, beside {}. Let ids "
          "change only at the corners of such cells.",
          known->second, face.id, place_of(lattice, face.box.first)));
  return distinct;
}

} // namespace

HostMesh join_active_cells(const Communicator &communicator, const Lattice &lattice,
                           int points_per_cell, const ActiveCells &own) {
  std::vector<Box> base_cells;
  std::vector<ActiveCells::Cell> finer;
  for (const ActiveCells::Cell &cell : own.cells)
    if (cell.level == 0)
      base_cells.push_back(cell.points.box);
    else
      finer.push_back(cell);

  struct Known {
    int owner;
    bool is_active;
  };
  std::vector<std::map<Index, Known>> levels(1);
  for (const auto &[level, points] : communicator.gather(finer, true)) {
    levels.resize(std::max<std::size_t>(levels.size(), level + 1));
    levels[level][points.box.first] = {points.owner, true};
  }

  const Index size = {points_per_cell, lattice.dim == 2 ? points_per_cell : 1};
  HostMesh mesh;
  mesh.cells.resize(levels.size() - 1);
  mesh.patches.resize(levels.size() - 1);
  for (std::size_t level = levels.size() - 1; level > 0; --level) {
    // A refined cell goes with its first active child, or else with its first.
    std::map<Index, Known> parents;
    for (const auto &[first, cell] : levels[level]) {
      mesh.cells[level - 1].push_back({{first, size}, cell.owner});
      const Index corner = {first[0] / (2 * size[0]) * size[0], first[1] / (2 * size[1]) * size[1]};
      if (Known &parent = parents.insert({corner, cell}).first->second;
          cell.is_active && !parent.is_active)
        parent = cell;
    }
    for (const auto &[first, parent] : parents) {
      levels[level - 1][first] = {parent.owner, false};
      mesh.patches[level - 1].push_back({lattice.children_of({first, size}), parent.owner});
    }
  }
  if (points_per_cell % 2 == 0)
    mesh.patches = mesh.cells;

  for (const auto &[first, cell] : levels[0])
    if (cell.owner == communicator.rank())
      base_cells.push_back({first, size});
  std::vector<BoundaryStrip> boundary = own.coarse_faces;
  for (const BoundaryStrip &face :
       distinct_faces(lattice, communicator.gather(own.fine_faces, true)))
    if (communicator.is_root())
      boundary.push_back(face);
  mesh.base = std::make_shared<Grid>(communicator.get(), lattice, std::move(base_cells), boundary);
  return mesh;
}

std::string HostMesh::describe_levels() const {
  std::string text;
  for (const std::vector<MeshPatch> &level : cells) {
    std::uint64_t sum = 0; // FNV-1a, by whole numbers
    for (const MeshPatch &cell : level)
      for (const int number : {cell.box.first[0], cell.box.first[1], cell.box.size[0]})
        sum = (sum ^ static_cast<std::uint64_t>(number)) * 0x100000001b3;
    text += fmt::format("{} {:x};", level.size(), sum);
  }
  return text;
}

void HostMesh::require_balance(const std::array<bool, 2> &periodic) const {
  for (int level = 1; level < static_cast<int>(cells.size()); ++level) {
    const Lattice lattice = base->lattice().refined(level);
    std::set<Index> present;
    for (const MeshPatch &cell : cells[level - 1])
      present.insert(cell.box.first);
    const Index size = cells[level].front().box.size;
    for (const MeshPatch &child : cells[level]) {
      const Index &first = child.box.first;
      const Index parent = {first[0] / (2 * size[0]) * size[0], first[1] / (2 * size[1]) * size[1]};
      for (int side = 0; side < 2 * lattice.dim; ++side)
        if (const Index other = lattice.wrap(stepped(parent, side, size[0]), periodic);
            present.count(other) == 0 && lattice.box().contains(other) &&
            base->find({other[0] >> level, other[1] >> level}) != nullptr)
          throw InputError(fmt::format(
              "cells that share a face are two levels apart, beside {}. Refine the coarser one. In "
              "1D limit_level_difference_at_vertices does so, and across periodic sides "
              "add_periodicity.",
              place_of(lattice.refined(1), first)));
    }
  }
}

void HostMesh::require_ground_of(const Grid &other) const {
  std::size_t shared = 0;
  for (const Block &block : base->all_blocks())
    for (const Block *old : other.find_all(block.box))
      shared += old->box.overlap(block.box).points();
  if (shared != other.total_points() || shared != base->total_points())
    throw InputError("the mesh covers other ground than the first did. Only refine, coarsen or "
                     "repartition that one, or make a new ShallowWater.");
  for (const BoundaryStrip &strip : base->boundary())
    strip.box.for_each_point([&](const Index &point) {
      if (const unsigned int id = other.boundary_id(point, strip.side); id != strip.id)
        throw InputError(fmt::format("the boundary id beside {} is {}, and was {}. Keep the ids of "
                                     "the first mesh, also on the faces' parents.",
                                     place_of(other.lattice(), point), strip.id, id));
    });
}

} // namespace tarn
