#pragma once

#include "grid/grid.h"

namespace tarn {

/// Ground that two grids both have.
struct SharedBox {
  const Block *from, *to; // among all blocks
  Box box;                // in the lattice of `to`
};

/// Lists what has an own block at either end, in an order that all ranks agree on. `from` has the
/// level of `to`, or the next finer one.
std::vector<SharedBox> shared_boxes(const Grid &from, const Grid &to);

/// The points that a level keeps when its grid is replaced. Both grids must outlive it.
class KeptPoints {
public:
  KeptPoints(const Grid &from, const Grid &to);

  /// Takes the number of an own point of the new grid.
  bool contains(std::size_t point) const { return is_kept[point] != 0; }

  /// Copies their values from an array of the old grid to one of the new. Collective.
  template <typename T>
  void copy(const T *from, T *to, int n_fields) const {
    copy_bytes(reinterpret_cast<const char *>(from), reinterpret_cast<char *>(to), n_fields,
               sizeof(T));
  }
  void copy_bytes(const char *from, char *to, int n_fields, std::size_t bytes) const;

private:
  const Communicator &communicator;
  std::vector<SharedBox> boxes;
  std::vector<char> is_kept;
};

} // namespace tarn
