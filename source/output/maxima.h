#pragma once

#include "operator/problem.h"
#include "output/bands.h"
#include "output/observer.h"

#include <tarn/parameters.h>

namespace tarn {

/// A quantity on the grid, as the result files name it.
struct Layer {
  const char *name, *title, *unit;
  Column<double> column;
};

/// Each point's records. The files that hold them are written by other observers.
class Maxima final : public GridObserver {
public:
  Maxima(const Problem &problem, const Grid &grid, FieldSet &fields);

  /// Returns the columns of maxima.csv, then the hazard, and for a sea its greatest height. They
  /// are NaN where it was never wet.
  std::vector<Layer> layers() const;

  /// Only a sea has one. It is known after the first state, or after loading.
  const std::optional<double> &level_of_rest() const { return rest; }

  void persist(const StateView &state, Archive &archive) override;

private:
  void on_step(const StateView &state, double time) override;

  void record_row(const StateView &state, int block, const Index &first, int count, double time);
  void note_departures(const WaterRow<double> &water, std::size_t first, int count, double time);

  const Problem &problem;
  const Grid &grid;
  double wet_depth;
  std::optional<double> arrival_height, rest;
  bool has_begun = false;
  std::vector<double> &depth, &surface, &speed_squared, &hazard_squared, &arrival_time;
  /// Each point that waits to depart by the arrival height has its first surface here, or NaN.
  double *waiting_surface = nullptr;
};

} // namespace tarn
