#pragma once

#include "operator/bed_motion.h"
#include "operator/ledger.h"
#include "operator/water_rows.h"
#include "processes/host_forcing.h"

namespace tarn {

/// Runs the problem's processes on a rank's points, and keeps account of the water that they move.
/// The calls that are not const are collective.
template <typename Number>
class ProcessList final : public ProcessGrid {
public:
  explicit ProcessList(Solution<Number> &solution)
      : ProcessGrid(solution.problem.reader, solution.grid, solution.problem.sides.periodic,
                    solution.plan, solution.fields, solution.process_fields, solution.covered),
        solution(solution) {
    account.is_touched.resize(plan.blocks.size());
    is_shaken.resize(plan.blocks.size());
    for (int j = 0; j < grid.lattice().cells[1]; ++j)
      shrinks.push_back(grid.lattice().shrink(j));
    for (const auto &process : solution.problem.processes)
      all.push_back(process.get());
    for (GridProcess *process : all) {
      process->declare(*this);
      for (const double knot : process->knots())
        knots.insert(std::upper_bound(knots.begin(), knots.end(), knot), knot);
    }
  }

  /// Says that the mesh has changed; see GridProcess::meet.
  void meet(ProcessList *finer) {
    open_points.reset();
    for (std::size_t n = 0; n < all.size(); ++n)
      all[n]->meet(finer != nullptr ? finer->all[n] : nullptr);
  }

  /// Returns the next time after `time` at which a raster of a process is given, or infinity.
  double next_knot(double time) const {
    const auto next = std::upper_bound(knots.begin(), knots.end(), time * (1 + 1e-12));
    return next == knots.end() ? INFINITY : *next;
  }

  /// Clears the account, and tells the processes.
  void begin_step(const GridStep &step) {
    for (std::size_t b = 0; b < plan.blocks.size(); ++b)
      if (std::exchange(account.is_touched[b], 0) != 0)
        for (std::vector<double> *sums : {&account.net, &account.gained, &account.infiltrated})
          if (!sums->empty())
            std::fill_n(&(*sums)[plan.blocks[b].first_point], plan.blocks[b].shape.points(), 0.0);
    even_depth = 0;
    account.step = step.end - step.start;
    account.longest_step = step.longest;
    for (GridProcess *process : all)
      process->begin_step(step);
    fields.exchange_halos();
  }

  /// Sinks act in full during a step. This gives back what they took beyond the water there was.
  void return_deficit(Number *state) {
    for (std::size_t b = 0; b < account.is_touched.size(); ++b)
      for (int j = 0; account.is_touched[b] != 0 && j < plan.blocks[b].shape.ny; ++j)
        return_deficit(b, j,
                       state + solution.locate(b, {0, j}).offset(solution.unknowns.count(), 0));
  }

  /// Does so for the `values` of one row. Threads may call it for different blocks.
  void return_deficit(std::size_t block, int j, Number *values) {
    constexpr double round_off =
        64 *
        static_cast<double>(
            std::numeric_limits<std::conditional_t<sizeof(Number) == 4, float, double>>::epsilon());
    const Location at = solution.locate(block, {0, j});
    const Number *level_depth = solution.terrain.row(at, TerrainFields::level_depth);
    for (int i = 0; i < at.row_length; ++i) {
      double &net = account.net[at.row_start + i];
      const auto depth = static_cast<double>(level_depth[i] + values[i]);
      if (!(net < 0 && depth < -net))
        continue;
      // Of the little that is left, the momentum is mostly error.
      for (int f = 1; f < solution.unknowns.count(); ++f)
        values[f * at.row_length + i] = 0;
      if (depth >= 0)
        continue;
      // What is missing beyond the sink's share stays, and the step is taken again.
      const double returned = depth >= net * (1 + round_off) ? -depth : -net;
      values[i] = returned == -depth ? -level_depth[i] : values[i] + static_cast<Number>(returned);
      net += returned;
      if (!account.infiltrated.empty())
        account.infiltrated[at.row_start + i] =
            std::max(account.infiltrated[at.row_start + i] - returned, 0.0);
    }
  }

  /// Returns the sum of the processes' even supplies, if none of them does more.
  std::optional<double> even_supply() const {
    double sum = 0;
    for (const GridProcess *process : all) {
      const std::optional<double> supply = process->even_supply();
      if (!supply)
        return std::nullopt;
      sum += *supply;
    }
    return sum;
  }

