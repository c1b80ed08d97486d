#include "driver/wave_scales.h"

#include <numeric>

namespace tarn {
namespace {

/// The water of one cell. It is all 0 unless the cell is wet.
struct WaterSample {
  double depth, surface;
  double bed; // before any earthquake
  std::array<double, 2> discharge;
};

/// Evenly spread cells from edge to edge, the same on every rank.
class WaterSamples {
public:
  explicit WaterSamples(const Simulation &simulation) : lattice(simulation.problem().lattice) {
    constexpr int most = 1 << 16, most_rows = 1 << 8;
    count[1] = std::min(lattice.cells[1], std::max(most_rows, most / lattice.cells[0]));
    count[0] = std::min(lattice.cells[0], most / count[1]);
    values.resize(stride * Box{{}, count}.points());
    for (int n = 0; n < size(); ++n) {
      read(simulation, point(n), &values[stride * n]);
      for (int a = 0; a < lattice.dim; ++a)
        read(simulation,
             lattice.wrap(stepped(point(n), 2 * a + 1, 1), simulation.problem().sides.periodic),
             &values[stride * n + width * (a + 1)]);
    }
    simulation.state().grid().communicator().sum_in_place(values);
  }

  int size() const { return count[0] * count[1]; }

  Index point(int n) const {
    const auto spread = [&](int axis, long i) {
      return static_cast<int>(i * (lattice.cells[axis] - 1) / std::max(count[axis] - 1, 1));
    };
    return {spread(0, n % count[0]), spread(1, n / count[0])};
  }

  /// With an `axis`, it returns the next cell of the grid along that.
  WaterSample at(int n, int axis = -1) const {
    const double *v = &values[stride * n + width * (axis + 1)];
    return {v[0], v[1], v[2], {v[3], v[4]}};
  }

  /// Returns the connected samples that hold the most water. Other lakes have other levels.
  std::vector<int> main_body() const {
    std::vector<char> is_taken(size());
    std::vector<int> greatest;
    double most = 0;
    for (int seed = 0; seed < size(); ++seed) {
      std::vector<int> body;
      double volume = 0;
      const auto take = [&](const Index &p) {
        const int n = p[1] * count[0] + p[0];
        if (Box{{}, count}.contains(p) && at(n).depth > 0 && std::exchange(is_taken[n], 1) == 0) {
          body.push_back(n);
          volume += at(n).depth;
        }
      };
      take({seed % count[0], seed / count[0]});
      for (std::size_t done = 0; done < body.size();) {
        const int n = body[done++];
        for (int side = 0; side < 4; ++side)
          take(stepped({n % count[0], n / count[0]}, side, 1));
      }
      if (volume > most) {
        most = volume;
        greatest = std::move(body);
      }
    }
    return greatest;
  }

private:
  static constexpr int width = 5, stride = 3 * width;

  static void read(const Simulation &simulation, const Index &point, double *to) {
    const StateView &state = simulation.state();
    const int block =
        state.grid().lattice().box().contains(point) ? state.grid().find_own(point) : -1;
    if (block < 0)
      return;
    const Block &own = state.grid().own_blocks()[block];
    const auto get = [&](Quantity quantity) {
      double value = 0;
      state.read(quantity, block, own.to_local(point), 1, &value);
      return value;
    };
    if (std::isnan(get(Quantity::bed)) ||
        !(get(Quantity::depth) > simulation.problem().scheme.dry_depth))
      return;
    const std::array<double, width> water = {
        get(Quantity::depth), get(Quantity::surface),
        state.initial_bed()[own.number(own.to_local(point))], get(Quantity::discharge_x),
        state.grid().lattice().dim == 2 ? get(Quantity::discharge_y) : 0};
    std::copy(water.begin(), water.end(), to);
  }

  const Lattice &lattice;
  Index count = {};
  std::vector<double> values;
};

double median_of(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return 0.5 * (values[(values.size() - 1) / 2] + values[values.size() / 2]);
}

/// The sums over a signal in space or time that give its wavenumber or frequency.
struct WaveSums {
  void add(double height, double change, double spacing) {
    heights += height * height;
    changes += change * change;
    slopes += change * change / (spacing * spacing);
    least = std::min({least, height, height + change});
    greatest = std::max({greatest, height, height + change});
    steepest = std::max(steepest, std::abs(change));
  }

  /// Single precision leaves this much noise on still water.
  bool is_still(double depth) const { return steepest == 0 || greatest - least < 2e-7 * depth; }
  bool is_step() const { return steepest > 0.9 * (greatest - least); }

  /// Returns the radians from one value to the next, which is exact for a sine.
  double phase_step() const {
    return 2 * std::asin(std::min(std::sqrt(changes / heights) / 2, 1.0));
  }
  double wavenumber() const { return changes > 0 ? phase_step() * std::sqrt(slopes / changes) : 0; }

