#pragma once

#include "base/errors.h"
#include "operator/process_list.h"

#include <forward_list>

namespace tarn {

/// Gives the processes' rates on one block in one stage. Those of the slopes are central
/// differences, for which the processes are also asked at the points around the block.
template <typename Number>
class SourceSweep final : public SourceRows<Number> {
public:
  /// The rates of the depth count with `weight` towards the SourceAccount.
  SourceSweep(const Solution<Number> &solution, ProcessList<Number> &processes, std::size_t block,
              const BlockView<Number> &view, double time, double weight)
      : solution(solution), processes(processes), block(block), view(view), time(time),
        weight(weight) {
    bool is_uniform = true;
    for (const GridProcess *process : processes.all) {
      const Reach reach = process->reach(block);
      if (reach.has_rates)
        acting.push_back(process);
      if (reach.has_own_rates)
        acting_on_own.push_back(process);
      is_uniform = is_uniform && (reach.is_uniform || !reach.has_rates);
      has_own_slopes = has_own_slopes || (reach.has_own_slopes && solution.unknowns.slopes);
    }
    takes_differences = !is_uniform && solution.unknowns.slopes;
    this->n_fields = takes_differences || has_own_slopes ? solution.unknowns.count()
                                                         : solution.unknowns.components();

    const Block &own = solution.grid.own_blocks()[block];
    for (int i = -1; !acting.empty() && i <= view.shape.nx; ++i)
      x[1 + i] = solution.grid.lattice().centre(0, processes.layout.inside(own.to_global(i, 0))[0]);
  }

  bool is_needed() const { return !acting.empty() || !acting_on_own.empty(); }
  const Number *row(int j) override {
    const int nx = view.shape.nx, dim = solution.unknowns.dim;
    const Row &middle = evaluated(j);
    if (takes_differences) {
      add_slopes(middle, 0, middle, middle);
      if (dim == 2)
        add_slopes(middle, 1, evaluated(j - 1), evaluated(j + 1));
    } else {
      std::fill(result.data() + (dim + 1) * nx, result.data() + this->n_fields * nx, Number(0));
    }
    std::array<OwnRow::Slopes, 2> slopes;
    const Number *state = stored_at(0, j).values;
    for_each_own_slope(slopes, [&](int field, auto &values, auto &rates) {
      std::transform(state + field * nx, state + (field + 1) * nx, values.begin(),
                     [](const Number &v) { return static_cast<double>(v); });
      std::fill_n(rates.begin(), nx, 0.0);
    });

    const std::size_t first = solution.grid.own_blocks()[block].number({0, j});
    const double *depth = &middle.depth[1], *solid = &middle.solid[1];
    std::array<Values, 3> rate;
    for (int c = 0; c <= dim; ++c)
      std::copy_n(&middle.rate[c][1], nx, rate[c].begin());
    Values supplied, soak{};
    std::copy_n(&middle.supply[1], nx, supplied.begin());
    for (const GridProcess *process : acting_on_own)
      process->add_own_rates({block,
                              first,
                              j,
                              nx,
                              depth,
                              {rate[0].data(), rate[1].data(), rate[2].data()},
                              supplied.data(),
                              soak.data(),
                              {&middle.discharge[0][1], &middle.discharge[1][1]},
                              has_own_slopes ? slopes.data() : nullptr});
    for_each_own_slope(slopes, [&](int field, const auto & /*values*/, const auto &rates) {
      for (int i = 0; i < nx; ++i)
        result[field * nx + i] += static_cast<Number>(rates[i]);
    });

    SourceAccount &account = processes.account;
    // Water leaves with its momentum, but a step cannot take more than all of it.
    Values drained;
    const double dry_depth = solution.problem.scheme.dry_depth, fastest = 1 / account.longest_step,
                 share = weight;
    double *added = &account.net[first], moved = 0;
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
      account.is_touched[block] = 1;
    for (int i = 0; !account.infiltrated.empty() && i < nx; ++i)
      account.infiltrated[first + i] += share * soak[i];
    for (int i = 0; !account.gained.empty() && i < nx; ++i)
      account.gained[first + i] += share * supplied[i];

    for (int i = 0; i < nx; ++i)
      result[i] = static_cast<Number>(rate[0][i]);
    for (int a = 0; a < dim; ++a)
      for (int i = 0; i < nx; ++i)
        result[(1 + a) * nx + i] =
            static_cast<Number>(rate[1 + a][i] - drained[i] * middle.discharge[a][1 + i]);
    return result.data();
  }