  /// Adds the depth that each point got in the step to the ledger's, and returns their sum over
  /// those that no finer level covers.
  ExactSum book(Ledger &ledger) {
    std::vector<double> &depths = ledger.source_depths;
    depths.resize(std::max(depths.size(), account.net.size()));
    ledger.even_depth += even_depth;
    ExactSum total;
    if (even_depth != 0)
      for (const auto &[shrink, count] : counted_open_points())
        total.add(shrink * even_depth, count);
    for (std::size_t b = 0; b < plan.blocks.size(); ++b) {
      const Block &block = grid.own_blocks()[b];
      std::size_t p = block.first_point;
      for (int j = block.box.first[1]; account.is_touched[b] != 0 && j < block.box.end(1); ++j)
        for (int i = 0; i < block.box.size[0]; ++i, ++p) {
          depths[p] += account.net[p];
          if (covered.empty() || covered[p] == 0)
            total += shrinks[j] * account.net[p];
        }
    }
    return total;
  }

  /// See GridProcess::move_water.
  bool move_water(double dt) {
    bool reaches_finer = false;
    for (GridProcess *process : all)
      reaches_finer = process->move_water(dt) || reaches_finer;
    return reaches_finer;
  }

  /// Hears of the depth that `pour` has added to a point.
  std::function<void(std::size_t block, const Index &point, double depth)> after_pouring;

  /// Hears of the points that `push_row` has changed.
  std::function<void(std::size_t block, int j, const Span &columns)> after_pushing;

  /// Loading throws an InputError unless the archive's processes had the same fields.
  void require_same_fields(Archive &archive) const {
    std::string tracer = "no tracer", others;
    for (const ProcessField &field : declared)
      if (field.name == "tracer")
        tracer = "a tracer";
      else
        others += (others.empty() ? "processes with the fields " : ", ") + field.name;
    archive.require_same("Tracer/Initial", tracer);
    // An earthquake checks the rest of this key itself.
    if (constexpr const char *key = "Physics/Earthquake";
        archive.is_loading() && archive.has(key) &&
        solution.problem.parameters.physics.earthquake.empty())
      archive.require_same(key, "");
    if (!others.empty() || !archive.is_loading() || archive.has("Physics/Sources"))
      archive.require_same("Physics/Sources", others.empty() ? "no process with a field" : others);
  }

  /// Saves or loads what the processes keep beside their fields.
  void persist(Archive &archive) {
    for (ProcessField &field : declared) {
      double added = grid.communicator().sum(field.added);
      archive.value("added " + field.array.name, added);
      field.added = grid.communicator().is_root() ? added : 0;
    }
    for (GridProcess *process : all) {
      GridMemory memory(archive, process->name);
      process->persist(memory);
    }
    may_all_move = may_all_move || archive.is_loading();
    Terrain<Number> &terrain = solution.terrain;
    for (std::size_t b = 0; archive.is_loading() && b < plan.blocks.size(); ++b) {
      const double *bed = &terrain.bed()[plan.blocks[b].first_point];
      terrain.has_moved[b] |= !std::equal(bed, bed + plan.blocks[b].shape.points(),
                                          &terrain.initial_bed[plan.blocks[b].first_point]);
    }
  }

  double even_depth = 0;       // what the step gave every open point, beside the account
  std::vector<char> is_shaken; // for each block, whether the bed has moved since its last sweep
  HostForcing host;
  std::vector<GridProcess *> all = {&host};

  void move_bed(double time) override {
    if (!bed_motion)
      bed_motion.emplace(solution);
    bed_motion->move(time, *this, is_shaken);
  }

private:
  const std::map<double, std::size_t> &counted_open_points() {
    if (open_points)
      return *open_points;
    std::vector<std::size_t> open_in_row(shrinks.size());
    grid.for_each_own_point([&](const Index &point, const Location &at) {
      if (!solution.terrain.is_solid(at) && (covered.empty() || covered[at.offset(1, 0)] == 0))
        ++open_in_row[point[1]];
    });
    open_points.emplace();
    for (std::size_t j = 0; j < shrinks.size(); ++j)
      if (open_in_row[j] > 0)
        (*open_points)[shrinks[j]] += open_in_row[j];
    return *open_points;
  }

