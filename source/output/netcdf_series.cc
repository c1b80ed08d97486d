#include "base/machine.h"
#include "output/netcdf_file.h"
#include "output/observers.h"
#include "output/result_file.h"
#include "parameters/case_file.h"

namespace tarn {
namespace {

/// HDF5 locks a file that it writes, and a kill can ruin it. So solution.nc is never written to: a
/// draft is, which then takes its place. The next draft starts as a copy, so a large file is
/// replaced less often than at every snapshot.
class NetcdfSeries final : public GridObserver {
public:
  NetcdfSeries(const Parameters &parameters, const Frame &frame, const StateView &state,
               const Maxima *maxima, const std::optional<Window> &window)
      : parameters(parameters), grid(state.grid()), maxima(maxima), window(window),
        path(std::filesystem::path(parameters.output.directory) /
             (window ? window->name + "_solution.nc" : "solution.nc")),
        draft(path.string() + ".part"), layout{{}, frame, {}, {}, parameters.time.start_date} {
    const auto add = [&](const char *name, const char *title, const char *unit,
                         const LevelColumn &column) {
      layout.fields.push_back(
          {name, title, unit, [&state, column] { return mosaic_of(state, column); }});
    };
    const auto of = [](Quantity quantity) {
      return [quantity](const StateView &level) { return open_column(level, quantity); };
    };
    add("bed", "Elevation of the bed", "m", of(Quantity::bed));
    add("surface", "Elevation of the water's surface, or of the dry bed", "m",
        of(Quantity::surface));
    add("depth", "Depth of the water", "m", of(Quantity::depth));
    add("discharge_x",
        frame.is_sphere() ? "Depth times eastward velocity" : "Depth times velocity along x",
        "m2 s-1", of(Quantity::discharge_x));
    if (grid.lattice().dim == 2)
      add("discharge_y",
          frame.is_sphere() ? "Depth times northward velocity" : "Depth times velocity along y",
          "m2 s-1", of(Quantity::discharge_y));
    for (std::size_t n = 0; n < state.process_fields().size(); ++n) {
      const ProcessField &field = state.process_fields()[n];
      add(field.name.c_str(), field.meaning.c_str(), field.unit.c_str(),
          [n](const StateView &level) {
            return open_column(level, column_of(level, level.process_fields()[n]));
          });
    }
  }

  ~NetcdfSeries() override {
    std::error_code ignored;
    if (has_draft)
      std::filesystem::remove(draft, ignored);
  }
  NetcdfSeries(const NetcdfSeries &) = delete;
  NetcdfSeries &operator=(const NetcdfSeries &) = delete;

  void persist(const StateView & /*state*/, Archive &archive) override {
    grid.communicator().on_root([&] { publish(true); });
    if (window) {
      // A host's mesh may have changed since the file was begun.
      const std::string record = "window " + window->name;
      const auto [lower, upper] = window->bounds;
      const std::vector<double> own = {lower[0], lower[1], upper[0], upper[1]};
      std::vector<double> saved = archive.is_loading() ? std::vector<double>() : own;
      archive.optional_value(record, saved);
      if (saved != own)
        throw InputError("Output/Window", "the checkpoint's run had no such " + record +
                                              ". Change it back, or run without --resume.");
      archive.value("level of " + record, window->level);
    }
    archive.value("records of " + path.filename().string(), records);
  }

  /// NetCDF cannot drop a record, so those that stay are copied.
  void reopen_files() override {
    if (!std::filesystem::exists(path)) {
      records = 0;
      return;
    }
    const NetcdfFile old(path, false);
    records = std::min(records, old.records());
    if (records == old.records())
      return;
    has_draft = true;
    NetcdfFile file(draft, whole_layout());
    file.set_parameters(as_parameter_file(parameters));
    for (std::size_t record = 0; record < records; ++record) {
      file.write_time(record, old.read_time(record));
      for (const Layer &layer : layout.fields)
        for (const Box &band : bands_of(area().lattice.box()))
          file.write(layer.name, record, band, old.read(layer.name, record, band).data());
    }
    file.close();
    publish(true);
  }

private:
  void on_step(const StateView & /*state*/, double /*time*/) override {
    // Only the root has a draft, so it cannot report a failure here. The next snapshot does.
    try {
      if (is_due())
        publish(false);
    } catch (const std::exception &) {
      since_published = {};
    }
  }

  void on_snapshot(const StateView & /*state*/, double time) override {
    add(layout.fields, time);
    ++records;
    grid.communicator().on_root([&] {
      if (is_due())
        publish(false);
    });
  }

  void on_finish(const StateView & /*state*/, double /*time*/) override {
    if (maxima != nullptr)
      add(maxima->layers(), std::nullopt);
    grid.communicator().on_root([&] { publish(false); });
  }

  MapArea area() const {
    return window ? MapArea(grid.lattice(), window->level, window->bounds)
                  : MapArea(grid.lattice(), 0);
  }

  /// Which maxima there are depends on the water at the start.
  NetcdfFile::Layout whole_layout() const {
    NetcdfFile::Layout whole = layout;
    whole.lattice = area().lattice;
    if (maxima != nullptr)
      whole.maxima = maxima->layers();
    return whole;
  }

  void add(const std::vector<Layer> &layers, std::optional<double> time) {
    std::optional<NetcdfFile> file;
    grid.communicator().on_root([&] {
      const bool is_new = !has_draft && records == 0;
      if (!std::exchange(has_draft, true) && !is_new)
        copy_to_draft();
      is_new ? file.emplace(draft, whole_layout()) : file.emplace(draft, true);
      if (!std::exchange(has_parameters, true))
        file->set_parameters(as_parameter_file(parameters));
      if (time)
        file->write_time(records, *time);
    });
    for (const Layer &layer : layers)
      for_each_band(area(), layer.mosaic(),
                    [&](const Box &band, const std::vector<double> &values) {
                      file->write(layer.name, time ? std::optional(records) : std::nullopt, band,
                                  values.data());
                    });
    grid.communicator().on_root([&] { file->close(); });
  }

  void copy_to_draft() {
    const Stopwatch watch;
    std::error_code error;
    std::filesystem::copy_file(path, draft, std::filesystem::copy_options::overwrite_existing,
                               error);
    if (error)
      throw write_error(path, error.message());
    copy_seconds = watch.seconds();
  }

  bool is_due() const {
    constexpr double share_of_the_time = 0.01;
    return has_draft && copy_seconds <= share_of_the_time * since_published.seconds();
  }

  /// What a checkpoint relies on must be on the disk, and so must whatever replaces it.
  void publish(bool for_checkpoint) {
    is_relied_on = is_relied_on || for_checkpoint;
    if (is_relied_on)
      sync_path(has_draft ? draft : path);
    if (has_draft)
      std::filesystem::rename(draft, path);
    has_draft = false;
    since_published = {};
  }

  const Parameters &parameters;
  const Grid &grid;
  const Maxima *maxima;
  std::optional<Window> window;
  std::filesystem::path path, draft;
  NetcdfFile::Layout layout;
  std::size_t records = 0;
  bool has_draft = false, has_parameters = false, is_relied_on = false;
  double copy_seconds = 0;
  Stopwatch since_published;
};

} // namespace

std::unique_ptr<GridObserver> make_netcdf_series(const Parameters &parameters, const Frame &frame,
                                                 const StateView &state, const Maxima *maxima,
                                                 const std::optional<Window> &window) {
  return std::make_unique<NetcdfSeries>(parameters, frame, state, maxima, window);
}

} // namespace tarn
