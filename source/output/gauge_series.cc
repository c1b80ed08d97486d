#include "output/gauge.h"
#include "output/observers.h"
#include "output/series_file.h"

#include <fmt/ranges.h>
#include <optional>

namespace tarn {
namespace {

class GaugeSeries final : public GridObserver {
public:
  GaugeSeries(const Parameters &parameters, const Frame &frame, const Sides &sides,
              const std::vector<Place> &places, const StateView &state)
      : dry_depth(parameters.scheme.dry_depth) {
    if (state.grid().lattice().dim == 2)
      columns.push_back(3);
    if (state.tracer() != nullptr)
      columns.push_back(4);
    const std::array suffixes = {".surface", ".depth", ".velocity_x", ".velocity_y", ".tracer"};

    std::vector<std::string> names;
    for (const Place &gauge : places) {
      identity += fmt::format("{}: {}; ", gauge.name, fmt::join(gauge.points[0], ", "));
      gauges.emplace_back(gauge, frame, sides, state);
      for (const int c : columns)
        names.push_back(gauge.name + suffixes[c]);
    }
    file.emplace(std::filesystem::path(parameters.output.directory) / "gauges.csv", names,
                 parameters.output.gauge_interval);
  }

  void persist(const StateView &state, Archive &archive) override {
    archive.require_same("Output/Gauges", identity);
    if (!archive.is_loading())
      flush(state);
    file->persist(state.grid().communicator(), archive);
  }
  void reopen_files() override { file->reopen(); }

private:
  void on_step(const StateView &state, double time) override {
    times.push_back(time);
    for (const Gauge &gauge : gauges) {
      samples.resize(samples.size() + Gauge::n_samples);
      gauge.sample(state, &samples[samples.size() - Gauge::n_samples]);
    }
    // Steps are collected in batches, so that gauges add no reduction to each.
    if (times.size() >= 200 || samples.size() >= 1 << 20)
      flush(state);
  }

  void on_snapshot(const StateView &state, double /*time*/) override { flush(state); }

  void on_finish(const StateView &state, double /*time*/) override {
    flush(state);
    state.grid().communicator().on_root([&] { file->finish(); });
  }

  void flush(const StateView &state) {
    state.grid().communicator().sum_in_place(samples);
    state.grid().communicator().on_root([&] {
      const double *next = samples.data();
      for (const double time : times) {
        std::vector<double> row;
        for (const Gauge &gauge : gauges) {
          const Gauge::Reading reading = gauge.interpolate(next, dry_depth);
          for (const int c : columns)
            row.push_back(reading[c]);
          next += Gauge::n_samples;
        }
        file->add(time, std::move(row));
      }
      file->flush();
    });
    times.clear();
    samples.clear();
  }

  std::string identity;
  double dry_depth;
  std::vector<int> columns = {0, 1, 2}; // of a reading
  std::vector<Gauge> gauges;
  std::vector<double> times, samples;
  std::optional<SeriesFile> file;
};

} // namespace

std::unique_ptr<GridObserver> make_gauges(const Parameters &parameters, const Frame &frame,
                                          const Sides &sides, const std::vector<Place> &places,
                                          const StateView &state) {
  return std::make_unique<GaugeSeries>(parameters, frame, sides, places, state);
}

} // namespace tarn
