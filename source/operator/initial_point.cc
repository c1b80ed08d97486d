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

void sample_surface(const InitialSampler &fields, const Position &position, InitialPoint &point) {
  const double bed = point.bed.elevation;
  if (fields.surface) {
    const double surface = fields.surface.checked(position, 0, fields.problem.lattice);
    point.value[0] = surface > bed ? surface : bed;
    point.depth = point.value[0] - bed;
    return;
  }
  const double depth = or_zero(fields.depth.checked(position, 0, fields.problem.lattice));
  if (depth < 0)
    throw InputError(
        fields.depth.key,
        fmt::format("the depth is negative, {:.6g} m, at {}. Write max(0, ...), or set "
                    "Surface, which is dry where it is below the bed.",
                    depth, fields.problem.lattice.describe(position)));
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

std::optional<BedPoint> sample_bed(const KeyedField &field, const Lattice &lattice,
                                   const Position &position, BedAround &bed_at, bool has_slopes) {
  BedPoint bed;
  bed.elevation = field.checked(position, 0, lattice);
  if (std::isnan(bed.elevation))
    return std::nullopt;
  const Differences differences = differences_for({&field}, Differences::central);
  for (int a = 0; has_slopes && a < lattice.dim; ++a)
    bed.slope[a] = slope_of(std::ref(bed_at), differences, lattice, position, bed.elevation, a);
  return bed;
}

void sample_flow(const InitialSampler &fields, const Position &position, BedAround &bed_at,
                 bool has_slopes, InitialPoint &point) {
  const auto at_start = [](const KeyedField &field) {
    return [&field](const Position &p) { return field(p, 0); };
  };
  const auto differentiate = [&](const Profile &f, double value, int c,
                                 std::initializer_list<const KeyedField *> parts) {
    for (int a = 0; has_slopes && a < fields.problem.lattice.dim; ++a)
      point.slope[a][c] = slope_of(f, differences_for(parts, Differences::limited),
                                   fields.problem.lattice, position, value, a);
  };

  if (fields.surface)
    differentiate(at_start(fields.surface), point.value[0], 0, {&fields.surface});
  else
    differentiate([&](const Position &p) { return bed_at(p) + fields.depth(p, 0); }, point.value[0],
                  0, {&fields.bed, &fields.depth});

  for (int c = 1; c <= fields.problem.lattice.dim; ++c) {
    const KeyedField &velocity = fields.velocity[c - 1];
    const KeyedField &given = velocity ? velocity : fields.discharge[c - 1];
    const double value = or_zero(given.checked(position, 0, fields.problem.lattice));
    differentiate(at_start(given), value, c, {&given});
    point.value[c] = velocity ? point.depth * value : value;
    for (int a = 0; has_slopes && velocity && a < fields.problem.lattice.dim; ++a)
      point.slope[a][c] =
          point.depth * point.slope[a][c] + (point.slope[a][0] - point.bed.slope[a]) * value;
  }
}

} // namespace

InitialSampler::InitialSampler(const Problem &problem)
    : problem(problem), bed(problem.bed), surface(problem.surface), depth(problem.depth),
      discharge(problem.discharge), velocity(problem.velocity) {}

std::vector<InitialSampler> InitialSampler::for_threads(const Problem &problem, int threads) {
  std::vector<InitialSampler> all = {InitialSampler(problem)};
  for (int n = 1; n < threads; ++n) {
    InitialSampler copy(problem);
    for (KeyedField *own : {&copy.bed, &copy.surface, &copy.depth, &copy.discharge.front(),
                            &copy.discharge.back(), &copy.velocity.front(), &copy.velocity.back()})
      if (*own && !(own->field = own->field->copy_for_thread()))
        return all;
    all.push_back(std::move(copy));
  }
  return all;
}

std::optional<InitialPoint> InitialSampler::operator()(const Position &position,
                                                       Slopes slopes) const {
  BedAround bed_at(bed);
  const std::optional<BedPoint> ground =
      sample_bed(bed, problem.lattice, position, bed_at, slopes != Slopes::none);
  if (!ground)
    return std::nullopt;
  InitialPoint point;
  point.bed = *ground;
  sample_surface(*this, position, point);
  if (point.depth > problem.scheme.dry_depth)
    sample_flow(*this, position, bed_at, slopes == Slopes::all, point);
  else if (problem.scheme.method->is_classic)
    throw InputError(method_key,
                     fmt::format("\"{}\" cannot treat dry land, and the bed is dry at {}. Use "
                                 "\"hweno\".",
                                 problem.scheme.method->name, problem.lattice.describe(position)));
  return point;
}

std::optional<BedPoint> sample_bed(const Problem &problem, const Position &position) {
  BedAround bed_at(problem.bed);
  return sample_bed(problem.bed, problem.lattice, position, bed_at, true);
}

std::optional<InitialPoint> sample_initial_point(const Problem &problem, const Position &position) {
  return InitialSampler(problem)(position, InitialSampler::Slopes::all);
}

} // namespace tarn
