#include "operator/sources.h"

#include "base/precision.h"

#include <utility>

namespace tarn {

template <typename Number>
Sources<Number>::Sources(const Problem &problem, const Grid &grid, const HaloPlan &plan,
                         Terrain<Number> &terrain)
    : problem(problem), grid(grid), plan(plan),
      terrain(terrain), fields{problem.scheme.dim, has_slopes(problem.scheme.method)},
      layout(grid, problem.sides.periodic), is_touched(plan.blocks.size()) {
  const auto is_open = [&](std::size_t b, const Index &point) {
    const Location at =
        plan.blocks[b].shape.location(point[0], point[1]).after(plan.blocks[b].first_point);
    return terrain.values[at.offset(terrain.fields.count(), TerrainFields::solid)] == 0;
  };
  for (const auto &source : problem.sources)
    if (auto *forcing = dynamic_cast<Forcing *>(source.get())) {
      forcings.push_back(forcing);
      forcing->attach(layout, is_open);
      for (const double knot : forcing->knots())
        knots.insert(std::upper_bound(knots.begin(), knots.end(), knot), knot);
    }

  if (problem.soil.is_on()) {
    grid.communicator().together([&] { soil.emplace(problem.soil, grid); });
    soaking.resize(grid.own_points());
  }
  if (soil || !problem.sources.empty())
    added.resize(grid.own_points());
  if (problem.tracer.is_on())
    gained.resize(grid.own_points());
}

template <typename Number>
void Sources<Number>::set_host_rates(int component, const std::vector<double> &values) {
  from_host[component] = values;
  if (!values.empty())
    added.resize(grid.own_points());
}

template <typename Number>
double Sources<Number>::next_knot(double time) const {
  const auto next = std::upper_bound(knots.begin(), knots.end(), time * (1 + 1e-12));
  return next == knots.end() ? INFINITY : *next;
}

template <typename Number>
void Sources<Number>::begin_step(double from, double to, double longest_step, const Number *state) {
  for (std::size_t b = 0; b < is_touched.size(); ++b)
    if (std::exchange(is_touched[b], 0) != 0)
      for (std::vector<double> *sums : {&added, &gained, &soaking})
        if (!sums->empty())
          std::fill_n(&(*sums)[plan.blocks[b].first_point], plan.blocks[b].shape.points(), 0.0);
  step = to - from;
  longest = std::max(longest_step, step);
  const auto depth = [&](std::size_t b, const Index &point) {
    const Location at =
        plan.blocks[b].shape.location(point[0], point[1]).after(plan.blocks[b].first_point);
    return static_cast<double>(
        terrain.values[at.offset(terrain.fields.count(), TerrainFields::level_depth)] +
        state[at.offset(fields.count(), StateFields::rise)]);
  };
  for (Forcing *forcing : forcings)
    forcing->begin_step({from, to, longest, depth});
}

template <typename Number>
void Sources<Number>::begin_stage(double time) {
  for (Forcing *forcing : forcings)
    forcing->prepare(time);
}

template <typename Number>
void Sources<Number>::wake(std::size_t block, Activity &activity) const {
  // Where a source and a sink cancel, the water rests, but the soil and the tracer do not.
  const bool keeps_account = problem.soil.suction || problem.tracer.is_on();
  if (forcings.size() < problem.sources.size() ||
      (keeps_account && (!from_host[0].empty() ||
                         std::any_of(forcings.begin(), forcings.end(), [&](const Forcing *forcing) {
                           return forcing->is_rain() && forcing->acts_on(block);
                         }))))
    return activity.wake_all();
  for (const Forcing *forcing : forcings)
    if (const Box box = forcing->unsteady_points(); box.points() > 0 && forcing->acts_on(block)) {
      // The slopes of its neighbours feel it too.
      const auto [i, j] = grid.own_blocks()[block].to_local(box.first);
      activity.wake({{i - 1, j - 1}, {box.size[0] + 2, box.size[1] + 2}});
    }
}

template <typename Number>
void Sources<Number>::return_overdraft(Number *state) {
  constexpr double round_off =
      64 *
      static_cast<double>(
          std::numeric_limits<std::conditional_t<sizeof(Number) == 4, float, double>>::epsilon());
  for (std::size_t b = 0; b < is_touched.size(); ++b) {
    const BlockShape &shape = plan.blocks[b].shape;
    for (int j = 0; is_touched[b] != 0 && j < shape.ny; ++j) {
      const Location at = shape.location(0, j).after(plan.blocks[b].first_point);
      Number *values = state + at.offset(fields.count(), 0);
      const Number *level_depth =
          &terrain.values[at.offset(terrain.fields.count(), TerrainFields::level_depth)];
      for (int i = 0; i < shape.nx; ++i) {
        double &net = added[at.row_start + i];
        const auto depth = static_cast<double>(level_depth[i] + values[i]);
        if (!(net < 0 && depth < -net))
          continue;
        // Of the little that is left, the momentum is mostly error.
        for (int f = 1; f < fields.count(); ++f)
          values[f * shape.nx + i] = 0;
        if (depth >= 0)
          continue;
        // What is missing beyond the sink's share stays, and the step is taken again.
        const double returned = depth >= net * (1 + round_off) ? -depth : -net;
        values[i] =
            returned == -depth ? -level_depth[i] : values[i] + static_cast<Number>(returned);
        net += returned;
        if (soil)
          soaking[at.row_start + i] = std::max(soaking[at.row_start + i] - returned, 0.0);
      }
    }
  }
}

template <typename Number>
ExactSum Sources<Number>::book(std::vector<double> &depths) {
  for (Forcing *forcing : forcings)
    forcing->end_step();
  depths.resize(added.size());
  ExactSum total;
  for (std::size_t b = 0; b < is_touched.size(); ++b) {
    const BlockShape &shape = plan.blocks[b].shape;
    for (int j = 0; is_touched[b] != 0 && j < shape.ny; ++j) {
      const std::size_t first = shape.location(0, j).after(plan.blocks[b].first_point).row_start;

      for (std::size_t p = first; p < first + shape.nx; ++p) {
        depths[p] += added[p];
        total += added[p];
      }
      for (std::size_t p = first; soil && p < first + shape.nx; ++p)
        soil->soaked[p] += soaking[p];
    }
  }
  return total;
}

template <typename Number>
std::vector<std::string> Sources<Number>::warnings() const {
  std::vector<std::string> all;
  for (const Forcing *forcing : forcings)
    if (const auto warning = forcing->warning())
      all.push_back(*warning);
  return all;
}

template <typename Number>
void Sources<Number>::persist(Archive &archive) {
  for (std::size_t n = 0; n < forcings.size(); ++n)
    forcings[n]->persist(archive, "source " + std::to_string(n));
  std::vector<double> soaked = soil ? soil->soaked : std::vector<double>();
  archive.optional_points("soaked", soaked);
  if (soil && !soaked.empty())
    soil->soaked = soaked;
  for (int c = 0; c < 3; ++c) {
    std::vector<double> rates = from_host[c];
    archive.optional_points("host source " + std::to_string(c), rates);
    set_host_rates(c, rates);
  }
}

#define TARN_INSTANTIATE(Number) template class Sources<Number>;
TARN_FOR_EACH_NUMBER(TARN_INSTANTIATE)
#undef TARN_INSTANTIATE

} // namespace tarn
