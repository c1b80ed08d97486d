#include "operator/tracer.h"

#include "base/precision.h"
#include "base/threads.h"
#include "kernel/transport.h"

#include <cmath>
#include <numeric>

namespace tarn {

/// The volumes of some points of a block's row, and where their neighbours' values lie.
template <typename Number>
class Tracer<Number>::Row {
public:
  Row(const Tracer &tracer, std::size_t b, const Index &start, int count, const Number *state)
      : first(tracer.grid.own_blocks()[b].number(start)), padded(tracer.plan.blocks[b]),
        start(start), dim(tracer.problem.scheme.dim) {
    const HaloPlan::OwnBlock &block = tracer.equations.plan().blocks[b];
    const Terrain<Number> &terrain = tracer.equations.terrain();
    at = block.shape.location(start[0], start[1]).after(block.first_point);
    const Number *rise = state + at.offset(tracer.equations.fields().count(), StateFields::rise);
    const Number *level_depth =
        &terrain.values[at.offset(terrain.fields.count(), TerrainFields::level_depth)];
    for (int i = 0; i < count; ++i)
      depth[i] = std::max(static_cast<double>(level_depth[i] + rise[i]), 0.0);

    volumes = {count, depth.data(), {}};
    for (int side = 0; side < 4; ++side) {
      volumes.outflow[side] = outflow[side].data();
      const int axis = side_axis(side);
      if (axis >= dim) {
        std::fill_n(outflow[side].begin(), count, 0.0);
        continue;
      }
      const Number *sums = &tracer.equations.flux_sums(b)[block.shape.face(
          axis, start[0] + (side == 1 ? 1 : 0), start[1] + (side == 3 ? 1 : 0))];
      const double scale = side_outward(side) / tracer.problem.scheme.spacing[axis];
      for (int i = 0; i < count; ++i)
        outflow[side][i] = scale * static_cast<double>(sums[i]);
    }
  }

  Row(const Row &) = delete;
  Row &operator=(const Row &) = delete;

  /// The neighbour on `side` of the first point, in a padded copy. In 1D, south and north are
  /// itself.
  Location beside(int side) const {
    Index point = {start[0] + 1, start[1] + dim - 1};
    point[side_axis(side)] += side_axis(side) < dim ? side_outward(side) : 0;
    return padded.shape.location(point[0], point[1]).after(padded.first_halo_point);
  }

  /// What the neighbours send towards these points.
  std::array<const double *, 4> arriving(const Halo<double> &leaving) const {
    std::array<const double *, 4> values;
    for (int side = 0; side < 4; ++side)
      values[side] = leaving.data() + beside(side).offset(4, side ^ 1);
    return values;
  }

  /// The old depth less all that left, rounded as the kernel rounds it.
  double staying(int i) const {
    double rest = depth[i];
    for (const auto &side : outflow)
      rest -= std::max(side[i], 0.0);
    return rest;
  }

