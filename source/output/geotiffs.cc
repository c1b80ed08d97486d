#include "gis/gdal_session.h"
#include "output/observers.h"
#include "output/result_file.h"
#include "text/text.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <fmt/core.h>
#include <gdal.h>
#include <gdal_utils.h>

#include <cmath>

namespace tarn {
namespace {

/// One map, which appears under its name once it is whole.
class Geotiff {
public:
  Geotiff(std::filesystem::path path, const Layer &layer, const Lattice &lattice,
          const Frame &frame)
      : path(std::move(path)), lattice(lattice), frame(frame) {
    const GdalSession session;
    const auto [extent, system] = frame.georeference(lattice);
    // Strips of one row can be written from the south, and each only once.
    const std::array<const char *, 6> options = {"COMPRESS=DEFLATE", "PREDICTOR=3",      "ZLEVEL=1",
                                                 "BLOCKYSIZE=1",     "BIGTIFF=IF_SAFER", nullptr};
    dataset.reset(GDALCreate(GDALGetDriverByName("GTiff"), gdal_path(draft()).c_str(),
                             lattice.cells[0], lattice.cells[1], 1, GDT_Float64, options.data()));
    check(dataset != nullptr);
    std::array<double, 6> transform = {extent.lower[0],   extent.spacing(0), 0, extent.upper[1], 0,
                                       -extent.spacing(1)};
    GDALSetGeoTransform(dataset.get(), transform.data());
    if (!system.wkt.empty())
      GDALSetProjection(dataset.get(), system.wkt.c_str());
    GDALSetRasterNoDataValue(band(), no_data);
    GDALSetDescription(band(), layer.name);
    GDALSetRasterUnitType(band(), layer.unit);
  }

  ~Geotiff() {
    const GdalSession session;
    dataset.reset();
    std::error_code ignored;
    std::filesystem::remove(draft(), ignored);
    std::filesystem::remove(warped(), ignored);
  }

  void write(const Box &box, std::vector<double> values) {
    const GdalSession session;
    std::replace_if(
        values.begin(), values.end(), [](double value) { return std::isnan(value); }, no_data);
    const int nx = box.size[0], rows = GDALGetRasterYSize(dataset.get());
    for (int j = 0; j < box.size[1]; ++j)
      check(GDALRasterIO(band(), GF_Write, 0, rows - 1 - box.first[1] - j, nx, 1,
                         &values[static_cast<std::size_t>(j) * nx], nx, 1, GDT_Float64, 0,
                         0) == CE_None);
    GDALFlushCache(dataset.get());
    check(true);
  }

  void close() {
    const GdalSession session;
    if (!frame.is_affine())
      warp_to_map();
    dataset.reset();
    check(true);
    std::filesystem::rename(frame.is_affine() ? draft() : warped(), path);
  }

private:
  static constexpr double no_data = -9999;

  std::string draft() const { return path.string() + ".part"; }
  std::string warped() const { return path.string() + ".warped.part"; }
  GDALRasterBandH band() const { return GDALGetRasterBand(dataset.get(), 1); }

  void check(bool has_worked) const {
    if (!has_worked || CPLGetLastErrorType() >= CE_Failure)
      throw write_error(path, CPLGetLastErrorMsg());
  }

  /// GDAL's own guess fails across the date line. The pixels keep their number along the diagonal.
  void add_extent(CPLStringList &words) const {
    Position low = {HUGE_VAL, HUGE_VAL}, high = {-HUGE_VAL, -HUGE_VAL};
    Bounds{lattice.lower, lattice.upper}.for_each_edge_point([&](int, const Position &point) {
      const Position place = frame.to_map(point);
      low = {std::min(low[0], place[0]), std::min(low[1], place[1])};
      high = {std::max(high[0], place[0]), std::max(high[1], place[1])};
    });
    const double pixel = std::hypot(high[0] - low[0], high[1] - low[1]) /
                         std::hypot(lattice.cells[0], lattice.cells[1]);
    const auto count = [&](int a) { return std::max(std::lround((high[a] - low[a]) / pixel), 1L); };
    for (const std::string &word : split(fmt::format("-te {} {} {} {} -ts {} {}", low[0], low[1],
                                                     high[0], high[1], count(0), count(1)),
                                         ' '))
      words.AddString(word.c_str());
  }

