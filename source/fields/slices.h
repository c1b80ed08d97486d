#pragma once

// Fields of a NetCDF variable with slices.

#include "fields/field_kinds.h"
#include "gis/netcdf_variable.h"

namespace tarn {

/// What the key asks of a variable.
struct SliceUse {
  Measure measure;
  std::string start_date;
  std::optional<std::size_t> slice; // the only one, for a steady field
  bool is_at_boundary = false;      // It need cover only that, and gaps take the nearest value.
};

/// Makes a field that is linear between the slices, or for totals steady over each one's interval.
/// Its knots then come twice. It holds no more than the slices round the time that is asked for.
std::unique_ptr<ScalarField> make_slices(std::shared_ptr<const NetcdfVariable> variable,
                                         const FileSource &source,
                                         std::shared_ptr<const Frame> frame, const SliceUse &use);

/// Makes the surface, the depth or a discharge of a snapshot in solution.nc, as it lies on `bed`,
/// which is 0 if it is null. Returns null if the variable is none of these.
std::unique_ptr<ScalarField> make_earlier_water(const NetcdfVariable &variable, std::size_t slice,
                                                const FileSource &source,
                                                std::shared_ptr<const Frame> frame,
                                                const Measure &measure,
                                                std::shared_ptr<ScalarField> bed);

} // namespace tarn
