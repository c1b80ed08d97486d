#include "kernel/maxima.h"

#include "base/threads.h"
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

  void persist(const StateView & /*state*/, Archive &archive) override {
    archive.points("greatest depth", depth.data(), 1);
    archive.points("greatest surface", surface.data(), 1);
    archive.points("greatest squared speed", speed_squared.data(), 1);
    archive.points("arrival time", arrival_time.data(), 1);
    has_begun = true;
  }

  void on_step(const StateView &state, double time) override {
    const std::vector<Block> &blocks = state.grid().own_blocks();
    share_out(blocks.size(), thread_count(), [&](std::size_t item, int /*worker*/) {
      const int b = static_cast<int>(item);
      static constexpr std::array<double, max_block_width> zeros{};
      std::array<double, max_block_width> eta, h, qx, qy;
      const auto [nx, ny] = blocks[b].box.size;
      for (int j = 0; j < ny; ++j) {
        const Span span = has_begun ? state.changed_points(b, j) : Span{0, nx};
        if (span.empty())
          continue;
        const Index first = {span.first, j};
        std::optional<WaterRow> water = state.row_in_place(b, first);
        if (!water) {
          state.read(Quantity::surface, b, first, span.size(), eta.data());
          state.read(Quantity::depth, b, first, span.size(), h.data());
          state.read(Quantity::discharge_x, b, first, span.size(), qx.data());
          state.read(Quantity::discharge_y, b, first, span.size(), qy.data());
          water = {zeros.data(), eta.data(), h.data(), qx.data(), qy.data()};
        }
        const std::size_t at = blocks[b].number(first);
        raise_maxima(*water, span.size(), wet_depth, time,
                     {&surface[at], &depth[at], &speed_squared[at], &arrival_time[at]});
      }
    });
    has_begun = true;
  }

  void on_finish(const StateView &state, double /*time*/) override {
    const auto column = [&](const std::vector<double> &records,
                            bool squared = false) -> Column<double> {
      return [&, squared](int block, const Index &first, int count, double *values) {
        const double *record = &records[state.grid().own_blocks()[block].number(first)];
        for (int i = 0; i < count; ++i)
          values[i] = squared ? std::sqrt(record[i]) : record[i];
      };
    };
    write_point_table<double>(
        path, state, "max_surface,max_depth,max_speed,arrival_time",
        {column(surface), column(depth), column(speed_squared, true), column(arrival_time)});
  }

private:
  std::filesystem::path path;
  double wet_depth;
  bool has_begun = false;
  std::vector<double> depth, surface, speed_squared, arrival_time;
};

} // namespace

std::unique_ptr<Observer> make_maxima(const Parameters &parameters, const Grid &grid) {
  return std::make_unique<Maxima>(parameters, grid);
}

} // namespace tarn
