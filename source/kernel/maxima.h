#pragma once

namespace tarn {

/// A row of points' records. Each starts as NaN, which means never wet.
struct MaximaRow {
  double *depth, *speed_squared, *arrival_time;
};

/// Raises the records where `depth` is above `wet_depth`.
void raise_maxima(const double *depth, const double *discharge_x, const double *discharge_y,
                  int count, double wet_depth, double time, const MaximaRow &records);

} // namespace tarn
