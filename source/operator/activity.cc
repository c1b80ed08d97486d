#include "operator/activity.h"

#include "base/precision.h"

namespace tarn {
namespace {

template <typename Number>
bool are_zero(const Number *values, int count) {
  int nonzero = 0;
  for (int n = 0; n < count; ++n)
    nonzero |= values[n] != 0 ? 1 : 0;
  return nonzero == 0;
}

/// Measures the points of a row that are not `active`, from its `terrain`.
template <typename Number>
Extremes resting_extremes(const Number *terrain, int count, const Span &active,
                          const KernelSettings &scheme, double shrink) {
  Extremes extremes;
  Number deepest = 0;
  for (int i = 0; i < count; ++i)
    if (!active.contains(i) && terrain[TerrainFields::solid * count + i] == 0) {
      const Number depth = terrain[TerrainFields::level_depth * count + i];
      deepest = std::max(deepest, depth);
      extremes.min_depth = std::min(extremes.min_depth, static_cast<double>(depth));
    }
  if (!(deepest > static_cast<Number>(scheme.dry_depth)))
    return extremes;

  // Rounded as the kernel would, since the step must not depend on which of the two sees a point.
  using std::sqrt;
  const Number celerity = sqrt(static_cast<Number>(scheme.gravity) * deepest);
  const auto times = [&](double factor) {
    return static_cast<double>(celerity * static_cast<Number>(factor));
  };
  extremes.speed = {times(1 / shrink), scheme.dim == 2 ? times(1) : 0};
  extremes.crossing_rate = times(scheme.crossings_per_speed(shrink));
  return extremes;
}

} // namespace

Activity::Activity(const BlockShape &shape)
    : active(shape.ny), nonzero(shape.ny), shape(shape), activated(shape.ny), beside_halo(shape.ny),
      sides_seen(shape.ny + 2), resting(shape.ny) {
  activate_all();
}

void Activity::activate(const Box &box) {
  const Span columns = {std::max(box.first[0], 0), std::min(box.end(0), shape.nx)};
  for (int j = std::max(box.first[1], 0); j < std::min(box.end(1), shape.ny) && !columns.empty();
       ++j) {
    activated[j] = activated[j].with(columns);
    is_activated = true;
  }
}

void Activity::after_sweep() {
  if (std::exchange(is_activated, false))
    std::fill(activated.begin(), activated.end(), Span());
}

void Activity::assume_nonzero() {
  std::fill(nonzero.begin(), nonzero.end(), Span{0, shape.nx});
}

template <typename Number>
void Activity::scan_halo(const Number *halo, int n_fields) {
  const auto is_blank = [&](int i, int j) {
    const Location at = shape.halo_location(i, j);
    bool zero = true;
    for (int f = 0; f < n_fields; ++f)
      zero &= halo[at.offset(n_fields, f)] == 0;
    return zero;
  };

  const int reach = std::min(shape.halo_x, shape.nx);
  const int diagonal = shape.corner_rows > 0 ? 1 : 0;
  for (int j = -diagonal; j < shape.ny + diagonal; ++j) {
    // A short row's fields follow one another, and most such rows are blank or known already.
    unsigned char &known = sides_seen[j + 1];
    const Number *values = halo + shape.halo_location(-shape.halo_x, j).offset(n_fields, 0);
    if (known == 3 || are_zero(values, 2 * shape.halo_x * n_fields))
      continue;
    for (int side = 0; side < 2; ++side)
      for (int layer = 0; (known & (1 << side)) == 0 && layer < shape.halo_x; ++layer) {
        if (is_blank(side == 0 ? -1 - layer : shape.nx + layer, j))
          continue;
        known |= 1 << side;
        for (int near = std::max(j - diagonal, 0); near <= std::min(j + diagonal, shape.ny - 1);
             ++near)
          beside_halo[near] =
              beside_halo[near].with(side == 0 ? Span{0, reach} : Span{shape.nx - reach, shape.nx});
      }
  }

  for (const bool south : {true, false}) {
    const auto row = [&](int n) { return south ? n : shape.ny - 1 - n; };
    const int rows = std::min(shape.halo_y, shape.ny);
    // What was seen before stays active, so only the ends of the rows need a look.
    Span &seen = ends_seen[south ? 0 : 1];
    const Span before = seen;
    for (int layer = 0; layer < shape.halo_y; ++layer)
      for (int f = 0; f < n_fields; ++f) {
        const Number *values = halo + shape.halo_location(0, row(-1 - layer)).offset(n_fields, f);
        if (are_zero(values, seen.first) && are_zero(values + seen.end, shape.nx - seen.end))
          continue;
        for (int i = 0; i < shape.nx; ++i)
          if (values[i] != 0)
            seen = seen.with({i, i + 1});
      }
    for (int n = 0; n < rows && !(seen == before); ++n)
      beside_halo[row(n)] = beside_halo[row(n)].with(seen.grown(diagonal, shape.nx));
  }
}

template <typename Number>
void Activity::update(const Number *halo, int n_fields) {
  if (is_saturated)
    return;
  if (halo != nullptr)
    scan_halo(halo, n_fields);
  else if (n_active == 0 && !is_activated && !has_changed)
    return;
  has_changed = false;
  n_active = 0;
  is_saturated = true;
  for (int j = 0; j < shape.ny; ++j) {
    Span span = beside_halo[j].with(nonzero[j].grown(shape.halo_x, shape.nx));
    for (int near = std::max(j - shape.halo_y, 0); near <= std::min(j + shape.halo_y, shape.ny - 1);
         ++near)
      span = span.with(nonzero[near].grown(shape.corner_rows > 0 ? 1 : 0, shape.nx));
    is_saturated = is_saturated && span.size() == shape.nx;
    active[j] = span.with(activated[j]);
    n_active += active[j].size();
  }
}

template <typename Number>
void Activity::measure_resting(const Number *terrain, const Latitude *latitudes,
                               const KernelSettings &scheme, Extremes &extremes) {
  if (is_saturated)
    return;
  for (int j = 0; j < shape.ny; ++j) {
    if (!(resting[j].around == active[j]))
      resting[j] = {
          active[j],
          resting_extremes(
              terrain + shape.location(0, j).offset(terrain_fields<Number>(scheme.dim).count(), 0),
              shape.nx, active[j], scheme, latitudes == nullptr ? 1 : latitudes[j].shrink)};
    extremes.widen(resting[j].extremes);
  }
}

#define TARN_INSTANTIATE(Class, Number)                                                            \
  template void Class::update(const Number *, int);                                                \
  template void Class::measure_resting(const Number *, const Latitude *, const KernelSettings &,   \
                                       Extremes &);
TARN_FOR_EACH_NUMBER(TARN_INSTANTIATE, Activity)
#undef TARN_INSTANTIATE

} // namespace tarn
