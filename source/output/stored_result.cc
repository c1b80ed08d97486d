#include "output/error_norms.h"

#include "case/geometry.h"
#include "text/text.h"

#include <nlohmann/json.hpp>

#include <fstream>

namespace tarn {
namespace {

/// Lagrange interpolation along one axis.
struct Stencil {
  Stencil(const Lattice &lattice, int axis, double coordinate) {
    const int size = std::min(8, lattice.cells[axis]);
    const double at = (coordinate - lattice.lower[axis]) / lattice.spacing(axis) - 0.5;
    first =
        std::clamp(static_cast<int>(std::floor(at)) + 1 - size / 2, 0, lattice.cells[axis] - size);
    weights.assign(size, 1);
    for (int m = 0; m < size; ++m)
      for (int other = 0; other < size; ++other)
        if (other != m)
          weights[m] *= (at - first - other) / (m - other);
  }

  int first;
  std::vector<double> weights;
};

Lattice lattice_of(const std::filesystem::path &folder) {
  const auto summary = nlohmann::json::parse(std::ifstream(folder / "summary.json"));
  Lattice lattice = make_lattice(
      {summary.at("lower_corner"), summary.at("upper_corner"), summary.at("shape")}, {});
  lattice.radius = summary.value("radius", 0.0);
  return lattice;
}

} // namespace

StoredResult::StoredResult(const std::filesystem::path &folder)
    : lattice(lattice_of(folder)), values(lattice.box().points(), {NAN, NAN, NAN}) {
  const std::size_t dim = lattice.dim;
  std::ifstream file(folder / "final.csv");
  std::string line;
  std::getline(file, line);
  const bool has_levels = split(line, ',').back() == "level";
  std::vector<double> shares(has_levels ? values.size() : 0);
  while (std::getline(file, line)) {
    // The position, bed, surface, depth and discharges.
    const std::vector<std::string> cells = split(line, ',');
    Index point = {0, 0};
    Flow flow = {parse_number(cells.at(dim + 1)), 0, 0};
    for (int a = 0; a < lattice.dim; ++a) {
      point[a] =
          static_cast<int>((parse_number(cells.at(a)) - lattice.lower[a]) / lattice.spacing(a));
      flow[1 + a] = parse_number(cells.at(dim + 3 + a));
    }
    const std::size_t p = point[1] * lattice.cells[0] + point[0];
    if (has_levels) {
      // A cell of the base grid gets the mean of its finest ones.
      const double share = std::ldexp(1.0, -lattice.dim * std::stoi(cells.back()));
      const double before = std::exchange(shares.at(p), shares.at(p) + share);
      for (int c = 0; before > 0 && c < 3; ++c)
        flow[c] = (before * values[p][c] + share * flow[c]) / shares[p];
    }
    values.at(p) = flow;
  }
}

std::vector<ErrorNorms> StoredResult::errors_against(const StoredResult &finer) const {
  std::vector<Stencil> columns;
  columns.reserve(lattice.cells[0]);
  for (int i = 0; i < lattice.cells[0]; ++i)
    columns.emplace_back(finer.lattice, 0, lattice.centre(0, i));

  std::vector<ErrorNorms> norms;
  for (int c = 0; c <= lattice.dim; ++c) {
    ErrorSums sums;
    for (int j = 0; j < lattice.cells[1]; ++j) {
      const Stencil row(finer.lattice, 1, lattice.centre(1, j));
      for (int i = 0; i < lattice.cells[0]; ++i) {
        const double own = values[j * lattice.cells[0] + i][c];
        double error = 0;
        for (std::size_t n = 0; n < row.weights.size(); ++n)
          for (std::size_t m = 0; m < columns[i].weights.size(); ++m)
            error +=
                row.weights[n] * columns[i].weights[m] *
                (own -
                 finer.values[(row.first + n) * finer.lattice.cells[0] + columns[i].first + m][c]);
        if (!std::isnan(error))
          sums.add(error, lattice.shrink(j));
      }
    }
    if (sums.count > 0)
      norms.push_back(sums.norms(flow_names[c]));
  }
  return norms;
}

} // namespace tarn
