#include "operator/source_sweep.h"

#include "base/foreign_error.h"
#include "base/precision.h"

namespace tarn {

template <typename Number>
SourceSweep<Number>::SourceSweep(Sources<Number> &sources, std::size_t block,
                                 const BlockView<Number> &view, double time, double weight)
    : sources(sources), block(block), view(view), time(time), weight(weight) {
  for (const auto &source : sources.problem.sources) {
    const auto *forcing = dynamic_cast<const Forcing *>(source.get());
    if (forcing != nullptr && !forcing->acts_on(block))
      continue;
    acting.push_back(source.get());
    is_uniform = is_uniform && forcing != nullptr && forcing->is_uniform();
  }
  this->n_fields = is_uniform ? sources.fields.components() : sources.fields.count();

  const Block &own = sources.grid.own_blocks()[block];
  for (int i = -1; !acting.empty() && i <= view.shape.nx; ++i)
    x[1 + i] = sources.grid.lattice().centre(0, sources.layout.inside(own.to_global(i, 0))[0]);
}

template <typename Number>
bool SourceSweep<Number>::is_needed() const {
  const auto &host = sources.from_host;
  return !acting.empty() || sources.soil ||
         !(host[0].empty() && host[1].empty() && host[2].empty());
}

/// The state and the terrain from column `i` of row `j` on, in the block or in its halo.
template <typename Number>
auto SourceSweep<Number>::stored_at(int i, int j) const -> Stored {
  const bool own = view.shape.contains(i, j);
  const Location at = own ? view.shape.location(i, j) : view.shape.halo_location(i, j);
  return {(own ? view.state : view.state_halo) + at.offset(sources.fields.count(), 0),
          (own ? view.terrain : view.terrain_halo) + at.offset(sources.terrain.fields.count(), 0),
          at};
}

/// Reads `count` points from column `first` on, which are all the block's own or all in its halo.
template <typename Number>
void SourceSweep<Number>::read(Row &row, Values &bed, int first, int count) const {
  // A point beyond the domain stands at the edge's position, so it gets the edge's bed and depth.
  const Block &own = sources.grid.own_blocks()[block];
  const Index edge = {std::clamp(first, 0, view.shape.nx - 1),
                      std::clamp(row.j, 0, view.shape.ny - 1)};
  const bool is_beyond =
      sources.layout.inside(own.to_global(first, row.j)) == own.to_global(edge[0], edge[1]);
  const Stored water = is_beyond ? stored_at(edge[0], edge[1]) : stored_at(first, row.j);
  const TerrainFields fields = terrain_fields<Number>(sources.fields.dim);
  const Number *level_depth = water.ground + TerrainFields::level_depth * water.at.row_length;
  for (int i = 0; i < count; ++i) {
    row.depth[1 + first + i] = std::max(static_cast<double>(level_depth[i] + water.values[i]), 0.0);
    bed[1 + first + i] = fields.level_of([&](int field) {
      return water.ground[field * water.at.row_length + i];
    }) - static_cast<double>(level_depth[i]);
  }
  const auto [values, ground, at] = stored_at(first, row.j);
  const auto copy = [&](const Number *from, Values &to) {
    std::transform(from, from + count, &to[1 + first],
                   [](const Number &v) { return static_cast<double>(v); });
  };
  copy(ground + TerrainFields::solid * at.row_length, row.solid);
  for (int a = 0; a < 2; ++a)
    if (a < sources.fields.dim)
      copy(values + StateFields::discharge(a) * at.row_length, row.discharge[a]);
    else
      std::fill_n(&row.discharge[a][1 + first], count, 0.0);
}

template <typename Number>
auto SourceSweep<Number>::evaluated(int j) -> const Row & {
  Row &row = ring[(j + 3) % 3];
  if (row.j == j)
    return row;
  row.j = j;
  const int nx = view.shape.nx, margin = view.shape.contains(0, j) && !is_uniform ? 1 : 0;
  Values bed;
  read(row, bed, 0, nx);
  if (margin > 0) {
    read(row, bed, -1, 1);
    read(row, bed, nx, 1);
  }
  for (Values &rate : row.rate)
    rate.fill(0);
  row.supply.fill(0);

  const PaddedLayout &layout = sources.layout;
  const double y = sources.grid.lattice().centre(
      1, layout.inside(sources.grid.own_blocks()[block].to_global(0, j))[1]);
  const int first = 1 - margin;
  const PaddedRow points = {{nx + 2 * margin, y, &x[first], &bed[first], &row.depth[first],
                             &row.discharge[0][first], &row.discharge[1][first]},
                            block,
                            layout.offset(block, -margin, j),
                            layout.pitch(block)};
  try {
    for (const Source *source : acting) {
      const Values before = row.rate[0];
      call_foreign([&] {
        source->add(points, time, {&row.rate[0][first], &row.rate[1][first], &row.rate[2][first]});
      });
      for (int i = 1; i <= nx; ++i)
        row.supply[i] += std::max(row.rate[0][i] - before[i], 0.0);
    }
  } catch (const std::exception &) {
    failure = std::current_exception();
  }
  // Nothing can be taken from dry land.
  for (int i = first; i < first + points.count; ++i)
    row.rate[0][i] = row.depth[i] <= 0 && row.rate[0][i] < 0 ? 0 : row.rate[0][i];
  return row;
}

template <typename Number>
void SourceSweep<Number>::add_slopes(const Row &middle, int axis, const Row &before,
                                     const Row &after) {
  const int nx = view.shape.nx, shift = axis == 0 ? 1 : 0;
  const double *back_solid = &before.solid[1 - shift], *front_solid = &after.solid[1 + shift];
  for (int c = 0; c <= sources.fields.dim; ++c) {
    const double *here = &middle.rate[c][1], *back = &before.rate[c][1 - shift],
                 *front = &after.rate[c][1 + shift];
    Number *slope = &result[sources.fields.slope(axis, c) * nx];
    for (int i = 0; i < nx; ++i) {
      const double own = here[i], behind = back[i], ahead = front[i];
      slope[i] = static_cast<Number>(
          0.5 * ((front_solid[i] != 0 ? own : ahead) - (back_solid[i] != 0 ? own : behind)));
    }
  }
}

template <typename Number>
const Number *SourceSweep<Number>::row(int j) {
  const int nx = view.shape.nx, dim = sources.fields.dim;
  const Row &middle = evaluated(j);
  if (this->n_fields > dim + 1) {
    add_slopes(middle, 0, middle, middle);
    if (dim == 2)
      add_slopes(middle, 1, evaluated(j - 1), evaluated(j + 1));
  }

  const std::size_t first = sources.grid.own_blocks()[block].number({0, j});
  const double *depth = &middle.depth[1], *solid = &middle.solid[1];
  std::array<Values, 3> rate;
  for (int c = 0; c <= dim; ++c) {
    std::copy_n(&middle.rate[c][1], nx, rate[c].begin());
    if (!sources.from_host[c].empty())
      std::transform(rate[c].begin(), rate[c].begin() + nx, &sources.from_host[c][first],
                     rate[c].begin(), std::plus<>());
  }

  Values supplied;
  std::copy_n(&middle.supply[1], nx, supplied.begin());
  for (int i = 0; !sources.from_host[0].empty() && i < nx; ++i)
    supplied[i] += std::max(sources.from_host[0][first + i], 0.0);
  for (const Forcing *forcing : sources.forcings)
    forcing->take_from_row(block, j, rate[0].data());

  Values soak{};
  if (sources.soil)
    sources.soil->capacity(first, nx, depth, rate[0].data(), sources.step, soak.data());
  // Water leaves with its momentum, but a step cannot take more than all of it.
  Values drained;
  const double dry_depth = sources.problem.scheme.dry_depth, fastest = 1 / sources.longest,
               share = weight;
  double *added = &sources.added[first], moved = 0;
  for (int i = 0; i < nx; ++i) {
    const double gain = solid[i] != 0 ? 0 : rate[0][i], supply = std::max(gain, 0.0),
                 room = soak[i];
    supplied[i] = solid[i] != 0 ? 0 : supplied[i];
    soak[i] = depth[i] > 0 || room < supply ? room : supply;
    drained[i] =
        std::min((soak[i] + (supplied[i] - gain)) / std::max(depth[i], dry_depth), fastest);
    rate[0][i] = gain - soak[i];
    added[i] += share * rate[0][i];
  }
  for (int i = 0; i < nx && moved == 0; ++i)
    moved = std::abs(rate[0][i]) + soak[i] + supplied[i];
  if (moved != 0)
    sources.is_touched[block] = 1;
  for (int i = 0; sources.soil && i < nx; ++i)
    sources.soaking[first + i] += share * soak[i];
  for (int i = 0; !sources.gained.empty() && i < nx; ++i)
    sources.gained[first + i] += share * supplied[i];

  for (int i = 0; i < nx; ++i)
    result[i] = static_cast<Number>(rate[0][i]);
  for (int a = 0; a < dim; ++a)
    for (int i = 0; i < nx; ++i)
      result[(1 + a) * nx + i] =
          static_cast<Number>(rate[1 + a][i] - drained[i] * middle.discharge[a][1 + i]);
  return result.data();
}

#define TARN_INSTANTIATE(Number) template class SourceSweep<Number>;
TARN_FOR_EACH_NUMBER(TARN_INSTANTIATE)
#undef TARN_INSTANTIATE

} // namespace tarn
