#pragma once

#include "base/threads.h"
#include "refinement/coarse_points.h"
#include "refinement/ghost_uplift.h"

namespace tarn {

/// Fills the points of a level's halos that only the coarser level has. They get that level's
/// ground as well as its water, so that they hold what is really there: still water is still, and a
/// dry or solid neighbour gives nothing.
template <typename Number>
class CoarseGhosts {
public:
  /// Collective.
  CoarseGhosts(Level<Number> &coarse, Level<Number> &fine)
      : coarse(coarse), fine(fine), parts(fine.solution.plan.blocks.size()), uplifts(fine),
        points(coarse, list_strips()) {}

  // The coarse level calls these three, in each of its steps. The last is collective.
  void before_coarse_step() {
    start = coarse.status().time;
    // Dispersion acts before and after the stages, which then say nothing of the water between.
    const bool is_split = coarse.problem.parameters.physics.equations == Equations::green_naghdi;
    points.read_start(n_terms = is_split ? 2 : DenseOutput::of(coarse.status().integrator).n_terms);
  }
  void before_coarse_stage(int stage, const Number *input) {
    const DenseOutput &output = DenseOutput::of(coarse.status().integrator);
    const DenseOutput::Weights &shares = output.shares[stage];
    const bool counts =
        std::any_of(shares.begin(), shares.end(), [](double share) { return share != 0; });
    if (stage > 0 && stage < output.n_stages && n_terms > 2 && (stage == 1 || counts))
      points.read_stage(input, shares, stage > 1);
  }
  void after_coarse_step() {
    length = coarse.status().time - start;
    const DenseOutput &output = DenseOutput::of(coarse.status().integrator);
    DenseOutput::Weights shares = output.shares[output.n_stages];
    shares[1] = 1;
    points.read_stage(coarse.solution.state.data(), shares, n_terms > 2);
    points.deliver();
    uplifts.begin_coarse_step();
    share_out(parts.size(), threads_for(n_parents / 128),
              [&](std::size_t block, int /*worker*/) { prepare(block); });
    std::array<double, 3> most = {0, 0, 0};
    for (const Part &part : parts)
      for (int n = 0; n < 3; ++n)
        most[n] = std::max(most[n], part.speeds[n]);
    fine.grid().communicator().max_in_place(most.data(), 3);
    extremes.speed = {most[0], most[1]};
    extremes.crossing_rate = most[2];
  }

  /// The fine level calls this before each of its stages, and `fill` for each block in each pass.
  void before_fine_stage(int stage, double step_start, double dt) {
    uplifts.update();
    weights = DenseOutput::of(fine.status().integrator)
                  .weights_in_stage(stage, (step_start - start) / length, dt / length);
  }

  void fill(BlockWork<Number> &block) {
    Part &part = parts[block.number];
    if (!uplifts.values.empty() && length > 0)
      follow_bed(block.number);
    if (std::exchange(part.written, weights) == weights)
      return;
    Number *halo = fine.equations.blocks.halo.of(block.layout);
    for (Strip &strip : part.strips) {
      if (strip.is_zero && strip.is_written)
        continue;
      strip.is_written = true;
      block.halo_is_zero = block.halo_is_zero && strip.is_zero;
      if (fine.solution.unknowns.slopes)
        write_water<3>(strip, halo);
      else
        write_water<1>(strip, halo);
    }
  }

  /// What flows in limits the fine level's steps too.
  Extremes extremes;

private:
  struct Parent {
    std::array<Location, 2> rows; // of its western children in the halo
    std::size_t anchor;           // its place among the uplifts
    double shrink;
    double level = 0;
    int n_terms = 0;
  };

  struct Strip {
    std::size_t number;
    Box box; // of the parents, from 0
    std::vector<Parent> parents = {};
    std::vector<double> terms = {}; // of each parent's Children, without unused slopes
    bool is_zero = true, is_written = true, is_settled = false;
    std::array<double, 3> speeds = {}; // along x and y, and Extremes::crossing_rate
  };

