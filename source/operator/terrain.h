#pragma once

#include "operator/problem.h"

namespace tarn {

/// What a sweep leaves alone on a rank's points: levels, bed, solids and friction.
template <typename Number>
class Terrain {
public:
  /// Samples the problem's fields, and writes the initial state to `state`. The points that it
  /// keeps from an `old` one get their first terrain from that, and no state. Collective.
  Terrain(const Problem &problem, const Grid &grid, const HaloPlan &plan, FieldSet &registry,
          Number *state, const Terrain *old);

  /// Comes before the bed moves. Whatever replaces a level needs its terrain as it began.
  void keep_unmoved(const Grid &grid) {
    if (grid.level() > 0 && !moved_bed.is_used)
      unmoved = array.values;
  }

  /// Returns the bed as it was given, from which level - level_depth may differ by round-off.
  const std::vector<double> &bed() const {
    return moved_bed.is_used ? moved_bed.values : initial_bed;
  }
  bool is_solid(const Location &at) const { return *row(at, TerrainFields::solid) != 0; }
  Number *row(const Location &at, int field) const {
    return &array.values[at.offset(fields.count(), field)];
  }

  /// Returns a copy of the initial bed with `at_solids` where it has none.
  std::vector<double> initial_bed_with(double at_solids, const Grid &grid) const;

  /// Loading throws an InputError if the archive's run began on another bed. Collective.
  void require_same_bed(Archive &archive, const Grid &grid) const;

  TerrainFields fields;
  PointArray<Number> &array;
  Halo<Number> &halo;
  std::vector<double> &initial_bed;
  PointArray<double> &moved_bed;
  std::vector<char> has_moved; // for each block, whether its bed may differ from the first
  Roughness roughness;
  int friction_fields = 0; // as FrictionFields; none without friction
  Number *friction = nullptr;
  Halo<Number> *friction_halo = nullptr; // for a one-stage step

private:
  std::vector<Number> unmoved;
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
