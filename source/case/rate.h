#pragma once

#include "case/field_reader.h"

namespace tarn {

/// A field that brings water. In a step in which it jumps or bends, it is its mean over the step,
/// so that the volume is its integral whatever the steps are.
class Rate {
public:
  explicit Rate(KeyedField field) : field(std::move(field)) {}

  void begin_step(double from, double to) {
    mean.reset();
    if (field.depends_on_time() && !field.depends_on_position() && to > from)
      mean = blaming(field.key, [&] { return field.field->mean_if_rough(from, to); });
  }

  double operator()(const Position &position, double time) const {
    return mean ? *mean : field(position, time);
  }

private:
  KeyedField field;
  std::optional<double> mean;
};

} // namespace tarn
