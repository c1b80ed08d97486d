#pragma once

namespace tarn {

/**
 * Adds water or momentum. It is called in every Runge-Kutta stage, for a row at a time,
 * and from several threads at once. The rows reach one point beyond those that a rank owns, so the
 * rates must depend on the arguments alone.
 */
class Source {
public:
  /** Neighbouring points along x. Each pointer is to `count` values. */
  struct Points {
    int count;
    double y;
    const double *x, *bed, *depth, *discharge_x, *discharge_y;
  };

  /**
   * The rates of change of the depth, in m/s, and of the discharges, in m^2/s^2.
   *
   * Water arrives at rest and leaves with its momentum. A sink takes no more than is there.
   */
  struct Rates {
    double *depth, *discharge_x, *discharge_y;
  };

  virtual ~Source() = default;

  /** Adds to @p rates, which other sources share. */
  virtual void add(const Points &points, double time, const Rates &rates) const = 0;
};

} // namespace tarn
