#include "output/finest_cells.h"
#include "output/observers.h"
#include "output/point_table.h"

namespace tarn {
namespace {

class FinalTable final : public GridObserver {
public:
  FinalTable(const std::filesystem::path &folder, bool has_levels)
      : path(folder / "final.csv"), has_levels(has_levels) {}

  void on_finish(const StateView &state, double /*time*/) override {
    std::string names = "bed,surface,depth,discharge_x";
    if (state.grid().lattice().dim == 2)
      names += ",discharge_y";
    for (const ProcessField &field : state.process_fields())
      names += "," + field.name;
    if (has_levels)
      write_finest_table(path, state, names, columns_of<double>);
    else if (state.is_quadruple())
      write_point_table(path, state, names, columns_of<Float128>(state));
    else
      write_point_table(path, state, names, columns_of<double>(state));
  }

private:
  template <typename Real>
  static std::vector<Column<Real>> columns_of(const StateView &state) {
    std::vector<Column<Real>> columns;
    for (const Quantity quantity :
         {Quantity::bed, Quantity::surface, Quantity::depth, Quantity::discharge_x})
      columns.push_back(column_of<Real>(state, quantity));
    if (state.grid().lattice().dim == 2)
      columns.push_back(column_of<Real>(state, Quantity::discharge_y));
    for (const ProcessField &field : state.process_fields())
      columns.push_back(column_of<Real>(state, field));
    return columns;
  }

  std::filesystem::path path;
  bool has_levels;
};

class MaximaTable final : public GridObserver {
public:
  MaximaTable(const std::filesystem::path &folder, const Maxima &maxima, bool has_levels)
      : path(folder / "maxima.csv"), maxima(maxima), has_levels(has_levels) {}

  void on_finish(const StateView &state, double /*time*/) override {
    const std::string names = "max_surface,max_depth,max_speed,arrival_time";
    if (has_levels)
      write_finest_table(path, state, names,
                         [&](const StateView &level) { return maxima.columns_on(level); });
    else
      write_point_table(path, state, names, maxima.columns_on(state));
  }

private:
  std::filesystem::path path;
  const Maxima &maxima;
  bool has_levels;
};

} // namespace

std::unique_ptr<GridObserver> make_maxima_table(const std::filesystem::path &folder,
                                                const Maxima &maxima, bool has_levels) {
  return std::make_unique<MaximaTable>(folder, maxima, has_levels);
}

std::unique_ptr<GridObserver> make_final_table(const std::filesystem::path &folder,
                                               bool has_levels) {
  return std::make_unique<FinalTable>(folder, has_levels);
}

} // namespace tarn
