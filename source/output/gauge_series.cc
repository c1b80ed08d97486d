#include "input/text.h"
#include "output/gauge.h"
#include "output/observers.h"
#include "output/result_file.h"

#include <tarn/exceptions.h>

#include <cmath>
#include <optional>
#include <set>

namespace tarn {
namespace {

class GaugeSeries final : public GridObserver {
public:
  GaugeSeries(const Parameters &parameters, const Frame &frame, const StateView &state)
      : path(std::filesystem::path(parameters.output.directory) / "gauges.csv"),
        interval(parameters.output.gauge_interval), dry_depth(parameters.scheme.dry_depth) {
    if (state.grid().lattice().dim == 2)
      columns.push_back(3);
    if (state.water().has_tracer)
      columns.push_back(4);
    const std::array suffixes = {".surface", ".depth", ".velocity_x", ".velocity_y", ".tracer"};
    std::set<std::string> names;
    for (const Parameters::Gauge &gauge : parameters.output.gauges) {
      if (!names.insert(gauge.name).second)
        throw InputError("Output/Gauges",
                         "two gauges are named " + in_quotes(gauge.name) + ". Rename one.");
      gauges.emplace_back(gauge, frame, state);
      for (const int c : columns)
        text += "," + csv_cell(gauge.name + suffixes[c]);
    }
    text += '\n';
  }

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
    state.grid().communicator().on_root([&] {
      if (last_written < previous.time)
        append_row(previous.time, previous, previous);
      file->write(text);
      file->close();
    });
  }

private:
  struct Row {
    double time = 0;
    std::vector<Gauge::Reading> readings;
  };

  void flush(const StateView &state) {
    state.grid().communicator().sum_in_place(samples);
    state.grid().communicator().on_root([&] {
      const double *next = samples.data();
      for (const double time : times) {
        Row row = {time, {}};
        for (const Gauge &gauge : gauges) {
          row.readings.push_back(gauge.interpolate(next, dry_depth));
          next += Gauge::n_samples;
        }
        record(row);
      }
      if (!file)
        file.emplace(path, ResultFile::Mode::growing);
      file->write(text);
      text.clear();
    });
    times.clear();
    samples.clear();
  }

  /// Rows at fixed intervals are linear between steps, so that gauges never change the result.
  void record(const Row &row) {
    if (previous.readings.empty() && interval)
      next_row = std::ceil(row.time / *interval - 1e-9);
    if (!interval)
      append_row(row.time, row, row);
    for (; interval && next_row * *interval <= row.time + 1e-9 * *interval; ++next_row) {
      const double due = next_row * *interval;
      const bool on_step = due >= row.time - 1e-9 * *interval;
      append_row(on_step ? row.time : due, on_step ? row : previous, row);
    }
    previous = row;
  }

  void append_row(double time, const Row &before, const Row &after) {
    const double share = time > before.time ? (time - before.time) / (after.time - before.time) : 0;
    append_number(text, time);
    for (std::size_t g = 0; g < gauges.size(); ++g)
      for (const int c : columns)
        append_number(text += ',', before.readings[g][c] +
                                       share * (after.readings[g][c] - before.readings[g][c]));
    text += '\n';
    last_written = time;
  }

  std::filesystem::path path;
  std::optional<double> interval;
  double dry_depth;
  std::vector<int> columns = {0, 1, 2}; // of a reading
  std::vector<Gauge> gauges;
  std::vector<double> times, samples;

  // On the root.
  std::optional<ResultFile> file;
  std::string text = "time";
  Row previous;
  double next_row = 0, last_written = 0;
};

} // namespace

std::unique_ptr<Observer> make_gauges(const Parameters &parameters, const Frame &frame,
                                      const StateView &state) {
  return std::make_unique<GaugeSeries>(parameters, frame, state);
}

} // namespace tarn
