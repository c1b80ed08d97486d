#pragma once

#include "grid/triangulation.h"

namespace tarn {

/// A host's triangulation as levels. A level has all ground whose active cells are at least that
/// fine, so the base grid has that of the coarsest cells and of all others.
struct HostMesh {
  /// Returns text that is equal for equal levels, whoever owns them. It is empty without any.
  std::string describe_levels() const;

  /// Throws an InputError if cells that share a face are two levels apart.
  void require_balance(const std::array<bool, 2> &periodic) const;

  /// Throws an InputError unless the base grid has the points and the boundary ids of `other`.
  void require_ground_of(const Grid &other) const;

  std::shared_ptr<Grid> base;
  Mesh cells; // The active ones have the host's owners.
  /// The same points, as the solver needs them: the children of a point have one owner.
  Mesh patches;
};

/// One rank's active cells, and their faces on the boundary.
struct ActiveCells {
  struct Cell {
    int level;
    MeshPatch points;
  };

  std::vector<Cell> cells;
  /// These are in the points of the base grid. Each face of a finer cell gives that of its
  /// ancestor.
  std::vector<BoundaryStrip> coarse_faces, fine_faces;
};

/// Returns whether a host's communicator has the same ranks, in the same order.
inline bool has_ranks_of(const Communicator &communicator, MPI_Comm other) {
  int likeness = MPI_UNEQUAL;
  MPI_Comm_compare(other, communicator.get(), &likeness);
  return likeness == MPI_IDENT || likeness == MPI_CONGRUENT;
}

/// Collective.
HostMesh join_active_cells(const Communicator &communicator, const Lattice &lattice,
                           int points_per_cell, const ActiveCells &own);

/// Throws an InputError that says why, unless the cells are those of the `first` mesh's lattice,
/// or halves of them. Collective.
template <int dim>
void require_same_lattice(const dealii::Triangulation<dim, dim> &triangulation,
                          const Communicator &communicator, int points_per_cell,
                          const HostDomain &first);

/// Reads a triangulation that has been surveyed. Collective.
template <int dim>
HostMesh read_host_mesh(const dealii::Triangulation<dim, dim> &triangulation,
                        const Communicator &communicator, int points_per_cell,
                        const Lattice &lattice);

} // namespace tarn
