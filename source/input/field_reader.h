#pragma once

#include "input/curve.h"
#include "input/expression.h"

#include <tarn/exceptions.h>
#include <tarn/parameters.h>

#include <memory>
#include <string>

namespace tarn {

/// Runs `work`, and blames `key` for any InputError that names no key.
template <typename Work>
auto blaming(const std::string &key, const Work &work) {
  try {
    return work();
  } catch (const InputError &error) {
    throw InputError(error.key().empty() ? key : error.key(), error.cause());
  }
}

/// A field and the key that gave it. It is empty if the key was left out.
struct KeyedField {
  std::string key;
  std::shared_ptr<ScalarField> field;

  explicit operator bool() const { return field != nullptr; }
  bool is_sampled() const { return field && field->is_sampled(); }
  bool depends_on_position() const { return field && field->depends_on_position(); }

  /// An empty field is 0.
  double operator()(const Position &position, double time) const {
    return field ? blaming(key, [&] { return field->value(position, time); }) : 0;
  }
};

/// Turns the values of keys into fields.
class FieldReader {
public:
  explicit FieldReader(const Parameters &parameters);

  /// `unnamed` is what the first column of a table means if its header does not say.
  KeyedField read(const std::string &key, const std::string &text,
                  Abscissa unnamed = Abscissa::x) const;

private:
  NamedConstants constants;
};

} // namespace tarn