  TransportRow volumes;
  Location at;
  std::size_t first;

private:
  const HaloPlan::OwnBlock &padded;
  Index start;
  int dim;
  std::array<double, max_block_width> depth;
  std::array<std::array<double, max_block_width>, 4> outflow;
};

template <typename Number>
Tracer<Number>::Tracer(const Problem &problem, const Grid &grid, Operator<Number> &equations)
    : problem(problem), grid(grid), equations(equations),
      plan(HaloPlan::for_padded_copies(grid, 1, problem.sides.periodic)),
      layout(grid, problem.sides.periodic), visible(grid.own_points()), leaving(4 * visible.size()),
      surplus(visible.size()), visible_around(plan, 1, NAN), leaving_around(plan, 4, NAN),
      passages(plan.blocks.size()) {
  equations.record_all_faces();
  for (std::size_t b = 0; b < plan.blocks.size(); ++b)
    for (const HaloPlan::Exit &exit : equations.openings(b))
      inlets.push_back({b, exit.last, exit.side, 0});
  grid.communicator().together([&] {
    of_sources.emplace(problem.tracer.sources, layout).update(0);
    sample_boundary(0);
    for (const Block &block : grid.own_blocks())
      for (int j = 0; j < block.box.size[1]; ++j)
        for (int i = 0; i < block.box.size[0]; ++i) {
          const double value = problem.tracer.initial.checked(
              grid.lattice().centre(block.to_global(i, j)), 0, grid.lattice());
          content.concentration.push_back(std::isnan(value) ? 0 : value);
        }
  });
}

template <typename Number>
void Tracer<Number>::sample_boundary(double time) {
  for (Inlet &inlet : inlets) {
    const Index point = grid.own_blocks()[inlet.block].to_global(inlet.point[0], inlet.point[1]);
    const double value = problem.tracer.boundaries.checked(
        grid.lattice().beyond(point, inlet.side, 0.5), time, grid.lattice());
    inlet.concentration = std::isnan(value) ? 0 : value;
  }
}

template <typename Number>
template <typename Work>
void Tracer<Number>::for_each_block(const Work &work) const {
  share_out(plan.blocks.size(), thread_count(),
            [&](std::size_t block, int /*worker*/) { work(block); });
}

template <typename Number>
void Tracer<Number>::find_outflows(std::size_t block, const Number *state) {
  const auto [nx, ny] = grid.own_blocks()[block].box.size;
  passages[block].clear();
  for (int j = 0; j < ny; ++j) {
    const Row row(*this, block, {0, j}, nx, state);
    std::array<const double *, 4> neighbours;
    std::array<double *, 4> sides;
    for (int side = 0; side < 4; ++side) {
      neighbours[side] = visible_around.data() + row.beside(side).offset(1, 0);
      sides[side] = &leaving[row.at.offset(4, side)];
    }
    tarn::find_outflows(row.volumes, &content.concentration[row.first], neighbours, sides,
                        &surplus[row.first]);
    for (int i = 0; i < nx; ++i)
      if (row.staying(i) < 0)
        passages[block].push_back({i, j});
  }
}

template <typename Number>
void Tracer<Number>::exchange_outflows() {
  leaving_around.start_exchange(leaving.data());
  leaving_around.finish_exchange();
  for (const Inlet &inlet : inlets) {
    const HaloPlan::OwnBlock &padded = plan.blocks[inlet.block];
    Index beyond = {inlet.point[0] + 1, inlet.point[1] + problem.scheme.dim - 1};
    beyond[side_axis(inlet.side)] += side_outward(inlet.side);
    leaving_around.of(
        padded)[padded.shape.location(beyond[0], beyond[1]).offset(4, inlet.side ^ 1)] =
        inlet.concentration;
  }
}

/// What runs through a passage depends on what runs into it, perhaps from another one. This does
/// one round, and returns whether any rank needs another.
template <typename Number>
bool Tracer<Number>::settle_passages(const Number *state) {
  bool has_changed = false;
  for (std::size_t b = 0; b < passages.size(); ++b)
    for (const auto [i, j] : passages[b]) {
      const Row row(*this, b, {i, j}, 1, state);
      double mixture = 0;
      mix_inflows(row.volumes, row.arriving(leaving_around), &surplus[row.first],
                  &equations.sources().depth_gained()[row.first],
                  of_sources->row(layout.offset(b, i, j)), &content.concentration[row.first],
                  &mixture);
      has_changed = has_changed ||
                    std::abs(mixture - leaving[row.at.offset(4, 0)]) > 1e-14 * std::abs(mixture);
      for (int side = 0; side < 4; ++side)
        leaving[row.at.offset(4, side)] = mixture;
    }
  return grid.communicator().max(has_changed ? 1 : 0) > 0;
}

/// Returns the tracer that sources added, over the area of a cell.
template <typename Number>
double Tracer<Number>::mix(std::size_t block, const Number *state) {
  const auto [nx, ny] = grid.own_blocks()[block].box.size;
  const std::vector<double> &net = equations.sources().depth_added();
  double added = 0;
  for (int j = 0; j < ny; ++j) {
    const Row row(*this, block, {0, j}, nx, state);
    const double *gain = &equations.sources().depth_gained()[row.first],
                 *given = of_sources->row(layout.offset(block, 0, j));
    double *concentration = &content.concentration[row.first];
    mix_inflows(row.volumes, row.arriving(leaving_around), &surplus[row.first], gain, given,
                concentration, concentration);
    for (int i = 0; !net.empty() && i < nx; ++i)
      added += gain[i] * given[i] + (net[row.first + i] - gain[i]) * concentration[i];
  }
  return added;
}

template <typename Number>
void Tracer<Number>::advance(const Number *state, double from, double to) {
  if (problem.tracer.boundaries.depends_on_time() || problem.tracer.sources.depends_on_time())
    grid.communicator().together([&] {
      try {
        of_sources->update(0.5 * (from + to));
        sample_boundary(0.5 * (from + to));
      } catch (const InputError &error) {
        throw RunError(error.what());
      }
    });

  for_each_block([&](std::size_t b) {
    const auto [nx, ny] = grid.own_blocks()[b].box.size;
    for (int j = 0; j < ny; ++j) {
      const Row row(*this, b, {0, j}, nx, state);
      for (int i = 0; i < nx; ++i)
        visible[row.first + i] =
            row.volumes.depth[i] > 0 ? content.concentration[row.first + i] : NAN;
    }
  });
  visible_around.start_exchange(visible.data());
  visible_around.finish_exchange();
  for_each_block([&](std::size_t b) { find_outflows(b, state); });

  // A chain of passages is seldom longer than a step has stages.
  constexpr int most_rounds = 100;
  exchange_outflows();
  for (int round = 0; round < most_rounds && settle_passages(state); ++round)
    exchange_outflows();

  std::vector<double> added(plan.blocks.size());
  for (const Inlet &inlet : inlets) {
    const Row row(*this, inlet.block, inlet.point, 1, state);
    const double outflow = *row.volumes.outflow[inlet.side];
    added[inlet.block] -=
        outflow * (outflow > 0 ? leaving[row.at.offset(4, inlet.side)] : inlet.concentration);
  }
  for_each_block([&](std::size_t b) { added[b] += mix(b, state); });
  content.added += std::accumulate(added.begin(), added.end(), 0.0) * grid.lattice().cell_area();
}

#define TARN_INSTANTIATE(Number) template class Tracer<Number>;
TARN_FOR_EACH_NUMBER(TARN_INSTANTIATE)
#undef TARN_INSTANTIATE

} // namespace tarn
