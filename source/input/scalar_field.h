#pragma once

#include "grid/lattice.h"

#include <optional>

namespace tarn {

/// A quantity that may vary in space and time.
class ScalarField {
public:
  virtual ~ScalarField() = default;

  /// Sampled fields give NaN where they have no data.
  virtual double value(const Position &position, double time) const = 0;

  /// Whether it is made of samples, so that only differences from cell to cell mean anything.
  virtual bool is_sampled() const { return false; }

  virtual bool depends_on_time() const { return false; }
  virtual bool depends_on_position() const { return true; }

  /// The cells of a raster.
  virtual std::optional<Lattice> own_lattice() const { return std::nullopt; }

  /// Prepares for use on `lattice` from time 0 to `end`, or throws an InputError.
  virtual void fit(const Lattice & /*lattice*/, double /*end*/) {}
};

} // namespace tarn
