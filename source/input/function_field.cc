#include "input/function_field.h"

#include <tarn/exceptions.h>

#include <deal.II/base/function.h>

#include <fmt/core.h>

namespace tarn {
namespace {

template <int dim>
class FunctionField final : public ScalarField {
public:
  explicit FunctionField(const Field::Function<dim> &function) : function(function) {
    if (!function || function->n_components != 1)
      throw InputError("the function is null or has several components. Give a scalar one.");
  }

  double value(const Position &position, double time) const override {
    if (function->get_time() != time)
      function->set_time(time);
    dealii::Point<dim> point;
    for (int a = 0; a < dim; ++a)
      point[a] = position[a];
    return function->value(point);
  }

  void fit(const Lattice &lattice, double /*end*/) override {
    if (lattice.dim > dim)
      throw InputError("the function is 1D, but the case is 2D. Give a dealii::Function<2>.");
  }

private:
  Field::Function<dim> function;
};

} // namespace

Field::Field(double value) : content(fmt::format("{}", value)) {}

template <int dim>
std::shared_ptr<ScalarField> make_function_field(const Field::Function<dim> &function) {
  return std::make_shared<FunctionField<dim>>(function);
}

template std::shared_ptr<ScalarField> make_function_field<1>(const Field::Function<1> &);
template std::shared_ptr<ScalarField> make_function_field<2>(const Field::Function<2> &);

} // namespace tarn
