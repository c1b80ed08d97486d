#pragma once

#include "grid/lattice.h"

#include <memory>
#include <optional>
#include <vector>

namespace tarn {

class Frame;

/// A quantity that may vary in space and time.
class ScalarField {
public:
  virtual ~ScalarField() = default;

  /// Sampled fields give NaN where they have no data.
  virtual double value(const Position &position, double time) const = 0;

  /// Returns the value at t = 0 before any mean over a cell. It is infinite where a layer cuts the
  /// field.
  virtual double detail(const Position &position) const { return value(position, 0); }

  /// Returns how many samples along a cell's edge show its `detail`, once it is fitted. It is 0 if
  /// the cells hold all that there is.
  virtual int details_per_cell() const { return 0; }

  /// Returns whether it is made of samples, so that only differences from cell to cell mean
  /// anything.
  virtual bool is_sampled() const { return false; }

  /// Returns whether it has no data at this place because a "cut:" says so.
  virtual bool is_cut(const Position & /*position*/) const { return false; }

  virtual bool depends_on_time() const { return false; }
  virtual bool depends_on_position() const { return true; }

  /// Returns the times between which it is linear and beyond which it is steady, if it is such a
  /// field.
  virtual std::optional<std::vector<double>> knots() const {
    return depends_on_time() ? std::nullopt : std::optional(std::vector<double>());
  }

  /// Returns the mean of a field in time alone, over an interval in which it jumps or bends.
  virtual std::optional<double> mean_if_rough(double /*from*/, double /*to*/) const {
    return std::nullopt;
  }

  /// Returns where it may have data, once it is fitted.
  virtual std::optional<Bounds> bounds() const { return std::nullopt; }

  /// Returns places that show each of its rasters and polygons, however small, once it is fitted.
  virtual std::vector<Position> landmarks() const { return {}; }

  /// Returns the numbers in its formulas, among which are the edges of boxes and the centres of
  /// circles.
  virtual std::vector<double> written_numbers() const { return {}; }

  /// Returns a copy that another thread can evaluate at the same time, or null if it has none.
  /// The field must be fitted, and outlive the copy.
  virtual std::shared_ptr<ScalarField> copy_for_thread() const { return nullptr; }

  /// Frees what it keeps only to be quick.
  virtual void drop_cache() const {}

  /// Makes a raster's coordinates those of the case. Returns whether there was a raster.
  virtual bool lend_coordinates(Frame & /*frame*/) { return false; }

  /// Lets a raster have no data beyond its edge, where it would refuse the domain.
  virtual void allow_gaps() {}

  /// Returns the cells of a raster, in the case's metres.
  virtual std::optional<Lattice> own_lattice() const { return std::nullopt; }

  /// Prepares for use on `lattice` from time 0 to `end`, or throws an InputError.
  virtual void fit(const Lattice & /*lattice*/, double /*end*/) {}
};

} // namespace tarn
