#pragma once

#include "case/field_reader.h"
#include "grid/grid.h"
#include "kernel/layout.h"

#include <cmath>

namespace tarn {

/// Numbers a rank's blocks with three more points all round, row by row.
class PaddedLayout {
public:
  static constexpr int margin = 3;

  PaddedLayout(const Grid &grid, const std::array<bool, 2> &periodic);

  std::size_t size() const { return starts.back(); }
  int pitch(std::size_t block) const { return grid.own_blocks()[block].box.size[0] + 2 * margin; }
  std::size_t offset(std::size_t block, int i, int j) const {
    return starts[block] + static_cast<std::size_t>(j + margin_y) * pitch(block) + (i + margin);
  }

  /// Returns the point of the lattice that stands for `point`: round a periodic side, or else the
  /// nearest.
  Index inside(Index point) const;

  /// Calls `visit` with the offset and the index in the lattice of each point of a block.
  template <typename Visit>
  void for_each_point(std::size_t block, const Visit &visit) const {
    const Block &own = grid.own_blocks()[block];
    std::size_t at = starts[block];
    for (int j = -margin_y; j < own.box.size[1] + margin_y; ++j)
      for (int i = -margin; i < own.box.size[0] + margin; ++i)
        visit(at++, own.to_global(i, j));
  }

  const Grid &grid;
  const std::array<bool, 2> periodic;

private:
  int margin_y;
  std::vector<std::size_t> starts = {0};
};

/// A field's values on a PaddedLayout. Only what has changed is evaluated again.
class PaddedField {
public:
  enum class Beyond {
    nearest,   // the values of PaddedLayout::inside
    continued, // by a parabola, for differences
    by_formula // the same, unless it is an expression that has a value there
  };

  /// `layout` must outlive it. Where a file has no data, the value is `missing`.
  PaddedField(KeyedField given, const PaddedLayout &layout, double missing = 0,
              Beyond beyond = Beyond::nearest);

  /// A value that is not finite is an InputError.
  void update(double time);

  /// Returns whether the values are those at `time` too.
  bool holds_at(double time) const { return last_time == effective(time); }

  /// Sets the value of a uniform field.
  void set(double value) { std::fill(values.begin(), values.end(), value); }

  /// Returns a row of a block and its margins, from the point at `offset` on.
  const double *row(std::size_t offset) const {
    return &values[is_uniform() ? PaddedLayout::margin : offset];
  }

  bool is_uniform() const { return !field.depends_on_position(); }
  bool is_zero() const { return is_uniform() && values[0] == 0; }

private:
  struct Frame {
    double time = NAN;
    std::vector<double> values;
  };

  double effective(double time) const;
  void sample(double time, std::vector<double> &into);
  double value_at(const KeyedField &own, const Index &point, double time) const;

  KeyedField field;
  std::vector<KeyedField> copies; // for threads
  const PaddedLayout &layout;
  double missing;
  Beyond beyond;
  std::vector<double> knots, values;
  std::array<Frame, 2> frames;
  std::optional<double> last_time;
};

} // namespace tarn
