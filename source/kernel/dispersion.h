// The dispersive part of the Green-Naghdi equations, a row at a time. doc/method.md has the
// formulas.
#pragma once

#include <array>
#include <cstddef>

namespace tarn {

/// A row in an array that is stored row by row and, within a row, field by field.
struct FieldRows {
  double *operator[](int field) const { return first + static_cast<std::ptrdiff_t>(field) * pitch; }
  /// Returns the way to the next point along an axis.
  std::ptrdiff_t step(int axis) const {
    return axis == 0 ? 1 : static_cast<std::ptrdiff_t>(n_fields) * pitch;
  }

  double *first;
  int pitch, n_fields;
};

/// The water. In place of a depth, a wall has NaN, and what lies beyond an open face has `open`.
struct WaveFields {
  static constexpr int depth = 0, surface = 1, breaking = 2, bed_velocity = 3, count = 6;
  static constexpr int velocity(int axis) { return 4 + axis; }
  static constexpr double open = -1;
};

/// What the faces need of the cells. The first two are those of WaveFields.
struct DispersionFields {
  static constexpr int depth = 0, surface = 1, inverse_depth = 2,
                       offshore = 3, // from 0 at a shore or a step in the bed to 1
      share = 4,                     // that, and 0 where the wave breaks
      load = 5,                      // the right-hand side from the cell's own water
      count = 8;
  /// The bed's part in the water's upward acceleration, but for that of the motion along `axis`.
  static constexpr int lift(int axis) { return 6 + axis; }
};

/// The equation of a cell: its pressure is `load` plus the weighted sum of its neighbours'.
struct PressureFields {
  static constexpr int load = 0, guess = 1, change = 2, count = 7;
  static constexpr int weight(int side) { return 3 + side; }
};

struct DispersionRow {
  /// Improves the speed of short waves (Bonneton et al. 2011, doi:10.1016/j.jcp.2010.11.015).
  static constexpr double alpha = 1.159;

  int dim, count;
  double gravity, dry_depth, dt;
  std::array<double, 2> spacing;      // in m
  std::array<double, 4> face_lengths; // over those of a plane cell of that size
};

// Rows whose neighbours are read must have a margin of two points all round.

/// Fills `cells`, and sets the new `breaking`. `force` is the last one.
void describe_cells(const DispersionRow &row, const FieldRows &water,
                    const double *bed_acceleration, const std::array<const double *, 2> &force,
                    const FieldRows &cells, double *breaking);

/// Fills `equations`, and advances `pressure` to its guess by its `rate`.
void assemble_pressure(const DispersionRow &row, const FieldRows &cells, const FieldRows &equations,
                       const double *rate, double *pressure);

/// Does the Chebyshev iteration with that number, from 1 on.
void relax_pressure(const DispersionRow &row, int iteration, const FieldRows &equations,
                    const FieldRows &before, double *pressure);

/// Gives the rates of the discharges.
void find_force(const DispersionRow &row, const FieldRows &cells, const FieldRows &pressure,
                const std::array<double *, 2> &force);

/// Gives the change over one cell along an axis, of values that are NaN where there are none.
void find_slopes(int count, const FieldRows &values, int axis, double *slopes);

} // namespace tarn
