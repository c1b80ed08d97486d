#include "operator/survey.h"

#include <limits>

namespace tarn {

constexpr double infinity = std::numeric_limits<double>::infinity();

namespace {

/// Returns the integral of one quantity, or of the product of two.
double integral(const StateView &view, const std::vector<Quantity> &factors, double unit = 1) {
  const Lattice &lattice = view.grid().lattice();
  std::vector<double> weights(lattice.cells[1]);
  for (int j = 0; j < lattice.cells[1]; ++j)
    weights[j] = unit * lattice.shrink(j);
  ExactSum sum;
  const auto add = [&](const Index &point, const std::vector<double> &values) {
    sum += weights[point[1]] * (factors.size() == 1 ? values[0] : values[0] * values[1]);
  };
  for_each_point(view, factors, add, view.covered());
  return sum.over_ranks(view.grid().communicator()).value() / unit * lattice.full_area() +
         (view.finer() == nullptr ? 0 : integral(*view.finer(), factors, unit));
}

} // namespace

double total_volume(const StateView &view) {
  return integral(view, {Quantity::depth});
}

double total_tracer(const StateView &view) {
  // Its unit is the user's, and may lie far outside the range of the sum.
  const Range range = range_of(view, Quantity::tracer);
  const double greatest = std::max({-range.least, range.greatest, 1e-300});
  return integral(view, {Quantity::depth, Quantity::tracer},
                  std::ldexp(1.0, -std::ilogb(greatest)));
}

Range range_of(const StateView &view, Quantity quantity) {
  Range range = {infinity, -infinity};
  for_each_finest_point(
      view, {quantity}, [&](const Lattice &, const Index &, const std::vector<double> &values) {
        range = {std::min(range.least, values[0]), std::max(range.greatest, values[0])};
      });
  const Communicator &communicator = view.grid().communicator();
  return {communicator.min(range.least), communicator.max(range.greatest)};
}

Census count_cells(const StateView &view, double dry_depth) {
  std::vector<double> counts = {0, 0};
  for_each_point(view, {Quantity::depth}, [&](const Index &, const std::vector<double> &values) {
    counts[0] += 1;
    counts[1] += values[0] > dry_depth ? 1 : 0;
  });
  view.grid().communicator().sum_in_place(counts);
  return {counts[0], counts[1]};
}

Position find_worst_point(const StateView &view, double dry_depth) {
  // The kind of fault and its size, then the place, which settles ties alike on any partition.
  using Fault = std::array<double, 4>;
  Fault worst = {-1, 0, 0, 0};
  for_each_point(
      view, {Quantity::depth, Quantity::discharge_x, Quantity::discharge_y},
      [&](const Index &point, const std::vector<double> &values) {
        const double depth = values[0], discharge = std::hypot(values[1], values[2]);
        const double row = -point[1], column = -point[0];
        if (!std::isfinite(depth + discharge))
          worst = std::max(worst, Fault{2, 0, row, column});
        else if (depth < 0)
          worst = std::max(worst, Fault{1, -depth, row, column});
        else
          worst = std::max(worst, Fault{0, discharge / std::max(depth, dry_depth), row, column});
      });
  const std::vector<Fault> all = view.grid().communicator().gather(std::vector{worst}, true);
  worst = *std::max_element(all.begin(), all.end());
  return view.grid().lattice().centre({static_cast<int>(-worst[3]), static_cast<int>(-worst[2])});
}

} // namespace tarn
