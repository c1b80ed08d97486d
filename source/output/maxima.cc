#include "kernel/maxima.h"

#include "kernel/layout.h"
#include "output/observers.h"
#include "output/point_table.h"

namespace tarn {
namespace {

class Maxima final : public GridObserver {
public:
  Maxima(const Parameters &parameters, const Grid &grid)
      : path(std::filesystem::path(parameters.output.directory) / "maxima.csv"),
        wet_depth(parameters.output.wet_depth.value_or(parameters.scheme.dry_depth)),
        depth(grid.own_points(), NAN), surface(depth), speed_squared(depth), arrival_time(depth) {}

  void on_step(const StateView &state, double time) override {
    std::array<double, max_block_width> eta, h, qx, qy;
    const std::vector<Block> &blocks = state.grid().own_blocks();
    for (int b = 0; b < static_cast<int>(blocks.size()); ++b) {
      const auto [nx, ny] = blocks[b].box.size;
      for (int j = 0; j < ny; ++j) {
        state.read(Quantity::surface, b, {0, j}, nx, eta.data());
        state.read(Quantity::depth, b, {0, j}, nx, h.data());
        state.read(Quantity::discharge_x, b, {0, j}, nx, qx.data());
        state.read(Quantity::discharge_y, b, {0, j}, nx, qy.data());
        const std::size_t at = index(blocks[b], {0, j});
        raise_maxima({eta.data(), h.data(), qx.data(), qy.data()}, nx, wet_depth, time,
                     {&surface[at], &depth[at], &speed_squared[at], &arrival_time[at]});
      }
    }
  }

  void on_finish(const StateView &state, double /*time*/) override {
    const auto column = [&](const std::vector<double> &records,
                            bool squared = false) -> Column<double> {
      return [&, squared](int block, const Index &first, int count, double *values) {
        const double *record = &records[index(state.grid().own_blocks()[block], first)];
        for (int i = 0; i < count; ++i)
          values[i] = squared ? std::sqrt(record[i]) : record[i];
      };
    };
    write_point_table<double>(
        path, state, "max_surface,max_depth,max_speed,arrival_time",
        {column(surface), column(depth), column(speed_squared, true), column(arrival_time)});
  }

private:
  static std::size_t index(const Block &block, const Index &point) {
    return block.first_point + static_cast<std::size_t>(point[1]) * block.box.size[0] + point[0];
  }

  std::filesystem::path path;
  double wet_depth;
  std::vector<double> depth, surface, speed_squared, arrival_time;
};

} // namespace

std::unique_ptr<Observer> make_maxima(const Parameters &parameters, const Grid &grid) {
  return std::make_unique<Maxima>(parameters, grid);
}

} // namespace tarn
