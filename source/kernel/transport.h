#pragma once
// A passive tracer's step, from the depth of water that crossed each face in that step. Every new
// concentration is a weighted mean of old ones, so it stays within their bounds.

#include <array>

namespace tarn {

/// A row of points. Arrays of four are for the west, east, south and north.
struct TransportRow {
  int count;
  const double *depth;                   // before the step
  std::array<const double *, 4> outflow; // as a depth; negative for an inflow
};

/// Finds the concentration of the water that leaves through each side, and the tracer that stays
/// behind beyond that of the cell's own concentration. A neighbour without water has NaN.
void find_outflows(const TransportRow &row, const double *concentration,
                   const std::array<const double *, 4> &neighbours,
                   const std::array<double *, 4> &leaving, double *surplus);

/// Mixes what stays with what arrives through each side and with the depth `gain` from sources.
void mix_inflows(const TransportRow &row, const std::array<const double *, 4> &arriving,
                 const double *surplus, const double *gain, const double *gain_concentration,
                 const double *concentration, double *result);

} // namespace tarn
