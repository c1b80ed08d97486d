#include "kernel/dispersion.h"

#include "kernel/prelude.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/dispersion.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tarn::HWY_NAMESPACE {
namespace {

#include "kernel/pack-inl.h"

using N = Pack<double>;
using Mask = N::Mask;
using Cells = DispersionFields;
constexpr double alpha = DispersionRow::alpha;

/// Some neighbouring points of a row.
struct Points {
  TARN_INLINE N operator[](int field) const { return N::load(rows[field] + at, count); }
  TARN_INLINE void set(int field, N value) const { value.store(rows[field] + at, count); }
  TARN_INLINE Points beside(int axis, int steps) const {
    return {rows, at + steps * rows.step(axis), count};
  }
  TARN_INLINE Mask exists() const { return (*this)[0] > N(0.5 * WaveFields::open); }
  TARN_INLINE Mask is_wall() const { return ~((*this)[0] == (*this)[0]); }

  FieldRows rows;
  std::ptrdiff_t at;
  int count;
};

/// Rises from 0 at `from` to 1 at `to`.
TARN_INLINE N ramp(N x, double from, double to) {
  return max(min(1 / (to - from) * (x - N(from)), N(1)), N(0));
}

TARN_INLINE N bed_of(const Points &p) {
  return p[WaveFields::surface] - p[WaveFields::depth];
}

/// What a cell sees along one axis. A wall is a mirror, and beyond an open face nothing changes.
struct Derivatives {
  /// Makes those of an axis along which nothing changes.
  TARN_INLINE explicit Derivatives(N depth)
      : surface(0), bed(0), bed_curvature(0), bed_velocity(0), velocity({N(0), N(0)}),
        least_depth(depth), greatest_depth(depth), steepest_bed(0), breaking(0) {}

