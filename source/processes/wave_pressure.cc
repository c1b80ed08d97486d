#include "processes/wave_pressure.h"

#include "kernel/levee_faces.h"
#include "kernel/method.h"

namespace tarn {

WavePressure::WavePressure(ProcessGrid &level, const Sides &sides)
    : pressure(level.fields.add_scalar("wave pressure", Saving::if_used)),
      rate(level.fields.add_scalar("rate of the wave pressure", Saving::if_used)),
      breaking(level.fields.add_scalar("breaking", Saving::if_used)),
      bed_velocity(level.fields.add_scalar("velocity of the bed", Saving::if_used)),
      force({&level.fields.add_scalar("wave force x", Saving::if_used),
             &level.fields.add_scalar("wave force y", Saving::if_used)}),
      level(level), grid(level.grid), dim(grid.lattice().dim),
      workers(threads_for(grid.own_points() / 8192)),
      has_slopes(traits_of(level.reader.parameters().scheme.method).has_slopes()),
      are_solids_open(!sides.outline->is_wall()),
      plan(HaloPlan::for_padded_copies(grid, BlockCopies::margin, sides.periodic)),
      water(grid.own_points() * WaveFields::count),
      cells(grid.own_points() * DispersionFields::count),
      equations(grid.own_points() * PressureFields::count), bed_acceleration(grid.own_points()),
      water_around(plan, dim, WaveFields::count, NAN),
      cells_around(plan, dim, DispersionFields::count, NAN), pressure_around(plan, dim, 1, 0),
      force_around(plan, dim, 1, NAN) {
  use_arrays();
  const Parameters &parameters = level.reader.parameters();
  const Lattice &lattice = grid.lattice();
  for (int j = 0; j < (lattice.is_sphere() ? lattice.cells[1] : 1); ++j)
    rows.push_back({dim,
                    0,
                    parameters.physics.gravity,
                    parameters.scheme.dry_depth,
                    0,
                    {lattice.width(0, j), lattice.width(1, j)},
                    {1, 1, lattice.shrink(j - 0.5) / lattice.shrink(j),
                     lattice.shrink(j + 0.5) / lattice.shrink(j)}});
  mark_open_faces(sides);
}

void WavePressure::use_arrays() {
  for (PointArray<double> *array : {&pressure, &rate, &breaking, &bed_velocity, force[0], force[1]})
    array->use();
}

void WavePressure::mark_open_faces(const Sides &sides) {
  for (std::size_t b = 0; b < plan.blocks.size(); ++b)
    for (int side = 0; side < 2 * dim; ++side) {
      const Block &block = grid.own_blocks()[b];
      Box edge = block.box;
      edge.first[side_axis(side)] += side_outward(side) < 0 ? 0 : edge.size[side_axis(side)] - 1;
      edge.size[side_axis(side)] = 1;
      edge.for_each_point([&](const Index &point) {
        const Index beyond = stepped(point, side, 1),
                    wrapped = grid.lattice().wrap(beyond, sides.periodic);
        if (grid.find(wrapped) == nullptr &&
            (grid.is_in_domain(wrapped) || !sides.at(grid, point, side).is_wall()))
          for (BlockCopies *copies : {&water_around, &cells_around})
            *copies->from(b, block.to_local(beyond))[WaveFields::depth] = WaveFields::open;
      });
    }
}

FieldRows WavePressure::own_row(std::vector<double> &array, int n_fields, std::size_t block,
                                const Index &point) const {
  const Block &own = grid.own_blocks()[block];
  return {&array[own.number({0, point[1]}) * n_fields + point[0]], own.box.size[0], n_fields};
}

/// Calls `work` with a row's constants, its block, its first point and that point's number.
template <typename Work>
void WavePressure::for_each_row(double dt, const Work &work) {
  share_out(plan.blocks.size(), workers, [&](std::size_t b, int /*worker*/) {
    const Block &block = grid.own_blocks()[b];
    for (int j = 0; j < block.box.size[1]; ++j) {
      DispersionRow row = rows[rows.size() == 1 ? 0 : block.box.first[1] + j];
      row.count = block.box.size[0];
      row.dt = dt;
      work(row, b, Index{0, j}, block.number({0, j}));
    }
  });
}

void WavePressure::note_bed() {
  if (level.bed_in_time != nullptr || !level.bed_changes.empty())
    bed = level.bed();
}

/// No pressure passes a levee, so the cells beside one count as a shore.
void WavePressure::leave_out_levees(std::size_t block) {
  const Box own = {{}, grid.own_blocks()[block].box.size};
  const auto leave_out = [&](const Index &point) {
    if (!own.contains(point))
      return;
    const FieldRows at = own_row(water, WaveFields::count, block, point);
    if (*at[WaveFields::depth] > 0)
      *at[WaveFields::surface] -= std::exchange(*at[WaveFields::depth], 0.0);
  };
  for (int axis = 0; axis < dim; ++axis)
    for (int j = 0; j <= own.size[1]; ++j)
      for (const LeveeFace &face : level.levees[block]->on.in_row(axis, j, {0, own.size[0] + 1})) {
        leave_out({face.column, j});
        leave_out(stepped({face.column, j}, 2 * axis, 1));
      }
}

void WavePressure::read_water(double dt, double last_dt) {
  const std::vector<double> &now = level.bed();
  for_each_row(dt,
               [&](const DispersionRow &row, std::size_t b, const Index &start, std::size_t first) {
                 for (std::size_t p = first; dt > 0 && !bed.empty() && p < first + row.count; ++p) {
                   const double velocity = (now[p] - std::exchange(bed[p], now[p])) / dt;
                   const double change = velocity - std::exchange(bed_velocity.values[p], velocity);
                   bed_acceleration[p] = change / (0.5 * (dt + (last_dt > 0 ? last_dt : dt)));
                 }
                 const FieldRows to = own_row(water, WaveFields::count, b, start);
                 level.read_row(b, start[1], are_solids_open ? WaveFields::open : NAN,
                                to[WaveFields::depth], to[WaveFields::surface],
                                {to[WaveFields::velocity(0)], to[WaveFields::velocity(1)]});
                 std::copy_n(&breaking.values[first], row.count, to[WaveFields::breaking]);
                 std::copy_n(&bed_velocity.values[first], row.count, to[WaveFields::bed_velocity]);
               });
  for (std::size_t b = 0; b < level.levees.size(); ++b)
    if (level.levees[b] != nullptr)
      leave_out_levees(b);
  water_around.copy(water, workers);
}

void WavePressure::assemble(double dt, double last_dt, const RimValues &given) {
  read_water(dt, last_dt);
  for_each_row(
      dt, [&](const DispersionRow &row, std::size_t b, const Index &start, std::size_t first) {
        describe_cells(row, water_around.from(b, start), &bed_acceleration[first],
                       {&force[0]->values[first], &force[1]->values[first]},
                       own_row(cells, DispersionFields::count, b, start), &breaking.values[first]);
      });
  cells_around.copy(cells, workers);
  for_each_row(dt,
               [&](const DispersionRow &row, std::size_t b, const Index &start, std::size_t first) {
                 assemble_pressure(row, cells_around.from(b, start),
                                   own_row(equations, PressureFields::count, b, start),
                                   &rate.values[first], &pressure.values[first]);
               });
  for (std::size_t n = 0; rim && n < rim->points.size(); ++n) {
    const auto &[b, point] = rim->points[n];
    const std::size_t p = grid.own_blocks()[b].number(point);
    const double share = *cells_around.from(b, point)[DispersionFields::share];
    const FieldRows equation = own_row(equations, PressureFields::count, b, point);
    for (int side = 0; side < 4; ++side)
      *equation[PressureFields::weight(side)] = 0;
    pressure.values[p] = *equation[PressureFields::load] = *equation[PressureFields::guess] =
        share * given.pressure[n];
    rate.values[p] = given.rate[n];
  }
}

void WavePressure::relax(int iterations) {
  for (int iteration = 1; iteration <= iterations; ++iteration) {
    pressure_around.copy(pressure.values, workers);
    for_each_row(
        0, [&](const DispersionRow &row, std::size_t b, const Index &start, std::size_t first) {
          relax_pressure(row, iteration, own_row(equations, PressureFields::count, b, start),
                         pressure_around.from(b, start), &pressure.values[first]);
        });
  }
}

void WavePressure::update_force(const RimValues &given) {
  pressure_around.copy(pressure.values, workers);
  for_each_row(0,
               [&](const DispersionRow &row, std::size_t b, const Index &start, std::size_t first) {
                 find_force(row, cells_around.from(b, start), pressure_around.from(b, start),
                            {&force[0]->values[first], &force[1]->values[first]});
               });
  for (std::size_t n = 0; rim && n < rim->points.size(); ++n) {
    const auto &[b, point] = rim->points[n];
    for (int a = 0; a < dim; ++a)
      force[a]->values[grid.own_blocks()[b].number(point)] =
          *cells_around.from(b, point)[DispersionFields::offshore] * given.force[a][n];
  }
}

void WavePressure::settle(const RimValues &given) {
  // What is left after so many rounds relaxes within the first steps.
  constexpr int most_rounds = 50, iterations = 64;
  assemble(0, 0, given);
  for (int round = 0; round < most_rounds; ++round) {
    const std::vector<double> before = pressure.values;
    relax(iterations);
    std::array<double, 2> most = {0, 0};
    for (std::size_t p = 0; p < before.size(); ++p)
      most = {std::max(most[0], std::abs(pressure.values[p] - before[p])),
              std::max(most[1], std::abs(pressure.values[p]))};
    grid.communicator().max_in_place(most.data(), 2);
    if (most[0] <= 1e-3 * most[1])
      break;
  }
  update_force(given);
}

void WavePressure::advance(double dt, double last_dt, double unit_step, const RimValues &given) {
  // The pressure's waves are this many times as fast as the fastest of the water. The error in the
  // water's own is about 0.3 over its square.
  constexpr double speed_ratio = 10;
  const std::array<double, 2> &spacing = rows[rows.size() / 2].spacing;
  const double across = dim == 2 ? spacing[0] / spacing[1] : 0;
  // After a very short step, the correction says little of the rate.
  const double time = std::max(dt, 0.3 * unit_step);
  assemble(dt, last_dt, given);
  relax(static_cast<int>(std::ceil(speed_ratio * std::sqrt(6 * (1 + across * across)) /
                                   (1 + across) * time / unit_step)));
  for_each_row(
      dt, [&](const DispersionRow &row, std::size_t b, const Index &start, std::size_t first) {
        const double *guess =
                         own_row(equations, PressureFields::count, b, start)[PressureFields::guess],
                     *share =
                         own_row(cells, DispersionFields::count, b, start)[DispersionFields::share];
        double *value = &pressure.values[first], *change = &rate.values[first];
        for (int i = 0, count = row.count; i < count; ++i) {
          // The tails reach far, and would keep all still water from being skipped.
          const bool is_nothing = share[i] == 0 || std::abs(value[i]) < 1e-30;
          change[i] = is_nothing ? 0 : change[i] + (value[i] - guess[i]) * (1 / time);
          value[i] = is_nothing ? 0 : value[i];
        }
      });
  update_force(given);
}

void WavePressure::push(double duration) {
  for (int a = 0; a < dim; ++a) {
    if (has_slopes)
      force_around.copy(force[a]->values, workers);
    for_each_row(
        0, [&](const DispersionRow &row, std::size_t b, const Index &start, std::size_t first) {
          std::array<std::array<double, max_block_width>, 2> slopes;
          for (int d = 0; has_slopes && d < dim; ++d)
            find_slopes(row.count, force_around.from(b, start), d, slopes[d].data());
          level.push_row(b, start[1], a, duration,
                         {&force[a]->values[first], slopes[0].data(), slopes[1].data()});
        });
  }
}

std::optional<Position> WavePressure::find_fault() const {
  const auto is_faulty = [](double value) { return !std::isfinite(value); };
  const bool has_own = std::any_of(pressure.values.begin(), pressure.values.end(), is_faulty);
  if (grid.communicator().max(has_own ? 1 : 0) == 0)
    return std::nullopt;
  std::vector<Position> places;
  grid.for_each_own_point([&](const Index &point, const Location &at) {
    if (places.empty() && is_faulty(pressure.values[at.offset(1, 0)]))
      places.push_back(grid.lattice().centre(point));
  });
  return grid.communicator().gather(places, true).front();
}

} // namespace tarn
