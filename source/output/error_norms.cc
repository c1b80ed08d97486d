#include "output/error_norms.h"

#include "operator/survey.h"

#include <fmt/core.h>

namespace tarn {
namespace {

template <typename Real>
ErrorSums measure(const StateView &state, Quantity quantity, const KeyedField &exact, double time) {
  const double base_area = state.grid().lattice().full_area();
  const Communicator &communicator = state.grid().communicator();
  ErrorSums own;
  communicator.together([&] {
    for_each_finest_point<Real>(
        state, {quantity},
        [&](const Lattice &lattice, const Index &point, const std::vector<Real> &row) {
          const double given = exact(lattice.centre(point), time);
          if (std::isnan(given) && exact.is_sampled())
            return;
          if (!std::isfinite(given))
            throw InputError(
                exact.key,
                fmt::format("the value is not finite at t = {}, {}. Mend the expression.", time,
                            lattice.describe(lattice.centre(point))));
          const Real truth =
              quantity == Quantity::surface ? std::max(Real(given), row.back()) : Real(given);
          own.add(static_cast<double>(row[0] - truth),
                  lattice.shrink(point[1]) * (lattice.full_area() / base_area));
        });
  });
  return {communicator.sum(own.count), communicator.sum(own.sum), communicator.sum(own.squares),
          communicator.max(own.greatest)};
}

} // namespace

void ErrorSums::add(double error, double weight) {
  count += weight;
  sum += weight * std::abs(error);
  squares += weight * error * error;
  greatest = std::max(greatest, std::abs(error));
}

ErrorNorms ErrorSums::norms(const std::string &quantity) const {
  return {quantity, sum / count, std::sqrt(squares / count), greatest};
}

std::vector<ErrorNorms> measure_errors(const StateView &state, const FlowFields &exact,
                                       double time) {
  const std::array quantities = {Quantity::surface, Quantity::discharge_x, Quantity::discharge_y};

  std::vector<ErrorNorms> norms;
  for (int c = 0; c <= state.grid().lattice().dim; ++c)
    if (exact[c]) {
      const auto measure_as = state.is_quadruple() ? measure<Float128> : measure<double>;
      norms.push_back(measure_as(state, quantities[c], exact[c], time).norms(flow_names[c]));
    }
  return norms;
}

} // namespace tarn
