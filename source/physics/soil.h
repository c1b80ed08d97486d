#pragma once

#include "grid/grid.h"
#include "input/field_reader.h"

namespace tarn {

/// The keys of Infiltration.
struct SoilFields {
  SoilFields() = default;
  explicit SoilFields(const FieldReader &reader);

  bool is_on() const { return !conductivity.is_zero(); }

  KeyedField conductivity, suction, deficit;
};

/// Infiltration on a rank's points: at a constant rate, or after Green and Ampt (1911).
class Soil {
public:
  /// Throws an InputError. It does not communicate.
  Soil(const SoilFields &fields, const Grid &grid);

  /// The mean rate over a step `dt` at which `count` points from `first` on could take water,
  /// if more arrives at the rate `supply`.
  void capacity(std::size_t first, int count, const double *depth, const double *supply, double dt,
                double *rate) const;

  /// The depth that each point has taken so far.
  std::vector<double> soaked;

private:
  std::vector<double> conductivity, suction, deficit; // the last two only for Green and Ampt
};

} // namespace tarn
