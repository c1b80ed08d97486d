#pragma once

#include "base/threads.h"
#include "kernel/transport.h"
#include "operator/operator.h"

#include <cmath>
#include <numeric>

namespace tarn {

/// Carries the processes' concentrations. They follow each step with the very volumes that the step
/// moved, so that each is conserved and a uniform one stays uniform.
template <typename Number>
class Transport {
public:
  /// A face of a point in the indices of an own block.
  struct Inlet {
    std::size_t block;
    Index point;
    int side;
  };

  /// Collective.
  Transport(Solution<Number> &solution, Operator<Number> &equations)
      : solution(solution), grid(solution.grid), equations(equations),
        layout(equations.processes.layout),
        plan(HaloPlan::for_padded_copies(grid, 1, layout.periodic)), visible(grid.own_points()),
        leaving(4 * visible.size()), surplus(visible.size()), visible_around(plan, 1, NAN),
        leaving_around(plan, 4, NAN), flushed(plan.blocks.size()) {
    for (const BlockWork<Number> &block : equations.blocks.all) {
      equations.blocks.watch(block.number);
      for (const HaloPlan::Exit &exit : block.ghosts.own_openings())
        inlets.push_back({block.number, exit.last, exit.side});
    }
    grid.communicator().together([&] {
      for (ProcessField &field : solution.process_fields)
        if (field.kind == ProcessField::Kind::carried)
          all.push_back({field, PaddedField(field.from_sources, layout)});
      sample_inflows(0);
    });
  }

  /// Follows the step that has just been taken from the solution's state. If it throws a RunError,
  /// nothing has changed. Collective.
  void advance(double from, double to) {
    if (std::any_of(all.begin(), all.end(), [](const Carried &carried) {
          return carried.field.from_boundaries.depends_on_time() ||
                 carried.field.from_sources.depends_on_time();
        }))
      grid.communicator().together([&] {
        try {
          sample_inflows(0.5 * (from + to));
        } catch (const InputError &error) {
          throw RunError(error.what());
        }
      });
    for (std::size_t field = 0; field < all.size(); ++field) {
      carry(all[field]);
      if (after_carrying)
        after_carrying(field);
    }
  }

  // The rest is for the levels of refinement, and numbers the carried fields alone.
  std::size_t count() const { return all.size(); }
  std::vector<double> &values(std::size_t field) const { return all[field].field.array.values; }
  /// Returns the concentration of what enters at each of the `coarse_inlets`, to be set.
  std::vector<double> &from_coarser(std::size_t field) { return all[field].at_coarse_inlets; }

  /// Within `after_carrying`, these give that of the water that would leave through a face, and of
  /// the water that has crossed it either way.
  double concentration_leaving(const Inlet &face) const {
    return leaving[solution.locate(face.block, face.point).offset(4, face.side)];
  }
  double concentration_across(const Inlet &face) const {
    const Row row(*this, face.block, face.point, 1);
    const double arriving = *row.arriving(leaving_around)[face.side];
    return *row.volumes.outflow[face.side] < 0 && !std::isnan(arriving)
               ? arriving
               : concentration_leaving(face);
  }

  std::vector<Inlet> coarse_inlets;
  std::function<void(std::size_t field)> after_carrying;

private:
  /// A point through which more water ran in the step than it held before.
  struct FlushedCell {
    int i, j;
  };

  struct Carried {
    ProcessField &field;
    PaddedField of_sources;
    std::vector<double> at_inlets = {}, at_coarse_inlets = {};
  };

