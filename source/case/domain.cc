#include "case/geometry.h"

#include "text/text.h"

#include <tarn/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace tarn {
namespace {

constexpr const char *lower_key = "Domain/Lower corner", *upper_key = "Domain/Upper corner",
                     *cells_key = "Domain/Cells";

int dimension_of(const Parameters::Domain &domain) {
  std::size_t dim = 0;
  const char *first = nullptr;
  for (const auto &[key, entries] : {std::pair(lower_key, domain.lower_corner.size()),
                                     std::pair(upper_key, domain.upper_corner.size()),
                                     std::pair(cells_key, domain.cells.size())}) {
    if (entries > 2)
      throw InputError(key,
                       fmt::format("{} entries are too many. Give x, y, or x alone for 1D, and "
                                   "write decimals with a point.",
                                   entries));
    if (entries > 0 && dim > 0 && entries != dim)
      throw InputError(key, fmt::format("this is {}D, but {} is {}D. Give both the same number of "
                                        "entries.",
                                        entries, first, dim));
    if (entries > 0) {
      dim = entries;
      first = key;
    }
  }
  return dim == 1 ? 1 : 2;
}

} // namespace

Parameters::Domain in_metres(Parameters::Domain domain, const Frame &frame) {
  if (const std::optional<Bounds> &window = frame.window()) {
    const int dim = dimension_of(domain);
    domain.lower_corner.assign(window->lower.begin(), window->lower.begin() + dim);
    domain.upper_corner.assign(window->upper.begin(), window->upper.begin() + dim);
    return domain;
  }
  for (std::vector<double> *corner : {&domain.lower_corner, &domain.upper_corner})
    if (!corner->empty() && corner->size() <= 2 && !frame.is_identity()) {
      const Position place = frame.from_map({corner->front(), corner->back()});
      std::copy_n(place.begin(), corner->size(), corner->begin());
    }
  return domain;
}

Lattice with_geometry(Lattice lattice, const Parameters::Domain &domain) {
  if (domain.geometry == Geometry::plane)
    return lattice;
  if (lattice.dim == 1)
    throw InputError("Domain/Geometry", "the case is 1D, and a sphere has two dimensions. Give the "
                                        "keys of Domain two entries each.");
  if (domain.radius > 6000 && domain.radius < 7000)
    throw InputError("Domain/Radius",
                     fmt::format("{} is the Earth's radius in km. Give it in m.", domain.radius));
  lattice.radius = domain.radius;
  const auto key = [&](int side) {
    return side == 0 && !domain.lower_corner.empty()   ? lower_key
           : side == 1 && !domain.upper_corner.empty() ? upper_key
                                                       : "Domain/Geometry";
  };
  const auto [lower, upper] = std::pair(lattice.lower, lattice.upper);
  if (std::max(-lower[1], upper[1]) > 90 + lattice.spacing(1) || lower[0] < -720 || upper[0] > 720)
    throw InputError(key(lower[1] < -90 || lower[0] < -720 ? 0 : 1),
                     "the domain runs over " + lattice.describe_extent() +
                         ", which is no part of a sphere. Give the longitude and then the latitude "
                         "in degrees. A bed raster in metres needs \", crs=EPSG:NUMBER\".");

  // A raster round the globe may repeat its first column at its end.
  const double excess = upper[0] - lower[0] - 360, pixel = lattice.spacing(0);
  if (excess > 0.01 * pixel && (excess > 1.01 * pixel || !domain.upper_corner.empty()))
    throw InputError(
        key(1), fmt::format("the domain spans {:.10g} degrees of longitude. Make it 360 or less.",
                            360 + excess));
  if (excess > 0.01 * pixel && domain.cells.empty())
    --lattice.cells[0];
  if (lattice.circles_the_globe())
    lattice.upper[0] = lower[0] + 360;

  constexpr double highest_latitude = 85;
  const double limit = std::min(highest_latitude, 90 - 2 * lattice.spacing(1));
  if (const double latitude = std::max(-lower[1], upper[1]); latitude > limit * (1 + 1e-9))
    throw InputError(
        key(latitude == upper[1] ? 1 : 0),
        fmt::format("the domain reaches latitude {:.10g}, which is too near the pole: the cells "
                    "narrow to nothing there, and the step with them. Keep Domain/Lower corner and "
                    "Upper corner within {:.10g} degrees of the equator.",
                    latitude == upper[1] ? latitude : -latitude, limit));
  return lattice;
}

Lattice match_lattice(const Parameters::Domain &domain, const std::optional<Lattice> &raster,
                      Lattice mesh) {
  const auto refuse = [&](const char *key) {
    throw InputError(
        key,
        fmt::format("this disagrees with the mesh, which has {} points over {}. Remove the key.",
                    mesh.describe_cells(), mesh.describe_extent()));
  };
  if (!domain.cells.empty() &&
      domain.cells != std::vector(mesh.cells.begin(), mesh.cells.begin() + mesh.dim))
    refuse(cells_key);
  // A mesh's corners carry round-off, which would change every bit of the result.
  const auto adopt = [&](Position Lattice::*corner, const std::vector<double> &given,
                         const char *key) {
    if (!given.empty() && static_cast<int>(given.size()) != mesh.dim)
      refuse(key);
    for (int a = 0; a < mesh.dim; ++a) {
      double &value = (mesh.*corner)[a];
      const auto is_near = [&](double other) {
        return std::abs(other - value) < 1e-6 * mesh.spacing(a);
      };
      const double rounded = round_to_digits(value, 14);
      if (!given.empty() && !is_near(given[a]))
        refuse(key);
      if (!given.empty())
        value = given[a];
      else if (raster && is_near(((*raster).*corner)[a]))
        value = ((*raster).*corner)[a];
      else if (std::abs(rounded - value) <= 1e-15 * std::abs(value))
        value = rounded;
    }
  };
  adopt(&Lattice::lower, domain.lower_corner, lower_key);
  adopt(&Lattice::upper, domain.upper_corner, upper_key);
  return mesh;
}

Lattice make_lattice(const Parameters::Domain &domain, const std::optional<Lattice> &raster) {
  if (!raster && (domain.upper_corner.empty() || domain.cells.empty()))
    throw InputError(domain.upper_corner.empty() ? upper_key : cells_key,
                     "the key is missing. Set it, or make Physics/Bed a raster.");
  const Lattice fallback = raster.value_or(Lattice{2, {0, 0}});
  Lattice lattice;
  lattice.dim = dimension_of(domain);
  for (int a = 0; a < lattice.dim; ++a) {
    lattice.lower[a] = domain.lower_corner.empty() ? fallback.lower[a] : domain.lower_corner[a];
    lattice.upper[a] = domain.upper_corner.empty() ? fallback.upper[a] : domain.upper_corner[a];
    const double length = lattice.upper[a] - lattice.lower[a];
    if (!(length > 0) || !std::isfinite(length))
      throw InputError(domain.upper_corner.empty() ? lower_key : upper_key,
                       fmt::format("the domain runs from {} to {} along {}. Put the upper corner "
                                   "above the lower one.",
                                   lattice.lower[a], lattice.upper[a], "xy"[a]));
    lattice.cells[a] =
        domain.cells.empty()
            ? static_cast<int>(std::clamp(std::round(length / fallback.spacing(a)), 1.0, 1e9))
            : domain.cells[a];
  }
  return lattice;
}

} // namespace tarn
