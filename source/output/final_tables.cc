#include "output/observers.h"
#include "output/point_table.h"

namespace tarn {
namespace {

class FinalTable final : public GridObserver {
public:
  explicit FinalTable(const std::filesystem::path &folder) : path(folder / "final.csv") {}

  void on_finish(const StateView &state, double /*time*/) override {
    if (state.is_quadruple())
      write<Float128>(state);
    else
      write<double>(state);
  }

private:
  template <typename Real>
  void write(const StateView &state) const {
    std::string names = "bed,surface,depth,discharge_x";
    std::vector<Column<Real>> columns;
    for (const Quantity quantity :
         {Quantity::bed, Quantity::surface, Quantity::depth, Quantity::discharge_x})
      columns.push_back(column_of<Real>(state, quantity));
    if (state.grid().lattice().dim == 2) {
      names += ",discharge_y";
      columns.push_back(column_of<Real>(state, Quantity::discharge_y));
    }
    for (const ProcessField &field : state.process_fields()) {
      names += "," + field.name;
      columns.push_back(column_of<Real>(state, field));
    }
    write_point_table(path, state, names, columns);
  }

  std::filesystem::path path;
};

class MaximaTable final : public GridObserver {
public:
  MaximaTable(const std::filesystem::path &folder, const Maxima &maxima)
      : path(folder / "maxima.csv"), layers(maxima.layers()) {}

  void on_finish(const StateView &state, double /*time*/) override {
    write_point_table<double>(
        path, state, "max_surface,max_depth,max_speed,arrival_time",
        {layers[0].column, layers[1].column, layers[2].column, layers[3].column});
  }

private:
  std::filesystem::path path;
  std::vector<Layer> layers;
};

} // namespace

std::unique_ptr<GridObserver> make_maxima_table(const std::filesystem::path &folder,
                                                const Maxima &maxima) {
  return std::make_unique<MaximaTable>(folder, maxima);
}

std::unique_ptr<GridObserver> make_final_table(const std::filesystem::path &folder) {
  return std::make_unique<FinalTable>(folder);
}

} // namespace tarn
