#include "operator/initial_point.h"

#include "fields/slope.h"

#include <fmt/core.h>

namespace tarn {
namespace {

/// Chooses how to differentiate a quantity that is made of these fields.
Differences differences_for(std::initializer_list<const KeyedField *> fields, Differences sampled) {
  Differences result = Differences::none;
  for (const KeyedField *field : fields) {
    if (field->is_sampled())
      return sampled;
    if (field->depends_on_position())
      result = Differences::pointwise;
  }
  return result;
}

double or_zero(double value) {
  return std::isnan(value) ? 0 : value;
}

void sample_surface(const Problem &problem, const Position &position, InitialPoint &point) {
  const double bed = point.bed.elevation;
  if (problem.surface) {
    const double surface = problem.surface.checked(position, 0, problem.lattice);
    point.value[0] = surface > bed ? surface : bed;
    point.depth = point.value[0] - bed;
    return;
  }
  const double depth = or_zero(problem.depth.checked(position, 0, problem.lattice));
  if (depth < 0)
    throw InputError(
        problem.depth.key,
        fmt::format("the depth is negative, {:.6g} m, at {}. Write max(0, ...), or set "
                    "Surface, which is dry where it is below the bed.",
                    depth, problem.lattice.describe(position)));
  point.depth = depth;
  point.value[0] = bed + depth;
}

/// The bed's values around one point, which the slopes of bed and surface both need.
class BedAround {
public:
  explicit BedAround(const KeyedField &bed) : bed(bed) {}

  double operator()(const Position &position) {
    for (std::size_t n = 0; n < count; ++n)
      if (known[n].first == position)
        return known[n].second;
    const double value = bed(position, 0);
    if (count < known.size())
      known[count++] = {position, value};
    return value;
  }

private:
  const KeyedField &bed;
  std::array<std::pair<Position, double>, 8> known;
  std::size_t count = 0;
};

std::optional<BedPoint> sample_bed(const Problem &problem, const Position &position,
                                   BedAround &bed_at) {
  BedPoint bed;
  bed.elevation = problem.bed.checked(position, 0, problem.lattice);
  if (std::isnan(bed.elevation))
    return std::nullopt;
  const Differences differences = differences_for({&problem.bed}, Differences::central);
  for (int a = 0; a < problem.lattice.dim; ++a)
    bed.slope[a] =
        slope_of(std::ref(bed_at), differences, problem.lattice, position, bed.elevation, a);
  return bed;
}

void sample_flow(const Problem &problem, const Position &position, BedAround &bed_at,
                 InitialPoint &point) {
  const auto at_start = [](const KeyedField &field) {
    return [&field](const Position &p) { return field(p, 0); };
  };
  const auto differentiate = [&](const Profile &f, double value, int c,
                                 std::initializer_list<const KeyedField *> fields) {
    for (int a = 0; a < problem.lattice.dim; ++a)
      point.slope[a][c] = slope_of(f, differences_for(fields, Differences::limited),
                                   problem.lattice, position, value, a);
  };

  if (problem.surface)
    differentiate(at_start(problem.surface), point.value[0], 0, {&problem.surface});
  else
    differentiate([&](const Position &p) { return bed_at(p) + problem.depth(p, 0); },
                  point.value[0], 0, {&problem.bed, &problem.depth});

  for (int c = 1; c <= problem.lattice.dim; ++c) {
    const KeyedField &velocity = problem.velocity[c - 1];
    const KeyedField &given = velocity ? velocity : problem.discharge[c - 1];
    const double value = or_zero(given.checked(position, 0, problem.lattice));
    differentiate(at_start(given), value, c, {&given});
    point.value[c] = velocity ? point.depth * value : value;
    for (int a = 0; velocity && a < problem.lattice.dim; ++a)
      point.slope[a][c] =
          point.depth * point.slope[a][c] + (point.slope[a][0] - point.bed.slope[a]) * value;
  }
}

} // namespace

std::optional<BedPoint> sample_bed(const Problem &problem, const Position &position) {
  BedAround bed_at(problem.bed);
  return sample_bed(problem, position, bed_at);
}

std::optional<InitialPoint> sample_initial_point(const Problem &problem, const Position &position) {
  BedAround bed_at(problem.bed);
  const std::optional<BedPoint> bed = sample_bed(problem, position, bed_at);
  if (!bed)
    return std::nullopt;
  InitialPoint point;
  point.bed = *bed;
  sample_surface(problem, position, point);
  if (point.depth > problem.scheme.dry_depth)
    sample_flow(problem, position, bed_at, point);
  else if (problem.scheme.method->is_classic)
    throw InputError(method_key,
                     fmt::format("\"{}\" cannot treat dry land, and the bed is dry at {}. Use "
                                 "\"hweno\".",
                                 problem.scheme.method->name, problem.lattice.describe(position)));
  return point;
}

} // namespace tarn
