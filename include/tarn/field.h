#pragma once

#include <array>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>

namespace dealii {
template <int dim, typename RangeNumberType>
class Function;
}

namespace tarn {

/** x and y, in metres. In 1D, y is 0. */
using Position = std::array<double, 2>;

class Boundary;
class ScalarField;

/**
 * A quantity that may vary in space and time: a number, a `dealii::Function`, or text as in a
 * parameter file, such as `"sin(x)"` or `"file: bed.tif"`. An empty field is one that was left out.
 *
 * Tarn sets the time of a function before it asks for a value, and differentiates it numerically.
 * Boundaries, rain, wind, air pressure and the tracer's inflows follow it in time. Any other stays
 * as it is at time 0, also the bed, which ShallowWater::displace_bed() moves.
 */
class Field {
public:
  template <int dim>
  using Function = std::shared_ptr<dealii::Function<dim, double>>;

  Field() = default;
  Field(double value);
  Field(int value) : Field(static_cast<double>(value)) {}
  Field(const char *text) : content(std::string(text)) {}
  Field(std::string text) : content(std::move(text)) {}

  /** Shares a scalar function of any class that derives from `dealii::Function`. */
  template <typename T, int dim = T::dimension>
  Field(std::shared_ptr<T> function) : content(Function<dim>(std::move(function))) {}

  /** For Tarn's own kinds of field. */
  explicit Field(std::shared_ptr<ScalarField> field) : content(std::move(field)) {}

  /** The text, or null if the field is an object. */
  const std::string *text() const { return std::get_if<std::string>(&content); }
  bool empty() const { return text() != nullptr && text()->empty(); }

private:
  friend class FieldReader;
  std::variant<std::string, Function<1>, Function<2>, std::shared_ptr<ScalarField>> content;
};

/** What happens at a part of the boundary. */
class BoundaryCondition {
public:
  /** Text as in a parameter file, such as `"open"` or `"surface: sin(t)"`. */
  BoundaryCondition(std::string text) : text(std::move(text)) {}
  BoundaryCondition(const char *text = "wall") : text(text) {}

  /** A kind that takes a field, such as `"incident wave"`, and that field. */
  BoundaryCondition(std::string kind, Field value)
      : text(std::move(kind)), value(std::move(value)) {}

  /** An object of your own. */
  template <typename T, typename = std::enable_if_t<std::is_base_of_v<Boundary, T>>>
  BoundaryCondition(std::shared_ptr<T> boundary) : object(std::move(boundary)) {}

  std::string text;
  Field value;
  std::shared_ptr<const Boundary> object;
};

} // namespace tarn
