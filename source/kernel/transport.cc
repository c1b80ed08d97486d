#include "kernel/transport.h"

#include "kernel/prelude.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/transport.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tarn::HWY_NAMESPACE {
namespace {

#include "kernel/pack-inl.h"

#include "scheme/physics.h"

#include "scheme/hydrostatic_face.h"

using N = Pack<double>;

TARN_NOINLINE void outflows_at(const TransportRow &row, const double *concentration,
                               const std::array<const double *, 4> &neighbours,
                               const std::array<double *, 4> &leaving, double *surplus, int i) {
  const int count = row.count - i;
  const N c = N::load(concentration + i, count), depth = N::load(row.depth + i, count);
  std::array<N, 4> step, flow;
  N lowest(0), highest(0), staying = depth;
  TARN_UNROLL
  for (int side = 0; side < 4; ++side) {
    const N other = N::load(neighbours[side] + i, count);
    step[side] = select(other == other, other - c, N(0));
    lowest = min(lowest, step[side]);
    highest = max(highest, step[side]);
    flow[side] = N::load(row.outflow[side] + i, count);
    staying = staying - max(flow[side], N(0));
  }

  // The limited plane through the cell, on each face and half a step later.
  const std::array slope = {steepness<double>() * reduced_slope(-step[0], step[1]),
                            steepness<double>() * reduced_slope(-step[2], step[3])};
  const N drift =
      select(staying > N(0),
             ((flow[1] - flow[0]) * slope[0] + (flow[3] - flow[2]) * slope[1]) / (4 * depth), N(0));
  std::array<N, 4> offset;
  N left_behind(0);
  TARN_UNROLL
  for (int side = 0; side < 4; ++side) {
    offset[side] =
        min(max((side % 2 == 0 ? -0.5 : 0.5) * slope[side / 2] - drift, lowest), highest);
    left_behind = left_behind - max(flow[side], N(0)) * offset[side];
  }

  // What stays must keep within the neighbours' bounds too.
  const N allowed = max(staying, N(0)) * select(left_behind > N(0), highest, -lowest);
  const N share = select(abs(left_behind) > allowed, allowed / abs(left_behind),
                         select(staying > N(0), N(1), N(0)));
  TARN_UNROLL
  for (int side = 0; side < 4; ++side)
    (c + share * offset[side]).store(leaving[side] + i, count);
  (share * left_behind).store(surplus + i, count);
}

void outflows_for_target(const TransportRow &row, const double *concentration,
                         const std::array<const double *, 4> &neighbours,
                         const std::array<double *, 4> &leaving, double *surplus) {
  [[maybe_unused]] const FlushSubnormals flush;
  for (int i = 0; i < row.count; i += N::lanes)
    outflows_at(row, concentration, neighbours, leaving, surplus, i);
}

TARN_NOINLINE void mix_at(const TransportRow &row, const std::array<const double *, 4> &arriving,
                          const double *surplus, const double *gain,
                          const double *gain_concentration, const double *concentration,
                          double *result, int i) {
  const int count = row.count - i;
  const N c = N::load(concentration + i, count), depth = N::load(row.depth + i, count);
  N entering = N::load(gain + i, count), staying = depth;
  N excess = N::load(surplus + i, count) + entering * (N::load(gain_concentration + i, count) - c);
  TARN_UNROLL
  for (int side = 0; side < 4; ++side) {
    const N flow = N::load(row.outflow[side] + i, count),
            other = N::load(arriving[side] + i, count);
    const auto enters = (flow < N(0)) & (other == other);
    excess = excess + select(enters, flow * (c - other), N(0));
    entering = entering - min(flow, N(0));
    staying = staying - max(flow, N(0));
  }
  // Where more leaves than was there, it leaves as a mixture with what came.
  const N volume = entering + select(staying < N(0), depth, staying);
  select(volume > N(0), c + excess / volume, c).store(result + i, count);
}

void mix_for_target(const TransportRow &row, const std::array<const double *, 4> &arriving,
                    const double *surplus, const double *gain, const double *gain_concentration,
                    const double *concentration, double *result) {
  [[maybe_unused]] const FlushSubnormals flush;
  for (int i = 0; i < row.count; i += N::lanes)
    mix_at(row, arriving, surplus, gain, gain_concentration, concentration, result, i);
}

} // namespace
} // namespace tarn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tarn {

HWY_EXPORT(outflows_for_target);
HWY_EXPORT(mix_for_target);

void find_outflows(const TransportRow &row, const double *concentration,
                   const std::array<const double *, 4> &neighbours,
                   const std::array<double *, 4> &leaving, double *surplus) {
  HWY_DYNAMIC_DISPATCH(outflows_for_target)(row, concentration, neighbours, leaving, surplus);
}

void mix_inflows(const TransportRow &row, const std::array<const double *, 4> &arriving,
                 const double *surplus, const double *gain, const double *gain_concentration,
                 const double *concentration, double *result) {
  HWY_DYNAMIC_DISPATCH(mix_for_target)
  (row, arriving, surplus, gain, gain_concentration, concentration, result);
}

} // namespace tarn
#endif
