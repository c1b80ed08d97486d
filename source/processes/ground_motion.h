#pragma once

#include "case/field_reader.h"
#include "fields/fault.h"
#include "grid/grid.h"

namespace tarn {

/// How far an earthquake has lifted each point, at any time. It is the same on any partition.
class GroundMotion {
public:
  virtual ~GroundMotion() = default;

  /// Prepares for a rank's points. `grid` must outlive that use. Collective.
  virtual void lay_on(const Grid &grid) = 0;

  /// A level of refinement must leave out the same far uplift as the base grid.
  double negligible = 0;

  /// Writes a value for each own point. Those that never move may be left as they are, at 0.
  virtual void sample(double time, std::vector<double> &uplift) const = 0;

  /// Returns the times, in order, at which steps must end. Nothing moves before the first or after
  /// the last.
  virtual std::vector<double> knots() const = 0;

  /// Says what it is, in a few words.
  virtual std::string describe() const = 0;
};

// These add what they have to assume to the frame's notes, and throw an InputError.

std::unique_ptr<GroundMotion> make_fault_motion(const QuakeFile &file, QuakeFile::Format format,
                                                const FieldReader &reader);

/// Takes a dtopo file or a raster.
std::unique_ptr<GroundMotion> make_sampled_motion(const QuakeFile &file, QuakeFile::Format format,
                                                  const FieldReader &reader);

} // namespace tarn