  double heights = 0, changes = 0, slopes = 0, least = 0, greatest = 0, steepest = 0;
};

void add_initial_waves(const Problem &problem, const WaterSamples &samples, WaveScales &scales) {
  const std::vector<int> body = samples.main_body();
  if (body.empty())
    return;
  const auto median = [&](const auto &value_of) {
    std::vector<double> values(body.size());
    std::transform(body.begin(), body.end(), values.begin(),
                   [&](int n) { return value_of(samples.at(n)); });
    return median_of(std::move(values));
  };
  const double level = median([](const WaterSample &one) { return one.surface; });
  const double current =
      std::hypot(median([](const WaterSample &one) { return one.discharge[0]; }),
                 median([](const WaterSample &one) { return one.discharge[1]; }));
  const Lattice &lattice = problem.lattice;
  const auto count = static_cast<double>(body.size());
  std::array<WaveSums, 2> sums;
  double mean_depth = 0, weighted_depth = 0, depth_changes = 0;
  for (const int n : body) {
    const WaterSample here = samples.at(n);
    const double height = here.surface - level;
    mean_depth += here.depth / count;
    weighted_depth += height * height * std::max(level - here.bed, 0.0);
    for (int a = 0; a < 2; ++a) {
      const WaterSample next = samples.at(n, a).depth > 0 ? samples.at(n, a) : here;
      sums[a].add(height, next.surface - here.surface, lattice.width(a, samples.point(n)[1]));
      depth_changes += std::pow((next.surface - next.bed) - (here.surface - here.bed), 2);
    }
  }
  if (sums[0].is_still(mean_depth) && sums[1].is_still(mean_depth))
    return;

  const double height = std::sqrt(sums[0].heights / count);
  const bool has_no_level = height > mean_depth / 3 || weighted_depth == 0;
  const bool follows_bed = depth_changes < 0.25 * (sums[0].changes + sums[1].changes);
  if (has_no_level || follows_bed)
    return;
  // A fault that breaks the ground has a step too, but the rest of its uplift has a length.
  if ((sums[0].is_step() || sums[1].is_step()) && problem.parameters.physics.earthquake.empty())
    scales.unknown.emplace_back("the step in the initial surface");
  else if (current > height * std::sqrt(problem.scheme.gravity * mean_depth))
    scales.unknown.emplace_back("the current");
  else
    scales.known.push_back({"the initial surface",
                            2 * M_PI / std::hypot(sums[0].wavenumber(), sums[1].wavenumber()),
                            weighted_depth / sums[0].heights,
                            std::max(lattice.length(0), lattice.dim == 2 ? lattice.length(1) : 0),
                            2 * M_PI / std::max(sums[0].phase_step(), sums[1].phase_step())});
}

/// Solves Airy's relation by Newton's method.
double airy_wavenumber(double frequency, double depth, double gravity) {
  const double deep = frequency * frequency * depth / gravity;
  double kh = deep / std::sqrt(std::tanh(deep));
  for (int n = 0; n < 5; ++n) {
    const double t = std::tanh(kh);
    kh -= (kh * t - deep) / (t + kh * (1 - t * t));
  }
  return kh / depth;
}

WaveSums sum_signal(const KeyedField &signal, const Position &place, double end, double step) {
  constexpr int count = 20000;
  const double lag = std::min(end / count, step);
  std::vector<double> times(count), values(count);
  for (int n = 0; n < count; ++n) {
    // Uneven times cannot keep in step with a period.
    const double shift = std::fmod(n * M_SQRT2, 1.0);
    times[n] = (n + shift) * (end - lag) / count;
    values[n] = signal(place, times[n]);
  }
  WaveSums sums;
  if (!std::isfinite(std::accumulate(values.begin(), values.end(), 0.0)))
    return sums;
  const double level = median_of(values);
  for (int n = 0; n < count; ++n)
    sums.add(values[n] - level, signal(place, times[n] + lag) - values[n], lag);
  return sums;
}

/// Takes the signal where the stretch is deepest.
void add_boundary_waves(const Simulation &simulation, const WaterSamples &samples,
                        const Sides::Stretch &stretch, const KeyedField &signal,
                        WaveScales &scales) {
  const Lattice &lattice = simulation.problem().lattice;
  const int axis = side_axis(stretch.side);
  double depth = 0;
  Index deepest = {};
  for (int n = 0; n < samples.size(); ++n) {
    const Index point = samples.point(n);
    const double along = lattice.centre(point)[1 - axis];
    if (!lattice.box().contains(stepped(point, stretch.side, 1)) && along >= stretch.from &&
        along < stretch.to && samples.at(n).depth > depth) {
      depth = samples.at(n).depth;
      deepest = point;
    }
  }
  const double end = *simulation.parameters().time.end;
  if (end == 0)
    return;
  if (depth == 0) {
    scales.unknown.push_back(stretch.key);
    return;
  }
  const WaveSums sums = sum_signal(signal, lattice.beyond(deepest, stretch.side, 0.5), end,
                                   simulation.solver().stable_step());
  if (sums.is_step() || !(sums.changes > 0)) {
    scales.unknown.push_back(stretch.key);
  } else if (!sums.is_still(depth)) {
    const double length =
        2 * M_PI / airy_wavenumber(sums.wavenumber(), depth, simulation.problem().scheme.gravity);
    scales.known.push_back({stretch.key, length, depth, lattice.length(axis),
                            length / lattice.width(axis, deepest[1])});
  }
}

} // namespace

WaveScales estimate_wave_scales(const Simulation &simulation) {
  const Problem &problem = simulation.problem();
  const WaterSamples samples(simulation);
  WaveScales scales;
  add_initial_waves(problem, samples, scales);

  simulation.state().grid().communicator().together([&] {
    for (const WrittenField &written : problem.reader.written_fields()) {
      if (!written.field.depends_on_time() || std::string_view(written.measure.unit) != "m")
        continue;
      if (written.field.key == "Boundaries/Outline")
        scales.unknown.push_back(written.field.key);
      for (const Sides::Stretch &stretch : problem.sides.stretches)
        if (stretch.key == written.field.key &&
            (stretch.kind == "incident wave" || stretch.kind == "surface"))
          add_boundary_waves(simulation, samples, stretch, written.field, scales);
    }
  });

  if (problem.bed.depends_on_time())
    scales.unknown.emplace_back("the moving bed");
  for (const auto &process : problem.processes)
    if (process->describe().rfind("Earthquake:", 0) == 0 && process->knots().back() > 0)
      scales.unknown.emplace_back("a rupture that takes time (try \", timing=instant\")");
  return scales;
}

} // namespace tarn
