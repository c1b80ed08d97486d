#pragma once

#include "output/bands.h"

namespace tarn {

/// When a wave first reaches each point of a sea, for a case without Output/Arrival height.
class TravelTimes {
public:
  /// `start` is the surface from which a wave departs.
  TravelTimes(const StateView &state, FieldSet &fields, const std::vector<double> &start);

  /// Chooses the height, from the state at the start. Collective.
  void begin(double level_of_rest);
  void record(double time);
  void persist(Archive &archive) { archive.value("height of the travel times", own_height); }

  /// Returns the departure in m, up or down, that counts as the wave.
  double height() const { return own_height; }

  /// It is NaN where no wave has come.
  Column<double> column() const;

private:
  const StateView &state;
  const std::vector<double> &start;
  std::vector<double> &times;
  double own_height = 0.01;
};

} // namespace tarn