  /// The volumes of some points of a block's row, and where their neighbours' values lie.
  class Row {
  public:
    Row(const Transport &owner, std::size_t b, const Index &start, int count)
        : first(owner.grid.own_blocks()[b].number(start)), padded(owner.plan.blocks[b]),
          start(start), dim(owner.solution.problem.scheme.dim) {
      const Solution<Number> &solution = owner.solution;
      const BlockWork<Number> &block = owner.equations.blocks.all[b];
      at = solution.locate(b, start);
      const Number *rise =
          solution.state.data() + at.offset(solution.unknowns.count(), StateFields::rise);
      const Number *level_depth = solution.terrain.row(at, TerrainFields::level_depth);
      for (int i = 0; i < count; ++i)
        depth[i] = std::max(static_cast<double>(level_depth[i] + rise[i]), 0.0);

      const Latitude latitude = block.latitudes == nullptr ? Latitude() : block.latitudes[start[1]];
      shrink = latitude.shrink;
      const std::array<double, 4> lengths = {1 / shrink, 1 / shrink, 1 + latitude.south_excess,
                                             1 + latitude.north_excess};
      volumes = {count, depth.data(), {}};
      for (int side = 0; side < 4; ++side) {
        volumes.outflow[side] = outflow[side].data();
        const int axis = side_axis(side);
        if (axis >= dim) {
          std::fill_n(outflow[side].begin(), count, 0.0);
          continue;
        }
        const Number *sums = &block.flux_sums[block.layout.shape.face(
            axis, start[0] + (side == 1 ? 1 : 0), start[1] + (side == 3 ? 1 : 0))];
        const double scale =
            side_outward(side) * lengths[side] / owner.solution.problem.scheme.spacing[axis];
        for (int i = 0; i < count; ++i)
          outflow[side][i] = scale * static_cast<double>(sums[i]);
      }
    }

    Row(const Row &) = delete;
    Row &operator=(const Row &) = delete;

    /// Returns the neighbour on `side` of the first point, in a padded copy. In 1D, south and north
    /// are itself.
    Location beside(int side) const {
      Index point = {start[0] + 1, start[1] + dim - 1};
      point[side_axis(side)] += side_axis(side) < dim ? side_outward(side) : 0;
      return padded.shape.location(point[0], point[1]).after(padded.first_halo_point);
    }

    /// Returns what the neighbours send towards these points.
    std::array<const double *, 4> arriving(const Halo<double> &leaving) const {
      std::array<const double *, 4> values;
      for (int side = 0; side < 4; ++side)
        values[side] = leaving.data() + beside(side).offset(4, side ^ 1);
      return values;
    }

    /// Returns the old depth less all that left, rounded as the kernel rounds it.
    double staying(int i) const {
      double rest = depth[i];
      for (const auto &side : outflow)
        rest -= std::max(side[i], 0.0);
      return rest;
    }

    TransportRow volumes;
    Location at;
    std::size_t first;
    double shrink; // see Lattice

  private:
    const HaloPlan::OwnBlock &padded;
    Index start;
    int dim;
    std::array<double, max_block_width> depth;
    std::array<std::array<double, max_block_width>, 4> outflow;
  };

  void sample_inflows(double time) {
    for (Carried &carried : all) {
      carried.of_sources.update(time);
      carried.at_inlets.clear();
      for (const Inlet &inlet : inlets) {
        const Index point =
            grid.own_blocks()[inlet.block].to_global(inlet.point[0], inlet.point[1]);
        const double value = carried.field.from_boundaries.checked(
            grid.lattice().beyond(point, inlet.side, 0.5), time, grid.lattice());
        carried.at_inlets.push_back(std::isnan(value) ? 0 : value);
      }
    }
  }

  void carry(Carried &carried) {
    for_each_block([&](std::size_t b) {
      const auto [nx, ny] = grid.own_blocks()[b].box.size;
      for (int j = 0; j < ny; ++j) {
        const Row row(*this, b, {0, j}, nx);
        for (int i = 0; i < nx; ++i)
          visible[row.first + i] =
              row.volumes.depth[i] > 0 ? carried.field.array.values[row.first + i] : NAN;
      }
    });
    visible_around.exchange(visible.data());
    for_each_block([&](std::size_t b) { find_outflows(b, carried); });

    // A chain of flushed cells is seldom longer than a step has stages.
    constexpr int most_rounds = 100;
    exchange_outflows(carried);
    for (int round = 0; round < most_rounds && mix_flushed_cells(carried); ++round)
      exchange_outflows(carried);

    std::vector<double> added(plan.blocks.size());
    for (const Inlet &inlet : inlets) {
      const Row row(*this, inlet.block, inlet.point, 1);
      if (is_covered(row.first))
        continue;
      const double outflow = *row.volumes.outflow[inlet.side];
      added[inlet.block] -= row.shrink * outflow *
                            (outflow > 0 ? leaving[row.at.offset(4, inlet.side)]
                                         : carried.at_inlets[&inlet - inlets.data()]);
    }
    for_each_block([&](std::size_t b) { added[b] += mix(b, carried); });
    carried.field.added +=
        std::accumulate(added.begin(), added.end(), 0.0) * grid.lattice().full_area();
  }