  void return_deficit(int j, Number *state) override {
    if (processes.account.is_touched[block] != 0)
      processes.return_deficit(
          block, j, state + view.shape.location(0, j).offset(solution.unknowns.count(), 0));
  }

  /// This holds what a plugin threw, if one did. Its rates are then incomplete.
  std::exception_ptr failure;

private:
  /// A block's row, and one more point at each end.
  using Values = std::array<double, max_block_width + 2>;

  struct Row {
    int j = -2;
    Values depth, solid;
    Values supply; // the rate of the depth, of those sources alone that add water
    std::array<Values, 2> discharge;
    std::array<Values, 3> rate;
  };

  /// Gathers a declared field, from the block and its halo, when a process asks for it.
  class RowForProcess final : public GridRow {
  public:
    RowForProcess(const SourceSweep &sweep, int first, int j) : sweep(sweep), first(first), j(j) {}

    const double *values(const Process::Values &field) const override {
      const HaloPlan::OwnBlock &own = sweep.solution.plan.blocks[block];
      for (const ProcessField &declared : sweep.solution.process_fields) {
        if (&declared.array.values != &field)
          continue;
        const BlockAccess<const double, double> at(own, 1, field.data(), *declared.array.halo);
        Values &row = gathered.emplace_front();
        if (own.shape.contains(0, j))
          std::copy_n(&at({0, j}, 0), own.shape.nx, &row[-first]);
        for (int i = first; i < first + count; ++i)
          if (!own.shape.contains(i, j))
            row[i - first] = at(sweep.stand_in_for_fields(i, j), 0);
        return row.data();
      }
      throw RunError(
          "a process asks a row for values that are no field. Use what Fields::add gave");
    }

  private:
    const SourceSweep &sweep;
    int first, j;
    mutable std::forward_list<Values> gathered;
  };

  struct Stored {
    const Number *values, *ground;
    Location at;
  };

  template <typename Visit>
  void for_each_own_slope(std::array<OwnRow::Slopes, 2> &slopes, const Visit &visit) const {
    for (int a = 0; has_own_slopes && a < 2; ++a)
      for (int c = 0; c < 2; ++c)
        visit(solution.unknowns.slope(a, 1 + c), slopes[a].of_discharge[c], slopes[a].rate[c]);
  }

