#pragma once

#include "grid/field_set.h"
#include "operator/state_view.h"
#include "output/record_sheet.h"

#include <tarn/parameters.h>

namespace tarn {

/// The records of one level's points, which its FieldSet holds. This is only a handle. A point that
/// a finer level covers records nothing.
class LevelMaxima {
public:
  /// Makes the arrays.
  static void declare(const Parameters &parameters, bool has_levels, FieldSet &fields);

  LevelMaxima(const Parameters &parameters, bool has_levels, const StateView &state,
              const FieldSet &fields);

  /// Raises the records. For the first state it looks at all points, and else at those that moved.
  void record(double time, bool is_first);
  /// Begins those of the points that have become the finest, in a run that began at `start`.
  void begin_new_points(double time, double start);

  /// These take the number of an own point, and a point of an own block.
  double value(double CellRecord::*member, std::size_t point) const;
  CellRecord record_of(int block, const Index &point) const;

private:
  void record_row(int block, const Index &first, int count, double time, bool is_first);
  void note_departures(const WaterRow<double> &water, std::size_t first, int count, double time,
                       bool is_first);

  const StateView &state;
  double wet_depth;
  std::optional<double> arrival_height;
  MaximaRow all;
  /// Each point that waits to depart by the arrival height has its first surface here, or NaN.
  double *waiting_surface = nullptr;
  double *began_wet = nullptr;
};

} // namespace tarn
