#pragma once

#include "grid/archive.h"
#include "grid/halo.h"
#include "grid/shared_points.h"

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
  /// Says how a cell's value follows from those of its children, who start with their parent's.
  enum class Merging { none, by_area, by_volume } merging = Merging::none;
  bool is_on_all_levels = false;
  bool has_changed = true; // since its halo was exchanged; all ranks must agree on it
};

template <typename T>
class PointArray final : public RegisteredArray {
public:
  PointArray(const Grid &grid, std::string name, int n_fields, Saving saving, T initial = 0)
      : RegisteredArray(std::move(name), n_fields, saving), is_used(saving != Saving::if_used),
        initial(initial), size(grid.own_points() * n_fields), values(is_used ? size : 0, initial) {}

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
  const T initial;
  const std::size_t size;
  std::vector<T> values;
  std::optional<Halo<T>> halo; // if stencils read it
};

/// The registry of a run's arrays. It exchanges their halos, saves them and moves them between
/// ranks, so that nothing else needs to name them.
class FieldSet {
public:
  /// The level that this one replaces, when the mesh changes.
  struct Predecessor {
    const FieldSet &fields;
    KeptPoints kept;
  };

  explicit FieldSet(const Grid &grid, const Predecessor *predecessor = nullptr)
      : predecessor(predecessor), grid(grid) {}

  /// Makes an array, which replaces any other of its name. It does not communicate.
  template <typename Array, typename... Arguments>
  Array &add(const std::string &name, const Arguments &...arguments) {
    auto array = std::make_unique<Array>(grid, name, arguments...);
    Array &result = *array;
    arrays[name] = std::move(array);
    return result;
  }

  /// Makes one number for each point, which follows the water to other levels.
  PointArray<double> &add_scalar(const std::string &name, Saving saving) {
    auto &array = add<PointArray<double>>(name, 1, saving);
    array.merging = RegisteredArray::Merging::by_area;
    return array;
  }

  /// Makes one number for each point that the results need.
  std::vector<double> &add_record(const std::string &name, double initial) {
    return add<PointArray<double>>(name, 1, Saving::with_output, initial).values;
  }

  /// Returns an array that was made with that name and type.
  template <typename T = double>
  PointArray<T> &find(const std::string &name) const {
    return static_cast<PointArray<T> &>(*arrays.at(name));
  }

  /// Makes such a record, which starts as NaN and which later levels get too.
  PointArray<double> &add_level_record(const std::string &name) {
    auto &array = add<PointArray<double>>(name, 1, Saving::with_output, NAN);
    array.is_on_all_levels = true;
    return array;
  }

  /// These return the arrays that `add_scalar` and `add_level_record` have made, by their names.
  std::vector<PointArray<double> *> scalars() const {
    return select(
        [](const RegisteredArray &a) { return a.merging != RegisteredArray::Merging::none; });
  }
  std::vector<PointArray<double> *> level_records() const {
    return select([](const RegisteredArray &a) { return a.is_on_all_levels; });
  }

  /// Returns whether an own point's values can be inherited, and so need no sampling.
  bool is_kept(std::size_t point) const {
    return predecessor != nullptr && predecessor->kept.contains(point);
  }

  /// Gives those points the values of the predecessor's array of that name. Collective.
  template <typename T>
  void inherit(PointArray<T> &array) const {
    if (predecessor == nullptr)
      return;
    if (const PointArray<T> &old = predecessor->fields.find<T>(array.name); old.is_used) {
      predecessor->kept.copy(old.values.data(), array.use().data(), array.n_fields);
      array.has_changed = true;
    }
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

  const Predecessor *predecessor; // only while the level is set up

private:
  template <typename Test>
  std::vector<PointArray<double> *> select(const Test &test) const {
    std::vector<PointArray<double> *> chosen;
    for (const auto &[name, array] : arrays)
      if (test(*array))
        chosen.push_back(&find(name));
    return chosen;
  }

  const Grid &grid;
  std::map<std::string, std::unique_ptr<RegisteredArray>> arrays;
};

} // namespace tarn