  const Row &evaluated(int j) {
    Row &row = ring[(j + 3) % 3];
    if (row.j == j)
      return row;
    row.j = j;
    const int nx = view.shape.nx, margin = view.shape.contains(0, j) && takes_differences ? 1 : 0;
    Values bed;
    read(row, bed, 0, nx);
    if (margin > 0) {
      read(row, bed, -1, 1);
      read(row, bed, nx, 1);
    }
    for (Values &rate : row.rate)
      rate.fill(0);
    row.supply.fill(0);

    const PaddedLayout &layout = processes.layout;
    const double y = solution.grid.lattice().centre(
        1, layout.inside(solution.grid.own_blocks()[block].to_global(0, j))[1]);
    const int first = 1 - margin;
    RowForProcess points(*this, -margin, j);
    static_cast<Source::Points &>(points) = {nx + 2 * margin,
                                             y,
                                             &x[first],
                                             &bed[first],
                                             &row.depth[first],
                                             &row.discharge[0][first],
                                             &row.discharge[1][first]};
    points.time = time;
    points.block = block;
    points.offset = layout.offset(block, -margin, j);
    try {
      for (const GridProcess *process : acting) {
        const Values before = row.rate[0];
        call_foreign([&] {
          process->add_rates(points,
                             {&row.rate[0][first], &row.rate[1][first], &row.rate[2][first]});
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

  /// A point beyond the domain stands at the edge's position, so it gets the edge's values.
  Index stand_in(int i, int j) const {
    const Block &own = solution.grid.own_blocks()[block];
    const Index edge = {std::clamp(i, 0, view.shape.nx - 1), std::clamp(j, 0, view.shape.ny - 1)};
    const bool is_beyond =
        processes.layout.inside(own.to_global(i, j)) == own.to_global(edge[0], edge[1]);
    return is_beyond ? edge : Index{i, j};
  }

  /// A coarser level fills the halos of the water, but not those of the processes' fields.
  Index stand_in_for_fields(int i, int j) const {
    const Grid &grid = solution.grid;
    if (grid.level() > 0 &&
        grid.find(processes.layout.inside(grid.own_blocks()[block].to_global(i, j))) == nullptr)
      return {std::clamp(i, 0, view.shape.nx - 1), std::clamp(j, 0, view.shape.ny - 1)};
    return stand_in(i, j);
  }

  /// Returns the state and the terrain from column `i` of row `j` on, in the block or in its halo.
  Stored stored_at(int i, int j) const {
    const bool own = view.shape.contains(i, j);
    const Location at = own ? view.shape.location(i, j) : view.shape.halo_location(i, j);
    return {(own ? view.state : view.state_halo) + at.offset(solution.unknowns.count(), 0),
            (own ? view.terrain : view.terrain_halo) +
                at.offset(solution.terrain.fields.count(), 0),
            at};
  }

  /// Reads `count` points from column `first` on, which are all the block's own or all in its halo.
  void read(Row &row, Values &bed, int first, int count) const {
    const Index point = stand_in(first, row.j);
    const Stored water = stored_at(point[0], point[1]);
    const TerrainFields fields = terrain_fields<Number>(solution.unknowns.dim);
    const Number *level_depth = water.ground + TerrainFields::level_depth * water.at.row_length;
    for (int i = 0; i < count; ++i) {
      row.depth[1 + first + i] =
          std::max(static_cast<double>(level_depth[i] + water.values[i]), 0.0);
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
      if (a < solution.unknowns.dim)
        copy(values + StateFields::discharge(a) * at.row_length, row.discharge[a]);
      else
        std::fill_n(&row.discharge[a][1 + first], count, 0.0);
  }

  void add_slopes(const Row &middle, int axis, const Row &before, const Row &after) {
    const int nx = view.shape.nx, shift = axis == 0 ? 1 : 0;
    const double *back_solid = &before.solid[1 - shift], *front_solid = &after.solid[1 + shift];
    for (int c = 0; c <= solution.unknowns.dim; ++c) {
      const double *here = &middle.rate[c][1], *back = &before.rate[c][1 - shift],
                   *front = &after.rate[c][1 + shift];
      Number *slope = &result[solution.unknowns.slope(axis, c) * nx];
      for (int i = 0; i < nx; ++i) {
        const double own = here[i], behind = back[i], ahead = front[i];
        slope[i] = static_cast<Number>(
            0.5 * ((front_solid[i] != 0 ? own : ahead) - (back_solid[i] != 0 ? own : behind)));
      }
    }
  }

  const Solution<Number> &solution;
  ProcessList<Number> &processes;
  std::size_t block;
  const BlockView<Number> &view;
  double time, weight;
  std::vector<const GridProcess *> acting, acting_on_own;
  bool takes_differences = false, has_own_slopes = false;
  Values x;
  std::array<Row, 3> ring;
  std::array<Number, std::size_t{9} * max_block_width> result;
};

} // namespace tarn