  double depth(std::size_t block, const Index &point) const override {
    const Location at = solution.locate(block, point);
    return static_cast<double>(*solution.terrain.row(at, TerrainFields::level_depth) +
                               solution.state.data()[at.offset(solution.unknowns.count(), 0)]);
  }

  bool is_solid(std::size_t block, const Index &point) const override {
    return solution.terrain.is_solid(solution.locate(block, point));
  }
  double initial_bed(std::size_t block, const Index &point) const override {
    return solution.terrain.initial_bed[solution.locate(block, point).offset(1, 0)];
  }

  std::array<double, 2> surface_and_depth(std::size_t block, const Index &point) const override {
    const Location at = solution.locate(block, point);
    const Terrain<Number> &terrain = solution.terrain;
    const Number rise = solution.state.data()[at.offset(solution.unknowns.count(), 0)];
    return {terrain.fields.level_of([&](int field) { return *terrain.row(at, field); }) +
                static_cast<double>(rise),
            static_cast<double>(*terrain.row(at, TerrainFields::level_depth) + rise)};
  }

  void pour(std::size_t block, const Index &point, double added,
            const std::array<double, 2> &velocity) override {
    const Location at = solution.locate(block, point);
    const StateFields &unknowns = solution.unknowns;
    Number *values = solution.state.data() + at.offset(unknowns.count(), 0);
    const Number level_depth = *solution.terrain.row(at, TerrainFields::level_depth);
    const Number before = values[0];
    values[0] = std::max(before + static_cast<Number>(added), -level_depth);
    const Number change = values[0] - before;
    for (int a = 0; a < unknowns.dim; ++a)
      if (added > 0) {
        values[StateFields::discharge(a) * at.row_length] +=
            change * static_cast<Number>(velocity[a]);
      } else if (change < 0) {
        for (int f = StateFields::discharge(a); f < unknowns.count(); f += unknowns.components())
          values[f * at.row_length] *= (level_depth + values[0]) / (level_depth + before);
      }
    after_pouring(block, point, static_cast<double>(change));
  }

  void read_row(std::size_t block, int j, double solid_depth, double *depth, double *surface,
                const std::array<double *, 2> &velocity) const override {
    read_water_row(solution, solution.locate(block, {0, j}), solid_depth, depth, surface, velocity);
  }

  void push_row(std::size_t block, int j, int axis, double duration,
                const std::array<const double *, 3> &rates) override {
    if (const Span span =
            push_water_row(solution, solution.locate(block, {0, j}), axis, duration, rates);
        !span.empty())
      after_pushing(block, j, span);
  }

  const std::vector<double> &bed() const override { return solution.terrain.bed(); }

  void set_friction(const Roughness &roughness) override {
    Terrain<Number> &terrain = solution.terrain;
    const int count = roughness.field.depends_on_position() ? 1 + terrain.fields.dim : 1;
    terrain.roughness = roughness;
    terrain.friction_fields = count;
    grid.communicator().together([&] {
      auto &array = fields.add<PointArray<Number>>("friction", count, Saving::never);
      terrain.friction = array.values.data();
      if (solution.problem.scheme.method->has_one_stage_step())
        terrain.friction_halo = &array.halo.emplace(plan, count);
      grid.for_each_own_point([&](const Index &point, const Location &at) {
        if (terrain.is_solid(at) || fields.is_kept(at.offset(1, 0)))
          return;
        const double value = roughness.coefficient(grid.lattice().centre(point));
        terrain.friction[at.offset(count, FrictionFields::coefficient)] =
            static_cast<Number>(value);
        if (count == 1)
          return;
        const std::array<double, 2> slopes = roughness.slopes(grid.lattice().centre(point), value);
        for (int a = 0; a < terrain.fields.dim; ++a)
          terrain.friction[at.offset(count, FrictionFields::slope(a))] =
              static_cast<Number>(slopes[a]);
      });
    });
    fields.inherit(fields.find<Number>("friction"));
    fields.exchange_halos();
  }

  Solution<Number> &solution;
  std::vector<double> shrinks;                              // of each row; see Lattice
  std::optional<std::map<double, std::size_t>> open_points; // the count for each of those
  std::vector<double> knots;
  std::optional<BedMotion<Number>> bed_motion;
};

} // namespace tarn
