#pragma once

#include "grid/grid.h"
#include "processes/conduit.h"

namespace tarn {

/// The cells of one level through which an end of a conduit takes and gives water. They lie in
/// front of its headwall, and are enough that the flow hardly draws their level down. Every rank
/// finds the same.
class Mouth {
public:
  struct Cell {
    Index point;
    double ahead, distance; // of its centre in m: from the headwall, and from the end
    double weight, area;
    int parent = 0;   // its neighbour on the way to the first cell, which comes before it
    int block = -1;   // among the own ones
    Index local = {}; // in that
    double share = 1; // of its water, which other mouths may want too
  };

  /// Returns how far in m the cells may lie from the opening, where they are `cell` wide, and water
  /// moves once in each step of cells that are `pace` wide.
  static double reach(const Conduit &conduit, int dim, double cell, double pace);

  /// Returns the cell of an end. On a face it is the one that the end opens to.
  static Index cell_of(const Conduit::End &end, const Lattice &lattice);

  /// Lists the cells of `grid` that are near enough, and that the `finer` one does not cover.
  Mouth(const Conduit &conduit, const Conduit::End &end, const Grid &grid, const Grid *finer,
        double pace);

  /// Keeps those that water can reach without crossing a levee or a solid cell, from the end's own
  /// outward. `beds` has one for each, which is infinite if it is solid. Returns the first one's.
  double connect(const Conduit &conduit, const Conduit::End &end, const Lattice &lattice,
                 const double *beds);

  std::vector<Cell> cells;
  int level;
  double length = 0; // along the conduit's line, in m
};

/// The water of a mouth at one time. It counts as far as it stands above all ground on its way to
/// the first cell, so that neither a film on a bank nor a pond behind a ridge belongs to it.
class Pond {
public:
  /// The first two of each cell's values are its surface and its depth.
  void read(const Mouth &of, const double *first_values, std::size_t values_per_cell);

  /// Prepares to take water from above `floor`. Returns the greatest volume that it can spare.
  double plan_taking(double floor);

  /// Prepares to give about this `volume` from an opening of this `size`.
  void plan_giving(double volume, double size);

  /// Returns how far the level moves for each m^3, if the mouths that share its cells do as much.
  double response() const;

  /// These give what that plan does to a cell for each m^3, and the values of that cell.
  double depth_per_volume(std::size_t n) const { return parts[n].planned / planned_volume; }
  const double *values_of(std::size_t n) const { return values + n * stride; }

  double level = 0, bed = 0;

private:
  struct Part {
    double sill, standing, planned;
  };

  const Mouth *mouth = nullptr;
  const double *values = nullptr;
  std::size_t stride = 0;
  std::vector<Part> parts;
  double held = 0, planned_volume = 0; // both weighted
};

} // namespace tarn