  /// Each pixel takes the nearest cell, so that no value is made up.
  void warp_to_map() {
    CPLStringList words(CSLTokenizeString(
        "-of GTiff -r near -et 0 -co COMPRESS=DEFLATE -co BIGTIFF=IF_SAFER -t_srs"));
    words.AddString(frame.map().wkt.c_str());
    if (frame.map().is_geographic)
      add_extent(words);
    // Longitudes run on as the bed's do, also across the date line.
    const std::string middle = fmt::format("{:f}", frame.to_map({0, 0})[0]);
    const CPLConfigOptionSetter centre("CENTER_LONG",
                                       frame.map().is_geographic ? middle.c_str() : nullptr, false);
    const std::unique_ptr<GDALWarpAppOptions, void (*)(GDALWarpAppOptions *)> options(
        GDALWarpAppOptionsNew(words.List(), nullptr), GDALWarpAppOptionsFree);
    std::error_code ignored;
    std::filesystem::remove(warped(), ignored);
    GDALDatasetH source = dataset.get();
    dataset.reset(
        GDALWarp(gdal_path(warped()).c_str(), nullptr, 1, &source, options.get(), nullptr));
    check(dataset != nullptr);
  }

  std::filesystem::path path;
  Lattice lattice;
  const Frame &frame;
  std::unique_ptr<void, void (*)(void *)> dataset{nullptr, [](void *handle) { GDALClose(handle); }};
};

class Geotiffs final : public GridObserver {
public:
  enum class Content { maxima, bed, bed_and_depth };

  Geotiffs(std::filesystem::path folder, const Frame &frame, const Maxima &maxima,
           std::optional<Window> window, Content content = Content::maxima)
      : folder(std::move(folder)), frame(frame), maxima(maxima), window(std::move(window)),
        content(content) {}

private:
  /// A window gets the finest cells that it has had.
  MapArea area_of(const Mosaic &mosaic) const {
    const Lattice &base = mosaic[0].grid->lattice();
    if (!window)
      return {base, 0};
    int level = static_cast<int>(mosaic.size()) - 1;
    while (level > 0 && !mosaic[level].grid->reaches(window->bounds))
      --level;
    return {base, level, window->bounds};
  }

  std::vector<Layer> layers(const StateView &state) const {
    if (content == Content::maxima)
      return maxima.layers();
    const auto bed = [](const StateView &level) { return open_column(level, Quantity::bed); };
    std::vector<Layer> all = {{"bed", "Bed", "m", [&state, bed] { return mosaic_of(state, bed); }}};
    for (const Layer &layer : maxima.layers())
      if (content == Content::bed_and_depth && std::string_view(layer.name) == "max_depth")
        all.push_back(layer);
    return all;
  }

  void on_finish(const StateView &state, double /*time*/) override {
    const Communicator &communicator = state.grid().communicator();
    const std::string prefix = window ? window->name + "_" : "";
    for (const Layer &layer : layers(state)) {
      const Mosaic mosaic = layer.mosaic();
      const MapArea area = area_of(mosaic);
      std::optional<Geotiff> file;
      communicator.on_root([&] {
        file.emplace(folder / (prefix + layer.name + ".tif"), layer, area.lattice, frame);
      });
      for_each_band(area, mosaic, [&](const Box &band, const std::vector<double> &values) {
        file->write(band, values);
      });
      communicator.on_root([&] { file->close(); });
    }
  }

  std::filesystem::path folder;
  const Frame &frame;
  const Maxima &maxima;
  std::optional<Window> window;
  Content content;
};

} // namespace

std::unique_ptr<GridObserver> make_geotiffs(const std::filesystem::path &folder, const Frame &frame,
                                            const Maxima &maxima,
                                            const std::optional<Window> &window) {
  return std::make_unique<Geotiffs>(folder, frame, maxima, window);
}

std::vector<std::shared_ptr<GridObserver>> make_maps_for_study(const Parameters::Output &output,
                                                               const Frame &frame, Solver &solver,
                                                               const Maxima &maxima) {
  using Content = Geotiffs::Content;
  std::vector<std::shared_ptr<GridObserver>> all = {std::make_shared<Geotiffs>(
      output.directory, frame, maxima, std::nullopt,
      output.formats.count(Format::geotiff) > 0 ? Content::bed : Content::bed_and_depth)};
  for (const Window &window : read_windows(output, frame, solver))
    all.push_back(
        std::make_shared<Geotiffs>(output.directory, frame, maxima, window, Content::bed));
  return all;
}

} // namespace tarn