  struct Part {
    std::vector<Strip> strips;
    DenseOutput::Weights written = {};
    std::array<double, 3> speeds = {};
  };

  int term_size() const { return Children::place(fine.solution.unknowns.slopes ? 3 : 1, 0, 0); }

  std::vector<Box> list_strips() {
    const Lattice &lattice = fine.grid().lattice();
    std::vector<Box> boxes;
    for (std::size_t b = 0; b < parts.size(); ++b) {
      const Block &block = fine.grid().own_blocks()[b];
      const BlockShape &shape = fine.solution.plan.blocks[b].shape;
      for (const auto &[box, side] : fine.solution.plan.blocks[b].coarse_strips) {
        boxes.push_back(
            lattice.parents_of({block.to_global(box.first[0], box.first[1]), box.size}));
        Strip &strip =
            parts[b].strips.emplace_back(Strip{boxes.size() - 1, {{}, boxes.back().size}});
        strip.box.for_each_point([&, first = box.first](const Index &parent) {
          const int i = first[0] + 2 * parent[0], j = first[1] + 2 * parent[1];
          strip.parents.push_back(
              {{shape.halo_location(i, j), shape.halo_location(i, j + lattice.dim - 1)},
               uplifts.add(block.to_global(i, j)),
               lattice.shrink(block.box.first[1] + j + 0.5)});
        });
        n_parents += strip.parents.size();
      }
    }
    return boxes;
  }

  void prepare(std::size_t block) {
    Part &part = parts[block];
    part.written = {};
    part.speeds = {};
    const bool may_settle = !coarse.solution.terrain.moved_bed.is_used;
    for (Strip &strip : part.strips) {
      const bool rests = may_settle && points.is_at_rest(strip.number);
      if (const bool has_rested = std::exchange(strip.is_settled, rests);
          !rests || !has_rested ||
          strip.terms.size() != strip.parents.size() * n_terms * term_size())
        prepare(block, strip);
      for (int n = 0; n < 3; ++n)
        part.speeds[n] = std::max(part.speeds[n], strip.speeds[n]);
    }
  }

  void prepare(std::size_t block, Strip &strip) {
    const int size = term_size();
    strip.terms.resize(strip.parents.size() * n_terms * size);
    strip.speeds = {};
    strip.is_written = false;
    strip.is_zero = true;
    Parent *parent = strip.parents.data();
    double *terms = strip.terms.data();
    Children children;
    strip.box.for_each_point([&](const Index &at) {
      const CoarseStencil stencil = points.stencil(strip.number, at);
      if (stencil.centre[CoarseRecord::solid] != 0) {
        children = {};
        fine.equations.blocks.all[block].has_solids = true;
      } else {
        interpolate(stencil, fine.problem.scheme, children);
        measure(stencil.centre, parent->shrink, strip.speeds);
      }
      parent->n_terms = children.n_terms;
      for (int term = 0; term < children.n_terms; ++term)
        std::copy_n(children.terms[term].begin(), size, terms + term * size);
      strip.is_zero = strip.is_zero && std::all_of(terms, terms + children.n_terms * size,
                                                   [](double value) { return value == 0; });
      write_ground(block, stencil.centre, children, *parent++);
      terms += n_terms * size;
    });
  }

  void measure(const double *record, double shrink, std::array<double, 3> &speeds) const {
    const KernelSettings &scheme = fine.problem.scheme;
    const double *first = record + CoarseRecord::term(0), *change = record + CoarseRecord::term(1);
    for (const double time : {0.0, 1.0}) {
      const double depth =
          record[CoarseRecord::level_depth] + record[CoarseRecord::rise] + time * change[0];
      if (!(depth > scheme.dry_depth))
        continue;
      const double celerity = std::sqrt(scheme.gravity * depth);
      double rate = 0;
      for (int a = 0; a < scheme.dim; ++a) {
        const double speed = (std::abs(first[1 + a] + time * change[1 + a]) / depth + celerity) /
                             (a == 0 ? shrink : 1);
        speeds[a] = std::max(speeds[a], speed);
        rate += speed / scheme.spacing[a];
      }
      speeds[2] = std::max(speeds[2], rate);
    }
  }

