#include "operator/sources.h"

#include "base/precision.h"

namespace tarn {

template <typename Number>
Sources<Number>::Sources(const Problem &problem, const Grid &grid, const HaloPlan &plan,
                         const Terrain<Number> &terrain)
    : problem(problem), grid(grid), plan(plan),
      terrain(terrain), fields{problem.scheme.dim, has_slopes(problem.scheme.method)},
      added(problem.sources.empty() ? 0 : grid.own_points()) {}

template <typename Number>
void Sources<Number>::set_host_rates(int component, const std::vector<double> &values) {
  from_host[component] = values;
  if (!values.empty())
    added.resize(grid.own_points());
}

template <typename Number>
const Number *Sources<Number>::rates(std::size_t b, double time, const Number *state,
                                     double weight) {
  using Row = std::array<double, max_block_width>;
  const Block &block = grid.own_blocks()[b];
  const BlockShape &shape = plan.blocks[b].shape;
  const int nx = shape.nx, components = fields.components();
  block_rates.resize(std::max(block_rates.size(), shape.points() * components));
  Row x, depth;
  std::array<Row, 2> discharge{};
  std::array<Row, 3> rate;
  for (int i = 0; i < nx; ++i)
    x[i] = problem.lattice.centre(0, block.box.first[0] + i);

  for (int j = 0; j < shape.ny; ++j) {
    const Location at = shape.location(0, j).after(block.first_point);
    const Number *values = state + at.offset(fields.count(), 0);
    const Number *ground = &terrain.values[at.offset(terrain.fields.count(), 0)];
    for (int i = 0; i < nx; ++i)
      depth[i] = std::max(
          static_cast<double>(ground[TerrainFields::level_depth * nx + i] + values[i]), 0.0);
    for (int a = 0; a < fields.dim; ++a)
      for (int i = 0; i < nx; ++i)
        discharge[a][i] = static_cast<double>(values[StateFields::discharge(a) * nx + i]);
    for (int c = 0; c < 3; ++c)
      if (from_host[c].empty())
        rate[c].fill(0);
      else
        std::copy_n(&from_host[c][at.row_start], nx, rate[c].begin());

    for (const auto &source : problem.sources)
      source->add({nx, problem.lattice.centre(1, block.box.first[1] + j), x.data(),
                   &terrain.bed[at.row_start], depth.data(), discharge[0].data(),
                   discharge[1].data()},
                  time, {rate[0].data(), rate[1].data(), rate[2].data()});

    Row drained; // the share of the water that leaves in a second
    const double dry_depth = problem.scheme.dry_depth;
    for (int i = 0; i < nx; ++i) {
      drained[i] = std::min(rate[0][i], 0.0) / std::max(depth[i], dry_depth);
      added[at.row_start + i] +=
          ground[TerrainFields::solid * nx + i] != 0 ? 0 : weight * rate[0][i];
    }
    Number *result = &block_rates[shape.location(0, j).offset(components, 0)];
    for (int i = 0; i < nx; ++i)
      result[i] = static_cast<Number>(rate[0][i]);
    for (int a = 0; a < fields.dim; ++a)
      for (int i = 0; i < nx; ++i)
        result[(1 + a) * nx + i] = static_cast<Number>(
            rate[1 + a][i] + (depth[i] > dry_depth ? drained[i] * discharge[a][i] : 0));
  }
  return block_rates.data();
}

template <typename Number>
void Sources<Number>::return_overdraft(Number *state) {
  if (!active())
    return;
  for (const HaloPlan::OwnBlock &block : plan.blocks)
    for (int j = 0; j < block.shape.ny; ++j) {
      const Location at = block.shape.location(0, j).after(block.first_point);
      Number *rise = state + at.offset(fields.count(), StateFields::rise);
      const Number *level_depth =
          &terrain.values[at.offset(terrain.fields.count(), TerrainFields::level_depth)];
      for (int i = 0; i < block.shape.nx; ++i) {
        double &taken = added[at.row_start + i];
        const auto depth = static_cast<double>(level_depth[i] + rise[i]);
        if (!(depth < 0 && taken < 0))
          continue;
        // What is missing beyond the sink's share stays, and the step is taken again.
        const bool covered = depth >= taken;
        rise[i] = covered ? -level_depth[i] : rise[i] - static_cast<Number>(taken);
        taken = covered ? taken - depth : 0;
      }
    }
}

#define TARN_INSTANTIATE(Number) template class Sources<Number>;
TARN_FOR_EACH_NUMBER(TARN_INSTANTIATE)

} // namespace tarn
