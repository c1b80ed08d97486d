#include "gis/raster_formats.h"

#include "gis/netcdf_input.h"
#include "text/table_cells.h"
#include "text/text.h"

#include <fmt/format.h>
#include <netcdf.h>
#include <tarn/exceptions.h>

#include <cmath>
#include <limits>
#include <memory>

namespace tarn {
namespace {

class CoordinateVariable {
public:
  CoordinateVariable(int file, int dimension) : file(file) {
    std::array<char, NC_MAX_NAME + 1> letters{};
    std::size_t length = 0;
    int rank = 0, own_dimension = -1;
    if (nc_inq_dim(file, dimension, letters.data(), &length) != NC_NOERR ||
        nc_inq_varid(file, letters.data(), &id) != NC_NOERR ||
        nc_inq_var(file, id, nullptr, &type, &rank, nullptr, nullptr) != NC_NOERR || rank != 1 ||
        nc_inq_vardimid(file, id, &own_dimension) != NC_NOERR || own_dimension != dimension)
      return;
    name = letters.data();
    values.resize(length);
    if (nc_get_var_double(file, id, values.data()) != NC_NOERR)
      values.clear();
    const double scale = number("scale_factor").value_or(1),
                 offset = number("add_offset").value_or(0);
    for (double &value : values)
      value = value * scale + offset;
  }

  std::string text(const char *attribute) const {
    return normalise(netcdf_text(file, id, attribute));
  }

  /// Returns 0 for x and 1 for y, if anything says so.
  std::optional<int> axis() const {
    for (const std::string &clue : {text("axis"), text("standard_name"), text("units"), name})
      for (int a = 0; a < 2; ++a)
        if (coordinate_columns(words_of(clue))[a])
          return a;
    return std::nullopt;
  }

  double step() const {
    return (values.back() - values.front()) / static_cast<double>(values.size() - 1);
  }

  bool is_even() const {
    const double rounding = type == NC_FLOAT ? std::numeric_limits<float>::epsilon() : 0;
    for (std::size_t n = 0; n < values.size(); ++n)
      if (!(std::abs(values[n] - values[0] - static_cast<double>(n) * step()) <=
            0.1 * std::abs(step()) + rounding * std::abs(values[n])))
        return false;
    return true;
  }

  std::string name;
  std::vector<double> values;

private:
  std::optional<double> number(const char *attribute) const {
    std::size_t length = 0;
    double value = 0;
    const bool is_there = nc_inq_attlen(file, id, attribute, &length) == NC_NOERR && length == 1 &&
                          nc_get_att_double(file, id, attribute, &value) == NC_NOERR;
    return is_there ? std::optional(value) : std::nullopt;
  }

  int file, id = 0;
  nc_type type = NC_NAT;
};

} // namespace

std::optional<NetcdfAxes> NetcdfAxes::of(const std::filesystem::path &path,
                                         const std::string &variable) {
  int file = 0, id = 0, rank = 0;
  if (nc_open(std::filesystem::canonical(path).c_str(), NC_NOWRITE, &file) != NC_NOERR)
    return std::nullopt;
  const std::unique_ptr<int, void (*)(int *)> closer(&file, [](int *open) { nc_close(*open); });
  std::array<int, NC_MAX_VAR_DIMS> dimensions{};
  if (nc_inq_varid(file, variable.c_str(), &id) != NC_NOERR ||
      nc_inq_var(file, id, nullptr, nullptr, &rank, dimensions.data(), nullptr) != NC_NOERR ||
      rank < 2)
    return std::nullopt;
  std::array both = {CoordinateVariable(file, dimensions[rank - 1]),
                     CoordinateVariable(file, dimensions[rank - 2])};
  if (both[0].values.size() < 2 || both[1].values.size() < 2 || !both[0].axis() ||
      !both[1].axis() || both[0].axis() == both[1].axis())
    return std::nullopt;

  NetcdfAxes axes;
  axes.is_transposed = both[0].axis() == 1;
  if (axes.is_transposed)
    std::swap(both[0], both[1]);
  axes.unit = both[0].text("units");
  // Longitudes may jump at the date line.
  std::vector<double> &x = both[0].values;
  for (std::size_t n = 1; axes.unit.rfind("degree", 0) == 0 && n < x.size(); ++n)
    x[n] -= 360 * std::round((x[n] - x[n - 1]) / 360);
  for (int a = 0; a < 2; ++a) {
    if (!both[a].is_even())
      throw InputError(fmt::format("the values of {} in {} are not evenly spaced. Resample the "
                                   "raster with gdalwarp -geoloc.",
                                   in_quotes(both[a].name), path.string()));
    axes.cells[a] = static_cast<int>(both[a].values.size());
    axes.step[a] = both[a].step();
    axes.origin[a] = both[a].values[0] - axes.step[a] / 2;
  }
  return axes;
}

} // namespace tarn
