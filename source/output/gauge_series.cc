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
    after_remesh(state, 0);
    file->persist(state.grid().communicator(), archive);
  }
  void reopen_files() override { file->reopen(); }

private:
  /// The gauges of one level were read then, or all of them at the end of the base grid's step.
  struct Moment {
    double time;
    int level;
    bool reads(const Gauge &gauge) const { return level == 0 || level == gauge.level(); }
  };
  using Track = std::map<double, Gauge::Reading>;

  void sample(const Moment &moment) {
    const std::size_t before = samples.size();
    for (const Gauge &gauge : gauges)
      if (moment.reads(gauge)) {
        samples.resize(samples.size() + Gauge::n_samples);
        gauge.sample(&samples[samples.size() - Gauge::n_samples]);
      }
    if (samples.size() > before)
      moments.push_back(moment);
  }

  void on_step(const StateView &state, double time) override {
    sample({time, 0});
    // Steps are collected in batches, so that gauges add no reduction to each.
    if (moments.size() >= 200 || samples.size() >= 1 << 20)
      flush(state);
  }

  void on_level_step(const StateView &level, double time) override {
    sample({time, level.grid().level()});
  }

  void before_remesh(const StateView &state, const Mesh & /*next*/) override { flush(state); }

  void after_remesh(const StateView &state, double /*time*/) override {
    for (Gauge &gauge : gauges)
      gauge.follow_mesh(state);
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
      std::vector<Track> tracks(gauges.size());
      std::set<double> times;
      for (const Moment &moment : moments) {
        times.insert(moment.time);
        for (std::size_t g = 0; g < gauges.size(); ++g)
          if (moment.reads(gauges[g]))
            tracks[g][moment.time] =
                gauges[g].interpolate(std::exchange(next, next + Gauge::n_samples), dry_depth);
        if (moment.level > 0)
          continue;
        for (const double time : std::exchange(times, {}))
          add_row(time, tracks);
        for (Track &track : tracks)
          track.clear();
      }
      file->flush();
    });
    moments.clear();
    samples.clear();
  }

  /// There is a row for each step of the finest gauge. Coarser ones are linear between their own.
  void add_row(double time, const std::vector<Track> &tracks) {
    std::vector<double> row;
    for (const Track &track : tracks) {
      const auto &[later, reading] = *track.lower_bound(time);
      for (const int c : columns)
        row.push_back(later == time ? reading[c]
                                    : file->on_the_way(row.size(), time, later, reading[c]));
    }
    file->add(time, std::move(row));
  }

  std::string identity;
  double dry_depth;
  std::vector<int> columns = {0, 1, 2}; // of a reading
  std::vector<Gauge> gauges;
  std::vector<Moment> moments;
  std::vector<double> samples;
  std::optional<SeriesFile> file;
};

} // namespace

std::unique_ptr<GridObserver> make_gauges(const Parameters &parameters, const Frame &frame,
                                          const Sides &sides, const std::vector<Place> &places,
                                          const StateView &state) {
  return std::make_unique<GaugeSeries>(parameters, frame, sides, places, state);
}

} // namespace tarn
