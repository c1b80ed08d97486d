#pragma once

namespace tarn {

/// A row of points' records. Each starts as NaN, which means never wet.
struct MaximaRow {
  double *surface, *depth, *speed_squared, *hazard_squared, *arrival_time;
};

/// The surface is level + rise, and the depth level_depth + rise.
struct WaterRow {
  const double *rise, *level, *level_depth, *discharge_x, *discharge_y;
};

/// Raises the records where the depth is above `wet_depth`.
void raise_maxima(const WaterRow &water, int count, double wet_depth, double time,
                  const MaximaRow &records);

} // namespace tarn
