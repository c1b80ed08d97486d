#include "refinement/interpolation.h"

namespace tarn {
namespace {

using Record = CoarseRecord;

constexpr double sign_of(int child, int axis) {
  return (child >> axis) % 2 == 0 ? -1 : 1;
}

/// These take the `time` 0 or 1: the start of the coarse step, or its end.
double change_by(const double *record, int time, int component) {
  return time == 0 ? 0 : record[Record::term(1) + component];
}
double value_of(const double *record, int time, int component) {
  return record[Record::term(0) + component] + change_by(record, time, component);
}
double depth_of(const double *record, int time) {
  return record[Record::level_depth] + record[Record::rise] + change_by(record, time, 0);
}

bool is_smooth(const CoarseStencil &s, const KernelSettings &scheme) {
  for (int time = 0; time < std::min(s.n_terms, 2); ++time) {
    double least = HUGE_VAL, greatest = 0, lowest = HUGE_VAL, highest = -HUGE_VAL;
    for (int j = -2; j <= 2; ++j)
      for (int i = -2; i <= 2; ++i) {
        const double *record = s.at(i, j);
        const double depth = record[Record::solid] != 0 ? 0 : depth_of(record, time);
        least = std::min(least, depth);
        greatest = std::max(greatest, depth);
        lowest = std::min(lowest, value_of(record, time, 0));
        highest = std::max(highest, value_of(record, time, 0));
      }
    // As for a face of high order.
    if (!(least > std::max({100 * scheme.dry_depth, 0.25 * greatest, highest - lowest})))
      return false;
    for (const std::ptrdiff_t step : s.step) {
      const auto surface = [&](int n) { return value_of(s.centre + n * step, time, 0); };
      const double wiggle =
          std::abs(surface(-2) + surface(2) - 4 * (surface(-1) + surface(1)) + 6 * surface(0));
      if (wiggle > std::max(0.5 * (highest - lowest), 1e-3 * least))
        return false;
    }
  }
  return true;
}

/// The two halves of the quartic that has five cells' means. The second half's mean is `offset`
/// above the cell's, and its slope is `odd` + `even`. For the first, `offset` and `even` turn
/// round.
struct Halves {
  double offset, odd, even;
};

inline Halves halves_of(double a, double b, double c, double d, double e) {
  const double near = d - b, far = e - a, near_bend = (d - c) + (b - c),
               far_bend = (e - c) + (a - c);
  return {11.0 / 64 * near - 3.0 / 128 * far, 1.0 / 3 * near - 1.0 / 24 * far,
          17.0 / 96 * near_bend - 5.0 / 384 * far_bend};
}

template <int n_terms>
void interpolate_smoothly(const CoarseStencil &s, Children &children) {
  // The loops over these numbers vectorise.
  constexpr int count = Record::size(n_terms) - Record::bed;
  using Numbers = std::array<double, count>;
  std::array<Numbers, 5> mean, offset, odd, even;
  const std::ptrdiff_t east = s.step[0];
  for (int j = 0; j < 5; ++j) {
    const double *row = s.at(0, j - 2) + Record::bed;
    for (int v = 0; v < count; ++v) {
      const Halves h =
          halves_of(row[v - 2 * east], row[v - east], row[v], row[v + east], row[v + 2 * east]);
      mean[j][v] = row[v];
      offset[j][v] = h.offset;
      odd[j][v] = h.odd;
      even[j][v] = h.even;
    }
  }
  std::array<std::array<Numbers, 4>, 3> result; // the departure from the parent, and the slopes
  for (int v = 0; v < count; ++v) {
    const auto along_y = [v](const std::array<Numbers, 5> &of) {
      return halves_of(of[0][v], of[1][v], of[2][v], of[3][v], of[4][v]);
    };
    const Halves of_mean = along_y(mean), of_offset = along_y(offset);
    const double of_odd = along_y(odd).offset, of_even = along_y(even).offset;
#pragma GCC unroll 4
    for (int child = 0; child < 4; ++child) {
      const double x = sign_of(child, 0), y = sign_of(child, 1);
      result[0][child][v] = x * offset[2][v] + y * (of_mean.offset + x * of_offset.offset);
      result[1][child][v] = (odd[2][v] + x * even[2][v]) + y * (of_odd + x * of_even);
      result[2][child][v] =
          (of_mean.odd + y * of_mean.even) + x * (of_offset.odd + y * of_offset.even);
    }
  }

  children.n_terms = n_terms;
  for (int child = 0; child < 4; ++child) {
    children.bed[child] = result[0][child][0];
    children.bed_slope[0][child] = result[1][child][0];
    children.bed_slope[1][child] = result[2][child][0];
    for (int term = 0; term < n_terms; ++term)
      for (int c = 0; c < 3; ++c) {
        const int v = Record::term(term) + c - Record::bed;
        Children::Term &to = children.terms[term];
        to[Children::place(0, child, c)] =
            s.centre[term + c == 0 ? Record::rise : Record::term(term) + c] + result[0][child][v];
        to[Children::place(1, child, c)] = result[1][child][v];
        to[Children::place(2, child, c)] = result[2][child][v];
      }
  }
}

/// Returns a quarter of the monotonised central slope: the second child's departure.
double limited_offset(double back, double centre, double front) {
  const double behind = centre - back, ahead = front - centre;
  if (!(behind * ahead > 0))
    return 0;
  return 0.25 * std::copysign(std::min(0.5 * std::abs(behind + ahead),
                                       2 * std::min(std::abs(behind), std::abs(ahead))),
                              ahead);
}

/// The second child's departures along one axis.
struct Offsets {
  double bed = 0;
  std::array<std::array<double, 3>, 2> water =
      {}; // at each time, of the surface and the velocities
};

/// A cell beside a shore or a wall is level along that axis. One at the edge of its level has
/// the slope towards its one neighbour.
Offsets limited_offsets(const CoarseStencil &s, int axis, int times, double dry_depth) {
  std::array<const double *, 3> line = {s.centre - s.step[axis], s.centre, s.centre + s.step[axis]};
  bool is_one_sided = false;
  for (const double *&record : line)
    if (record[Record::solid] == Record::absent) {
      record = s.centre;
      is_one_sided = true;
    }
  const auto offset = [&](double back, double centre, double front) {
    return is_one_sided ? 0.25 * (front - back) : limited_offset(back, centre, front);
  };
  Offsets offsets;
  for (const double *record : line)
    if (record[Record::solid] != 0 ||
        !(std::min(depth_of(record, 0), depth_of(record, times - 1)) > dry_depth))
      return offsets;
  offsets.bed = offset(line[0][Record::bed], line[1][Record::bed], line[2][Record::bed]);
  for (int time = 0; time < times; ++time) {
    std::array<std::array<double, 3>, 3> at;
    for (int p = 0; p < 3; ++p) {
      const double inverse_depth = 1 / depth_of(line[p], time);
      at[p] = {value_of(line[p], time, 0), value_of(line[p], time, 1) * inverse_depth,
               value_of(line[p], time, 2) * inverse_depth};
    }
    for (int c = 0; c < 3; ++c)
      offsets.water[time][c] = offset(at[0][c], at[1][c], at[2][c]);
  }
  return offsets;
}

void interpolate_roughly(const CoarseStencil &s, const KernelSettings &scheme, Children &children) {
  const int times = children.n_terms = std::min(s.n_terms, 2);
  const std::array<Offsets, 2> offsets = {limited_offsets(s, 0, times, scheme.dry_depth),
                                          limited_offsets(s, 1, times, scheme.dry_depth)};
  // No child may lose more than half of its parent's depth.
  double share = 1;
  for (int time = 0; time < times; ++time)
    if (const double loss = std::abs(offsets[0].water[time][0] - offsets[0].bed) +
                            std::abs(offsets[1].water[time][0] - offsets[1].bed);
        loss > 0)
      share = std::min(share, 0.5 * depth_of(s.centre, time) / loss);

  for (int child = 0; child < 4; ++child) {
    const double x = share * sign_of(child, 0), y = share * sign_of(child, 1);
    children.bed[child] = x * offsets[0].bed + y * offsets[1].bed;
    for (int a = 0; a < 2; ++a)
      children.bed_slope[a][child] = 2 * share * offsets[a].bed;
  }
  for (int time = 0; time < times; ++time) {
    Children::Term &to = children.terms[time];
    const double depth = depth_of(s.centre, time);
    const double inverse_depth = depth > scheme.dry_depth ? 1 / depth : 0;
    for (int child = 0; child < 4; ++child) {
      const auto departure = [&](int c) {
        return share * (sign_of(child, 0) * offsets[0].water[time][c] +
                        sign_of(child, 1) * offsets[1].water[time][c]);
      };
      to[Children::place(0, child, 0)] =
          s.centre[Record::rise] + change_by(s.centre, time, 0) + departure(0);
      for (int c = 1; c < 3; ++c)
        to[Children::place(0, child, c)] =
            (depth + (departure(0) - children.bed[child])) *
            (value_of(s.centre, time, c) * inverse_depth + departure(c));
    }
    for (int a = 0; scheme.method->has_slopes() && a < 2; ++a)
      for (int child = 0; child < 4; ++child)
        for (int c = 0; c < 3; ++c)
          to[Children::place(1 + a, child, c)] = to[Children::place(0, child | (1 << a), c)] -
                                                 to[Children::place(0, child & ~(1 << a), c)];
  }
  for (int n = 0; times == 2 && n < Children::place(scheme.method->has_slopes() ? 3 : 1, 0, 0); ++n)
    children.terms[1][n] -= children.terms[0][n];
}

} // namespace

void interpolate(const CoarseStencil &stencil, const KernelSettings &scheme, Children &children) {
  static constexpr std::array of_terms = {interpolate_smoothly<1>, interpolate_smoothly<2>,
                                          interpolate_smoothly<3>, interpolate_smoothly<4>,
                                          interpolate_smoothly<5>};
  static_assert(of_terms.size() == DenseOutput::max_terms);
  if (scheme.method->has_slopes() && is_smooth(stencil, scheme))
    of_terms[stencil.n_terms - 1](stencil, children);
  else
    interpolate_roughly(stencil, scheme, children);
}

} // namespace tarn