  N surface, bed, bed_curvature, bed_velocity;
  std::array<N, 2> velocity;
  N least_depth, greatest_depth, steepest_bed, breaking;
};

TARN_INLINE Derivatives derivatives_of(const Points &own, int axis, double spacing) {
  const double half = 0.5 / spacing;
  Derivatives d(own[WaveFields::depth]);
  TARN_UNROLL
  for (const int sign : {-1, 1}) {
    const Points other = own.beside(axis, sign);
    const Mask exists = other.exists();
    const auto change = [&](int field) TARN_INLINE_LAMBDA {
      return select(exists, other[field] - own[field], N(0));
    };
    const N rise = change(WaveFields::surface), step = rise - change(WaveFields::depth);
    d.surface = d.surface + sign * half * rise;
    d.bed = d.bed + sign * half * step;
    d.bed_curvature = d.bed_curvature + 1 / (spacing * spacing) * step;
    d.bed_velocity = d.bed_velocity + sign * half * change(WaveFields::bed_velocity);
    TARN_UNROLL
    for (int a = 0; a < 2; ++a) {
      const int field = WaveFields::velocity(a);
      d.velocity[a] =
          d.velocity[a] +
          sign * half *
              (a == axis ? select(other.is_wall(), -2 * own[field], change(field)) : change(field));
    }
    const N depth = own[WaveFields::depth] + change(WaveFields::depth);
    d.least_depth = min(d.least_depth, depth);
    d.greatest_depth = max(d.greatest_depth, depth);
    d.steepest_bed = max(d.steepest_bed, 2 * half * abs(step));
    d.breaking = max(d.breaking, select(exists, other[WaveFields::breaking], N(0)));
  }
  d.bed_curvature =
      select(own.beside(axis, -1).exists() & own.beside(axis, 1).exists(), d.bed_curvature, N(0));
  return d;
}

TARN_INLINE N twist_of_bed(const Points &own, const std::array<double, 2> &spacing) {
  N sum(0);
  Mask exists = own.exists();
  TARN_UNROLL
  for (const int j : {-1, 1})
    TARN_UNROLL
  for (const int i : {-1, 1}) {
    const Points corner = own.beside(0, i).beside(1, j);
    sum = sum + i * j * bed_of(corner);
    exists = exists & corner.exists();
  }
  return select(exists, 0.25 / (spacing[0] * spacing[1]) * sum, N(0));
}

/// Returns 1 where a wave breaks: its water runs at half the celerity, as under a crest of 0.8 to 1
/// depths (Tonelli and Petti 2009), or it is a bore with a Froude number over 1.3 and a front of 30
/// degrees (Kazolea et al. 2014). `around` has faded with the distance, and this fades with time.
TARN_INLINE N breaking_of(const DispersionRow &row, N inverse_depth, N speed_squared,
                          N slope_squared, N around) {
  const N froude_squared = 1 / row.gravity * speed_squared * inverse_depth;
  const Mask breaks =
      (froude_squared > N(0.25)) | ((froude_squared > N(0.09)) & (slope_squared > N(1.0 / 3)));
  return select(breaks, N(1), max(around - row.dt / 5 * sqrt(row.gravity * inverse_depth), N(0)));
}

void describe_for_target(const DispersionRow &row, const FieldRows &water,
                         const double *bed_acceleration, const std::array<const double *, 2> &force,
                         const FieldRows &cells, double *breaking) {
  [[maybe_unused]] const FlushSubnormals flush;
  for (int i = 0; i < row.count; i += N::lanes) {
    const int count = row.count - i;
    const Points own = {water, i, count}, out = {cells, i, count};
    const Mask wet = own[WaveFields::depth] > N(row.dry_depth);
    const N depth = select(wet, own[WaveFields::depth], N(row.dry_depth)), inverse = 1 / depth;
    const N u = own[WaveFields::velocity(0)], v = own[WaveFields::velocity(1)];
    const Derivatives x = derivatives_of(own, 0, row.spacing[0]);
    Derivatives y(depth);
    N lift = N::load(bed_acceleration + i, count);
    if (row.dim == 2) {
      y = derivatives_of(own, 1, row.spacing[1]);
      lift = lift + 2 * u * v * twist_of_bed(own, row.spacing);
    }
    lift = lift + u * (u * x.bed_curvature + 2 * x.bed_velocity) +
           v * (v * y.bed_curvature + 2 * y.bed_velocity);
    const N divergence = x.velocity[0] + y.velocity[1];
    const N strain =
        divergence * divergence - x.velocity[0] * y.velocity[1] + y.velocity[0] * x.velocity[1];

    const N evenness =
        min(x.least_depth, y.least_depth) / max(max(x.greatest_depth, y.greatest_depth), depth);
    const N offshore = select(
        wet, ramp(evenness, 0.25, 0.5) * ramp(max(x.steepest_bed, y.steepest_bed), 2, 1), N(0));
    const N around =
        max(own[WaveFields::breaking], max(x.breaking - 0.5 * row.spacing[0] * inverse,
                                           y.breaking - 0.5 * row.spacing[1] * inverse));
    const N breaks = select(wet,
                            breaking_of(row, inverse, u * u + v * v,
                                        x.surface * x.surface + y.surface * y.surface, around),
                            N(0));
    breaks.store(breaking + i, count);

    out.set(Cells::depth, own[WaveFields::depth]);
    out.set(Cells::surface, own[WaveFields::surface]);
    out.set(Cells::inverse_depth, inverse);
    out.set(Cells::offshore, offshore);
    out.set(Cells::share, offshore * ramp(breaks, 0.5, 0));
    out.set(Cells::load, select(wet, 1 / alpha * (2 * strain + 1.5 * lift * inverse), N(0)));
    // The other axis' acceleration is that of the last step, which keeps the stencil a cross.
    TARN_UNROLL
    for (int a = 0; a < 2; ++a) {
      const Derivatives &other = a == 0 ? y : x;
      const N climb = other.bed * (row.gravity * other.surface -
                                   alpha * inverse * N::load(force[1 - a] + i, count));
      out.set(Cells::lift(a), select(wet, lift - climb, N(0)));
    }
  }
}

/// The face between two cells. Its force is the depth times `slope_acceleration`, less `mobility`
/// times the sum of each cell's `gradient` times its pressure.
struct Face {
  TARN_INLINE Face(const DispersionRow &row, int axis, const Points &left) {
    const Points right = left.beside(axis, 1);
    const Mask is_open = left.exists() & right.exists();
    const auto where_open = [&](N value)
                                TARN_INLINE_LAMBDA { return select(is_open, value, N(0)); };
    const double per_metre = 1 / row.spacing[axis];
    const N rise = right[Cells::surface] - left[Cells::surface];
    const N slope = where_open(per_metre * (rise - (right[Cells::depth] - left[Cells::depth])));
    const N share = where_open(min(left[Cells::share], right[Cells::share]));
    const N lift = where_open(0.5 * (left[Cells::lift(axis)] + right[Cells::lift(axis)]));
    drive = where_open(row.gravity / alpha * per_metre * rise);
    gradient = {where_open(0.75 * slope * left[Cells::inverse_depth] - N(per_metre)),
                where_open(0.75 * slope * right[Cells::inverse_depth] + N(per_metre))};
    inverse_depth =
        select(is_open, 0.5 * (left[Cells::inverse_depth] + right[Cells::inverse_depth]), N(1));
    mobility = 1 / (1 + 0.25 * alpha * share * slope * slope);
    slope_acceleration = 0.25 * mobility * share * slope * (alpha * slope * drive - lift);
  }

