#pragma once

// The few faces whose flux the grid's regular stencil does not give: those along an oblique bank,
// and those on an open outline. They are listed, so that all others cost nothing.

#include <array>

namespace tarn {

/// How a face beside an oblique bank differs from a whole one, layer by layer of the water.
template <typename Number>
struct BankShape {
  struct Layer {
    Number bottom, thickness; // above the higher of the face's two beds
    // What it gains in width, over that of a whole face: facing along the axis, and across it.
    Number along, across;
  };

  std::array<Layer, 4> layers;
  Number height; // of the bank
};

/// The water that a boundary puts in the place of a no-data cell.
template <typename Number>
struct OutlineGhost {
  Number surface; // above that of the open cell
  Number depth;
  std::array<Number, 2> velocity;
  Number imposed_flux; // or NaN
  Number flux_sum;     // as in FluxTally
};

struct SpecialFace {
  int column = 0;
  int bank = -1, ghost = -1; // places in those lists, if it has any
  /// Whether its stencil holds a solid cell that is no mirror: one of an oblique wall or an
  /// outline.
  bool has_no_mirror = false;
};

template <typename Number>
struct SpecialFaces {
  /// Returns where the faces to the west (axis 0) or south of row `j` start in `faces`.
  static constexpr int list_of(int axis, int j) { return 2 * j + axis; }

  const int *starts = nullptr; // null if there are none
  const SpecialFace *faces = nullptr;
  const BankShape<Number> *banks = nullptr;
  OutlineGhost<Number> *ghosts = nullptr;
};

} // namespace tarn
