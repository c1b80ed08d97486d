#pragma once

#include "grid/archive.h"
#include "grid/halo.h"

#include <optional>
#include <utility>

namespace tarn {

/// Says when an array goes into an archive.
enum class Saving {
  never,      // It is sampled from the case again.
  always,     // A checkpoint that lacks it is refused.
  if_used,    // It takes no memory before it is used, and a checkpoint may lack it.
  with_output // It belongs to the results, so a host's saved state leaves it out.
};

/// An array with values for each own point: block by block, row by row, field by field.
class RegisteredArray {
public:
  RegisteredArray(std::string name, int n_fields, Saving saving)
      : name(std::move(name)), n_fields(n_fields), saving(saving) {}
  virtual ~RegisteredArray() = default;

  virtual void persist(Archive &archive) = 0;
  virtual void exchange_halo() {}

  const std::string name;
  const int n_fields;
  const Saving saving;
  bool has_changed = true; // since its halo was exchanged; all ranks must agree on it
};

template <typename T>
class PointArray final : public RegisteredArray {
public:
  PointArray(const Grid &grid, std::string name, int n_fields, Saving saving, T initial = 0)
      : RegisteredArray(std::move(name), n_fields, saving), is_used(saving != Saving::if_used),
        size(grid.own_points() * n_fields), values(is_used ? size : 0, initial) {}

  /// Makes room for the values. All ranks must call it.
  std::vector<T> &use() {
    is_used = true;
    values.resize(size);
    return values;
  }

  void persist(Archive &archive) override {
    if (saving == Saving::if_used && archive.is_loading())
      is_used = archive.has_points(name);
    if (is_used)
      archive.points(name, use().data(), n_fields);
    else
      values.clear();
  }

  void exchange_halo() override {
    if (halo)
      halo->exchange(values.data());
  }

  bool is_used;
  const std::size_t size;
  std::vector<T> values;
  std::optional<Halo<T>> halo; // if stencils read it
};

/// The registry of a run's arrays. It exchanges their halos, saves them and moves them between
/// ranks, so that nothing else needs to name them.
class FieldSet {
public:
  explicit FieldSet(const Grid &grid) : grid(grid) {}

  /// Makes an array, which replaces any other of its name. It does not communicate.
  template <typename Array, typename... Arguments>
  Array &add(const std::string &name, const Arguments &...arguments) {
    auto array = std::make_unique<Array>(grid, name, arguments...);
    Array &result = *array;
    arrays[name] = std::move(array);
    return result;
  }

  /// Makes one number for each point that the results need.
  std::vector<double> &add_record(const std::string &name, double initial) {
    return add<PointArray<double>>(name, 1, Saving::with_output, initial).values;
  }

  /// Exchanges the halos of the arrays that have changed. Collective.
  void exchange_halos() {
    for (const auto &[name, array] : arrays)
      if (std::exchange(array->has_changed, false))
        array->exchange_halo();
  }

  /// Saves or loads the arrays of the results, or else those of the state. Collective.
  void persist(Archive &archive, bool of_output) {
    for (const auto &[name, array] : arrays)
      if (array->saving != Saving::never && (array->saving == Saving::with_output) == of_output) {
        array->persist(archive);
        array->has_changed = array->has_changed || archive.is_loading();
      }
    exchange_halos();
  }

private:
  const Grid &grid;
  std::map<std::string, std::unique_ptr<RegisteredArray>> arrays;
};

} // namespace tarn