  N drive, inverse_depth, mobility, slope_acceleration;
  std::array<N, 2> gradient;
};

void assemble_for_target(const DispersionRow &row, const FieldRows &cells,
                         const FieldRows &equations, const double *rate, double *pressure) {
  [[maybe_unused]] const FlushSubnormals flush;
  // This much less of the second differences makes the waves' speed of fourth order.
  const double least_spacing = std::min(row.spacing[0], row.spacing[row.dim - 1]);
  const double compactness =
      (row.dim == 1 ? 1 : 0.75) * least_spacing * least_spacing / (4 * alpha);
  for (int i = 0; i < row.count; i += N::lanes) {
    const int count = row.count - i;
    const Points own = {cells, i, count}, out = {equations, i, count};
    const N share = own[Cells::share], inverse = own[Cells::inverse_depth];
    const Mask disperses = share > N(0);
    const N scale = share / (1 + compactness * inverse * inverse);
    N diagonal = 3 / alpha * inverse * inverse * inverse, load = own[Cells::load];
    std::array<N, 4> weights = {N(0), N(0), N(0), N(0)};
    for (int side = 0; side < 2 * row.dim; ++side) {
      const int axis = side / 2, self = 1 - side % 2;
      const Face face(row, axis, own.beside(axis, -self));
      const N toward = row.face_lengths[side] * face.gradient[self];
      const N coupling = scale * toward * face.mobility * face.inverse_depth;
      diagonal = diagonal + coupling * face.gradient[self];
      weights[side] = -coupling * face.gradient[1 - self];
      // The pressure is level at an open face, and the surface bends as it does further in.
      if (const Mask is_open = own.beside(axis, 1 - 2 * self)[Cells::depth] < N(0); any(is_open)) {
        const Points next = own.beside(axis, 2 * self - 1), last = next.beside(axis, 2 * self - 1);
        const N bend = (last[Cells::surface] - next[Cells::surface]) -
                       (next[Cells::surface] - own[Cells::surface]);
        load = select(is_open & (next[Cells::share] > N(0)) & last.exists(),
                      load + row.gravity / alpha / (row.spacing[axis] * row.spacing[axis]) * bend,
                      load);
      }
      const Mask is_at_opening =
          (own.beside(axis, -1)[Cells::depth] < N(0)) | (own.beside(axis, 1)[Cells::depth] < N(0));
      load = load - select(is_at_opening, N(0), toward * (face.drive - face.slope_acceleration));
    }
    const N per_diagonal = 1 / diagonal;
    for (int side = 0; side < 2 * row.dim; ++side)
      out.set(PressureFields::weight(side), select(disperses, weights[side] * per_diagonal, N(0)));
    out.set(PressureFields::load, select(disperses, share * load * per_diagonal, N(0)));
    const N guess =
        select(disperses, N::load(pressure + i, count) + row.dt * N::load(rate + i, count), N(0));
    out.set(PressureFields::guess, guess);
    guess.store(pressure + i, count);
  }
}

/// The polynomials are those of the fourth kind, which need no lower bound of the spectrum (Lottes
/// 2023, doi:10.1002/nla.2518). The upper one is 2.
void relax_for_target(const DispersionRow &row, int iteration, const FieldRows &equations,
                      const FieldRows &before, double *pressure) {
  [[maybe_unused]] const FlushSubnormals flush;
  const double kept = (2.0 * iteration - 3) / (2 * iteration + 1),
               taken = (4.0 * iteration - 2) / (2 * iteration + 1);
  const int dim = row.dim;
  for (int i = 0, size = row.count; i < size; i += N::lanes) {
    const Points own = {equations, i, size - i}, old = {before, i, size - i};
    N residual = own[PressureFields::load] - old[0];
    for (int a = 0; a < dim; ++a)
      residual = residual + (own[PressureFields::weight(2 * a)] * old.beside(a, -1)[0] +
                             own[PressureFields::weight(2 * a + 1)] * old.beside(a, 1)[0]);
    const N change =
        iteration == 1 ? taken * residual : kept * own[PressureFields::change] + taken * residual;
    own.set(PressureFields::change, change);
    (old[0] + change).store(pressure + i, size - i);
  }
}

void force_for_target(const DispersionRow &row, const FieldRows &cells, const FieldRows &pressure,
                      const std::array<double *, 2> &force) {
  [[maybe_unused]] const FlushSubnormals flush;
  for (int axis = 0; axis < row.dim; ++axis)
    for (int i = 0; i < row.count; i += N::lanes) {
      const Points own = {cells, i, row.count - i}, values = {pressure, i, row.count - i};
      std::array<N, 4> at;
      TARN_UNROLL
      for (int n = 0; n < 4; ++n) {
        const Face face(row, axis, own.beside(axis, n - 2));
        at[n] = face.slope_acceleration / face.inverse_depth -
                face.mobility * (face.gradient[0] * values.beside(axis, n - 2)[0] +
                                 face.gradient[1] * values.beside(axis, n - 1)[0]);
      }
      const N far = select(own.beside(axis, -1).exists(), at[0], -at[2]) +
                    select(own.beside(axis, 1).exists(), at[3], -at[1]);
      const N offshore = own[Cells::offshore];
      select(offshore > N(0), 1.0 / 12 * offshore * (7 * (at[1] + at[2]) - far), N(0))
          .store(force[axis] + i, row.count - i);
    }
}

void slopes_for_target(int count, const FieldRows &values, int axis, double *slopes) {
  [[maybe_unused]] const FlushSubnormals flush;
  for (int i = 0; i < count; i += N::lanes) {
    const Points own = {values, i, count - i};
    const auto at = [&](int steps) TARN_INLINE_LAMBDA { return own.beside(axis, steps)[0]; };
    const auto or_else = [](N value, N other)
                             TARN_INLINE_LAMBDA { return select(value == value, value, other); };
    const N near = at(1) - at(-1),
            one_sided = or_else(at(1) - at(0), or_else(at(0) - at(-1), N(0)));
    or_else(1.0 / 12 * (8 * near - (at(2) - at(-2))), or_else(0.5 * near, one_sided))
        .store(slopes + i, count - i);
  }
}

} // namespace
} // namespace tarn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tarn {

