#include "fields/field_kinds.h"

#include "base/errors.h"

#include <deal.II/base/function.h>

#include <fmt/core.h>

namespace tarn {
namespace {

template <int dim>
class FunctionField final : public ScalarField {
public:
  FunctionField(const Field::Function<dim> &function, bool follows_time)
      : function(function), follows_time(follows_time) {
    if (!function || function->n_components != 1)
      throw InputError("the function is null or has several components. Give a scalar one.");
  }

  double value(const Position &position, double time) const override {
    if (function->get_time() != time)
      function->set_time(time);
    dealii::Point<dim> point;
    for (int a = 0; a < dim; ++a)
      point[a] = position[a];
    return call_foreign([&] { return function->value(point); });
  }

  bool depends_on_time() const override { return follows_time; }

  void fit(const Lattice &lattice, double /*end*/) override {
    if (lattice.dim > dim)
      throw InputError("the function is 1D, but the case is 2D. Give a dealii::Function<2>.");
  }

private:
  Field::Function<dim> function;
  bool follows_time;
};

} // namespace

Field::Field(double value) : content(fmt::format("{}", value)) {}

template <int dim>
std::shared_ptr<ScalarField> make_function_field(const Field::Function<dim> &function,
                                                 bool follows_time) {
  return std::make_shared<FunctionField<dim>>(function, follows_time);
}

template std::shared_ptr<ScalarField> make_function_field<1>(const Field::Function<1> &, bool);
template std::shared_ptr<ScalarField> make_function_field<2>(const Field::Function<2> &, bool);

} // namespace tarn