  void find_outflows(std::size_t block, const Carried &carried) {
    const auto [nx, ny] = grid.own_blocks()[block].box.size;
    flushed[block].clear();
    for (int j = 0; j < ny; ++j) {
      const Row row(*this, block, {0, j}, nx);
      std::array<const double *, 4> neighbours;
      std::array<double *, 4> sides;
      for (int side = 0; side < 4; ++side) {
        neighbours[side] = visible_around.data() + row.beside(side).offset(1, 0);
        sides[side] = &leaving[row.at.offset(4, side)];
      }
      tarn::find_outflows(row.volumes, &carried.field.array.values[row.first], neighbours, sides,
                          &surplus[row.first]);
      for (int i = 0; i < nx; ++i)
        if (row.staying(i) < 0)
          flushed[block].push_back({i, j});
    }
  }

  void exchange_outflows(const Carried &carried) {
    leaving_around.exchange(leaving.data());
    const auto let_in = [&](const std::vector<Inlet> &faces, const std::vector<double> &given) {
      for (std::size_t n = 0; n < faces.size(); ++n) {
        const auto &[block, point, side] = faces[n];
        const HaloPlan::OwnBlock &padded = plan.blocks[block];
        const Index beyond = stepped({point[0] + 1, point[1] + grid.lattice().dim - 1}, side, 1);
        leaving_around.of(padded)[padded.shape.location(beyond[0], beyond[1]).offset(4, side ^ 1)] =
            given[n];
      }
    };
    // Where a level ends on the outline, the outline's water enters.
    let_in(coarse_inlets, carried.at_coarse_inlets);
    let_in(inlets, carried.at_inlets);
  }

  bool is_covered(std::size_t point) const {
    return !solution.covered.empty() && solution.covered[point] != 0;
  }

  /// What runs through a flushed cell depends on what runs into it, perhaps from another one. This
  /// does one round, and returns whether any rank needs another.
  bool mix_flushed_cells(const Carried &carried) {
    bool has_changed = false;
    for (std::size_t b = 0; b < flushed.size(); ++b)
      for (const auto [i, j] : flushed[b]) {
        const Row row(*this, b, {i, j}, 1);
        double mixture = 0;
        mix_inflows(row.volumes, row.arriving(leaving_around), &surplus[row.first],
                    &equations.processes.account.gained[row.first],
                    carried.of_sources.row(layout.offset(b, i, j)),
                    &carried.field.array.values[row.first], &mixture);
        has_changed = has_changed ||
                      std::abs(mixture - leaving[row.at.offset(4, 0)]) > 1e-14 * std::abs(mixture);
        for (int side = 0; side < 4; ++side)
          leaving[row.at.offset(4, side)] = mixture;
      }
    return grid.communicator().max(has_changed ? 1 : 0) > 0;
  }

  /// Returns the tracer that sources added, over Lattice::full_area.
  double mix(std::size_t block, Carried &carried) {
    const auto [nx, ny] = grid.own_blocks()[block].box.size;
    const std::vector<double> &net = equations.processes.account.net;
    double added = 0;
    for (int j = 0; j < ny; ++j) {
      const Row row(*this, block, {0, j}, nx);
      const double *gain = &equations.processes.account.gained[row.first],
                   *given = carried.of_sources.row(layout.offset(block, 0, j));
      double *concentration = &carried.field.array.values[row.first];
      mix_inflows(row.volumes, row.arriving(leaving_around), &surplus[row.first], gain, given,
                  concentration, concentration);
      for (int i = 0; !net.empty() && i < nx; ++i)
        if (!is_covered(row.first + i))
          added +=
              row.shrink * (gain[i] * given[i] + (net[row.first + i] - gain[i]) * concentration[i]);
    }
    return added;
  }

  template <typename Work>
  void for_each_block(const Work &work) const {
    share_out(plan.blocks.size(), thread_count(),
              [&](std::size_t block, int /*worker*/) { work(block); });
  }

  const Solution<Number> &solution;
  const Grid &grid;
  const Operator<Number> &equations;
  const PaddedLayout &layout;
  HaloPlan plan;
  std::vector<Carried> all;
  std::vector<Inlet> inlets;
  std::vector<double> visible, leaving, surplus;
  Halo<double> visible_around, leaving_around;
  std::vector<std::vector<FlushedCell>> flushed; // for each block
};

} // namespace tarn