HWY_EXPORT(describe_for_target);
HWY_EXPORT(assemble_for_target);
HWY_EXPORT(relax_for_target);
HWY_EXPORT(force_for_target);
HWY_EXPORT(slopes_for_target);

void describe_cells(const DispersionRow &row, const FieldRows &water,
                    const double *bed_acceleration, const std::array<const double *, 2> &force,
                    const FieldRows &cells, double *breaking) {
  HWY_DYNAMIC_DISPATCH(describe_for_target)(row, water, bed_acceleration, force, cells, breaking);
}

void assemble_pressure(const DispersionRow &row, const FieldRows &cells, const FieldRows &equations,
                       const double *rate, double *pressure) {
  HWY_DYNAMIC_DISPATCH(assemble_for_target)(row, cells, equations, rate, pressure);
}

void relax_pressure(const DispersionRow &row, int iteration, const FieldRows &equations,
                    const FieldRows &before, double *pressure) {
  HWY_DYNAMIC_DISPATCH(relax_for_target)(row, iteration, equations, before, pressure);
}

void find_force(const DispersionRow &row, const FieldRows &cells, const FieldRows &pressure,
                const std::array<double *, 2> &force) {
  HWY_DYNAMIC_DISPATCH(force_for_target)(row, cells, pressure, force);
}

void find_slopes(int count, const FieldRows &values, int axis, double *slopes) {
  HWY_DYNAMIC_DISPATCH(slopes_for_target)(count, values, axis, slopes);
}

} // namespace tarn
#endif
