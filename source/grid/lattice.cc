#include "grid/lattice.h"

#include <fmt/core.h>

namespace tarn {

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

} // namespace tarn
