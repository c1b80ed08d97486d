#pragma once

namespace tarn {

/// A row of points' records. Each starts as NaN, which means never wet.
struct MaximaRow {
  double *surface, *depth, *speed_squared, *hazard_squared, *arrival_time;
};

/// The surface is level + rise, and the depth level_depth + rise.
template <typename Number>
struct WaterRow {
  const Number *rise, *level, *level_depth, *discharge_x, *discharge_y;
  /// Only floats have these. The remainder adds to the surface, which is never below the bed.
  const Number *level_remainder = nullptr;
  const double *bed = nullptr;
};

/// Raises the records where the depth is above `wet_depth`.
void raise_maxima(const WaterRow<double> &water, int count, double wet_depth, double time,
                  const MaximaRow &records);
void raise_maxima(const WaterRow<float> &water, int count, double wet_depth, double time,
                  const MaximaRow &records);

} // namespace tarn
