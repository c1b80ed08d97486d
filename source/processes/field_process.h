#pragma once

#include "processes/catalogue.h"

namespace tarn {

/// A process whose rates come from one field, which it keeps at hand on every block.
class FieldProcess : public GridProcess {
public:
  explicit FieldProcess(KeyedField field, double missing = 0,
                        PaddedField::Beyond beyond = PaddedField::Beyond::nearest)
      : field(std::move(field)), missing(missing), beyond(beyond) {}

  void declare(Fields &fields) final {
    const PaddedLayout &layout = (grid = &ProcessGrid::of(fields))->layout;
    grid->grid.communicator().together(
        [&] { values.emplace(field, layout, missing, beyond).update(0); });
  }

  void begin_stage(double time) override { values->update(time); }

  Reach reach(std::size_t /*block*/) const override {
    return {!values->is_zero(), false, false, false,
            field.depends_on_time() ? grid->grid.lattice().box() : Box()};
  }

  std::vector<double> knots() const final {
    return field.depends_on_position() ? field.field->knots().value_or(std::vector<double>())
                                       : std::vector<double>();
  }

protected:
  const double *values_on(const Row &row) const { return values->row(GridRow::of(row).offset); }

  KeyedField field;
  std::optional<PaddedField> values;
  const ProcessGrid *grid = nullptr;

private:
  double missing;
  PaddedField::Beyond beyond;
};

} // namespace tarn
