#include "refinement/dense_output.h"

#include <cmath>
#include <map>
#include <numeric>

namespace tarn {
namespace {

using Numbers = std::vector<double>;

double dot(const Numbers &a, const Numbers &b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Returns the shortest x with rows * x = sums, by Gram and Schmidt.
Numbers shortest_solution(std::vector<Numbers> rows, Numbers sums) {
  Numbers x(rows[0].size());
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const double square = dot(rows[r], rows[r]);
    for (std::size_t later = r + 1; later < rows.size(); ++later) {
      const double share = dot(rows[later], rows[r]) / square;
      sums[later] -= share * sums[r];
      for (std::size_t j = 0; j < x.size(); ++j)
        rows[later][j] -= share * rows[r][j];
    }
    for (std::size_t j = 0; j < x.size(); ++j)
      x[j] += sums[r] / square * rows[r][j];
  }
  return x;
}

} // namespace

const DenseOutput &DenseOutput::of(Integrator integrator) {
  static const std::map<Integrator, DenseOutput> all = [] {
    std::map<Integrator, DenseOutput> made;
    for (const Integrator one : {Integrator::hancock, Integrator::ssprk2, Integrator::ssprk3,
                                 Integrator::ssprk4, Integrator::rk5})
      made.emplace(one, butcher_table(one));
    return made;
  }();
  return all.at(integrator);
}

DenseOutput::DenseOutput(const ButcherTable &table)
    : n_stages(static_cast<int>(table.rows.size())), n_terms(n_stages <= 2   ? 2
                                                             : n_stages == 3 ? 3
                                                                             : n_stages - 1),
      shares(n_stages + 1), taylor(n_stages + 1, {1}) {
  // Value i is the start plus dt times the sum over j of a(i, j) times rate j.
  const auto a = [&](int i, int j) {
    return j < i ? table.rows[i - 1][j].numerator / table.rows[i - 1][j].denominator : 0;
  };
  for (int k = 1; k < max_terms; ++k)
    for (int i = 0; i <= n_stages; ++i)
      for (int j = 0; j < i; ++j)
        taylor[i][k] += a(i, j) * taylor[j][k - 1];

  // The conditions of order 3, and those of linear waves up to the polynomial's degree.
  const int degree = n_terms - 1;
  std::vector<Numbers> conditions(degree + 1, Numbers(n_stages));
  for (int j = 0; j < n_stages; ++j) {
    for (int k = 0; k < degree; ++k)
      conditions[k][j] = taylor[j][k];
    conditions[degree][j] = taylor[j][1] * taylor[j][1];
  }
  // The first power is the first rate, and the last makes the polynomial end at the result.
  Numbers rest(n_stages);
  for (int j = 0; j < n_stages; ++j)
    rest[j] = a(n_stages, j) - (j == 0 ? 1 : 0);
  for (int power = 2; power <= degree; ++power) {
    Numbers sums(degree + 1);
    sums[power - 1] = 1 / std::tgamma(power + 1);
    sums[degree] = power == 3 ? 1.0 / 3 : 0;
    Numbers of_rates = power == degree ? rest : shortest_solution(conditions, sums);
    for (int j = 0; j < n_stages; ++j)
      rest[j] -= of_rates[j];
    for (int i = n_stages; i > 0; --i) {
      shares[i][power] = of_rates[i - 1] / a(i, i - 1);
      for (int j = 0; j < i; ++j)
        of_rates[j] -= shares[i][power] * a(i, j);
    }
  }
}

DenseOutput::Weights DenseOutput::weights_in_stage(int stage, double start, double length) const {
  Weights weights = {1};
  for (int power = 1; power < max_terms; ++power) {
    double factor = 1; // of the derivative of s^power
    for (int k = 0; k <= power; factor *= (power - k) * length, ++k)
      weights[power] += stage == n_stages ? (k == 0 ? std::pow(start + length, power) : 0)
                                          : taylor[stage][k] * factor * std::pow(start, power - k);
    if (power > 1)
      weights[power] -= weights[1];
  }
  return weights;
}

} // namespace tarn
