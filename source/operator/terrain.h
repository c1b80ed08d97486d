#pragma once

#include "grid/halo.h"
#include "operator/problem.h"

#include <vector>

namespace tarn {

/// What a step leaves alone on a rank's points: levels, bed, solids and roughness.
template <typename Number>
struct Terrain {
  /// Samples the problem's fields, and writes the initial state to `state`. Collective.
  Terrain(const Problem &problem, const Grid &grid, const HaloPlan &plan, Number *state);

  /// A copy of `bed` with `at_solids` where it has none.
  std::vector<double> bed_with(double at_solids, const Grid &grid) const;

  TerrainFields fields;
  std::vector<Number> values;
  Halo<Number> halo;
  std::vector<double> bed; // as it was given: level - level_depth may round differently
  int friction_fields = 0; // none without friction
  std::vector<Number> friction;
};

/// Reads and writes the points of a block and of its halo in an array of `n_fields` fields.
template <typename Own, typename Number>
class BlockAccess {
public:
  BlockAccess(const HaloPlan::OwnBlock &block, int n_fields, Own *all_points, Halo<Number> &halos)
      : shape(block.shape), n_fields(n_fields), own(all_points + block.first_point * n_fields),
        halo(halos.of(block)) {}

  Own &operator()(const Index &p, int field) const {
    return shape.contains(p[0], p[1]) ? own[shape.location(p[0], p[1]).offset(n_fields, field)]
                                      : ghost(p, field);
  }
  Number &ghost(const Index &p, int field) const {
    return halo[shape.halo_location(p[0], p[1]).offset(n_fields, field)];
  }

  /// The fields of one point, which are `pitch` apart.
  struct Fields {
    const Number *first;
    int pitch;
    const Number &operator()(int field) const { return first[field * pitch]; }
  };
  Fields fields_of(const Index &p) const {
    const bool is_own = shape.contains(p[0], p[1]);
    const Location at = is_own ? shape.location(p[0], p[1]) : shape.halo_location(p[0], p[1]);
    return {(is_own ? own : halo) + at.offset(n_fields, 0), at.row_length};
  }

private:
  BlockShape shape;
  int n_fields;
  Own *own;
  Number *halo;
};

} // namespace tarn
