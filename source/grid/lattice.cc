#include "grid/lattice.h"

#include <fmt/core.h>

namespace tarn {

double Lattice::distance(const Position &from, const Position &to) const {
  if (!is_sphere())
    return std::hypot(to[0] - from[0], to[1] - from[1]);
  const auto haversine = [](double degrees) {
    return std::pow(std::sin(0.5 * degrees * degree), 2);
  };
  const double sum = haversine(to[1] - from[1]) + std::cos(from[1] * degree) *
                                                      std::cos(to[1] * degree) *
                                                      haversine(to[0] - from[0]);
  return 2 * radius * std::asin(std::sqrt(std::min(sum, 1.0)));
}

std::string Lattice::describe(const Position &position) const {
  return fmt::format("x = {:.10g}", position[0]) +
         (dim == 2 ? fmt::format(", y = {:.10g}", position[1]) : "");
}

std::string Lattice::describe_extent() const {
  return fmt::format("x = {:.12g} to {:.12g}", lower[0], upper[0]) +
         (dim == 2 ? fmt::format(", y = {:.12g} to {:.12g}", lower[1], upper[1]) : "");
}

std::string Lattice::describe_cells() const {
  return std::to_string(cells[0]) + (dim == 2 ? " x " + std::to_string(cells[1]) : "");
}

Box Lattice::cells_under(const Bounds &bounds) const {
  Box under = box();
  for (int a = 0; a < dim; ++a) {
    const auto in_cells = [&](double x) {
      return std::clamp((x - lower[a]) / spacing(a), 0.0, 1.0 * cells[a]);
    };
    under.first[a] = static_cast<int>(std::floor(in_cells(bounds.lower[a]) + 1e-4));
    under.size[a] = static_cast<int>(std::ceil(in_cells(bounds.upper[a]) - 1e-4)) - under.first[a];
  }
  return under;
}

} // namespace tarn
