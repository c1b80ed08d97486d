#pragma once

#include "case/field_reader.h"

namespace tarn {

struct Observation {
  std::string column; // of gauges.csv or sections.csv, as in g5.surface
  Samples samples;
};

/// What Output/Observations names. Throws an InputError.
std::vector<Observation> read_observations(const FieldReader &reader);

} // namespace tarn
