#pragma once

#include "base/exact_sum.h"
#include "grid/grid.h"

#include <map>
#include <utility>

namespace tarn {

/// Takes a run's state, or gives it back on any partition. Each part of a run has one function,
/// `persist`, that serves both ways. All calls are collective.
class Archive {
public:
  virtual ~Archive() = default;

  bool is_loading() const { return loading; }
  bool has(const std::string &name) const { return values.count(prefix + name) > 0; }

  /// Runs `work` with the points of a level of refinement, and with names of that level's own.
  template <typename Work>
  void on_level(const Grid &level, const Work &work) {
    const Grid *base = std::exchange(grid, &level);
    prefix = level.level() > 0 ? "level " + std::to_string(level.level()) + "/" : "";
    work();
    prefix.clear();
    grid = base;
  }
  std::size_t prefix_length() const { return prefix.size(); }

  /// Saves or loads an array of this rank's points: block by block, row by row, field by field.
  template <typename T>
  void points(const std::string &name, T *own, int n_fields) {
    transfer(prefix + name, reinterpret_cast<char *>(own), n_fields, sizeof(T));
  }
  /// Returns whether there is such an array to load.
  bool has_points(const std::string &name) const { return holds_points(prefix + name); }

  // The root's value is saved, and every rank loads it.
  void value(const std::string &name, std::string &text);
  void value(const std::string &name, std::vector<double> &numbers);
  template <typename T, typename = std::enable_if_t<std::is_arithmetic_v<T>>>
  void value(const std::string &name, T &number) {
    std::vector<double> one = {static_cast<double>(number)};
    value(name, one);
    number = static_cast<T>(one.at(0));
  }
  /// Loading leaves `item` as it is if the archive has none.
  template <typename T>
  void optional_value(const std::string &name, T &item) {
    if (!loading || has(name))
      value(name, item);
  }
  /// The ranks' sum is saved, and the root loads it.
  void sum(const std::string &name, ExactSum &own);

  /// Loading throws an InputError unless the parameter `key` is as it was saved.
  void require_same(const std::string &key, const std::string &setting);

protected:
  Archive(const Grid &grid, bool loading) : grid(&grid), loading(loading) {}

  const Grid *grid;
  bool loading;
  std::map<std::string, std::string> values;

private:
  virtual void transfer(const std::string &name, char *own, int n_fields, std::size_t bytes) = 0;
  virtual bool holds_points(const std::string & /*name*/) const { return false; }

  std::string prefix;
};

/// One field of an array that the ranks hold in these blocks.
struct SharedField {
  const std::vector<Block> &blocks; // of all ranks
  char *own;
  int n_fields = 1, field = 0;
};

/// Copies the points that both hold, of `bytes` each, to their owners in `to`. Collective.
void redistribute(const Communicator &communicator, const SharedField &from, const SharedField &to,
                  std::size_t bytes);

} // namespace tarn