  /// Sets one field of a parent's children in a block's halo.
  template <typename Value>
  void set(Number *halo, int n_fields, const Parent &parent, int field,
           const Value &of_child) const {
    for (int row = 0; row < fine.solution.unknowns.dim; ++row) {
      Number *pair = halo + parent.rows[row].offset(n_fields, field);
      pair[0] = static_cast<Number>(of_child(2 * row));
      pair[1] = static_cast<Number>(of_child(2 * row + 1));
    }
  }

  void write_level(std::size_t block, const Parent &parent, double level) const {
    const Terrain<Number> &terrain = fine.solution.terrain;
    Number *halo = terrain.halo.of(fine.solution.plan.blocks[block]);
    set(halo, terrain.fields.count(), parent, TerrainFields::level, [&](int) { return level; });
    if (terrain.fields.splits_level)
      set(halo, terrain.fields.count(), parent, terrain.fields.level_remainder(),
          [&](int) { return level - static_cast<float>(level); });
  }

  void write_ground(std::size_t block, const double *record, const Children &children,
                    Parent &parent) const {
    const Terrain<Number> &terrain = fine.solution.terrain;
    const HaloPlan::OwnBlock &layout = fine.solution.plan.blocks[block];
    Number *halo = terrain.halo.of(layout);
    const int count = terrain.fields.count();
    write_level(block, parent, parent.level = record[CoarseRecord::level]);
    set(halo, count, parent, TerrainFields::level_depth,
        [&](int child) { return record[CoarseRecord::level_depth] - children.bed[child]; });
    set(halo, count, parent, TerrainFields::solid,
        [&](int) { return record[CoarseRecord::solid] != 0; });
    for (int a = 0; a < terrain.fields.dim; ++a)
      set(halo, count, parent, TerrainFields::bed_slope(a),
          [&](int child) { return children.bed_slope[a][child]; });
    if (terrain.friction_halo != nullptr)
      set(terrain.friction_halo->of(layout), terrain.friction_fields, parent,
          FrictionFields::coefficient, [&](int) { return record[CoarseRecord::friction]; });
  }

  /// Within a coarse step the ghosts rise with the bed beside them, which may jump.
  void follow_bed(std::size_t block) const {
    for (const Strip &strip : parts[block].strips)
      for (const Parent &parent : strip.parents)
        if (const double uplift = uplifts.values[parent.anchor]; std::isfinite(uplift))
          write_level(block, parent, parent.level + uplift);
  }

  template <int kinds>
  void write_water(const Strip &strip, Number *halo) const {
    constexpr int size = Children::place(kinds, 0, 0);
    const StateFields unknowns = fine.solution.unknowns;
    const double *terms = strip.terms.data();
    for (const Parent &parent : strip.parents) {
      std::array<double, size> sum = {};
      for (int term = 0; term < parent.n_terms; ++term)
        for (int n = 0; n < size; ++n)
          sum[n] += weights[term] * terms[term * size + n];
      terms += n_terms * size;
      int field = 0;
      for (int kind = 0; kind < std::min(kinds, 1 + unknowns.dim); ++kind)
        for (int c = 0; c <= unknowns.dim; ++c)
          set(halo, unknowns.count(), parent, field++,
              [&](int child) { return sum[Children::place(kind, child, c)]; });
    }
  }

  const Level<Number> &coarse;
  Level<Number> &fine;
  std::vector<Part> parts; // for each fine block
  GhostUplift<Number> uplifts;
  std::size_t n_parents = 0;
  CoarsePoints<Number> points;
  int n_terms = 0;
  double start = 0, length = 0; // of the coarse step
  DenseOutput::Weights weights = {};
};

} // namespace tarn
