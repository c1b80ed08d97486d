#pragma once

#include "grid/forest.h"
#include "operator/problem.h"

namespace tarn {

/// Says which tiles of one level must be refined and which may, by Refinement/Least level and
/// Greatest level. One cell decides for its tile, as does a raster, a polygon or a formula's box
/// between the cells.
class Regions {
public:
  /// Takes the problem of that level. Throws an InputError.
  Regions(const Problem &problem, const TileLattice &tiles, int level);

  bool depends_on_time() const { return least.depends_on_time() || greatest.depends_on_time(); }
  bool demands_any() const { return !least.is_zero() || !along_levees.empty(); }

  struct Rule {
    bool must, may;
  };
  Rule rule_of(const Index &tile, double time);
  /// Returns whether some of this ground may be refined at the start.
  bool allows_any_within(const Bounds &bounds);

private:
  void add_levee(const std::vector<Position> &corners, const std::array<bool, 2> &periodic);
  std::vector<double> coordinates_in(const Box &box, int axis) const;
  Rule rule_at(const Position &place, double time) const;

  const Lattice &lattice;
  const TileLattice &tiles;
  int level;
  KeyedField least, greatest;
  std::map<Index, std::vector<Position>> landmarks;
  std::array<std::set<double>, 2> written; // coordinates just beside the numbers in the formulas
  std::set<Index> along_levees;            // These are always refined.
  std::map<Index, Rule> known;
  double known_time = 0;
};

} // namespace tarn
