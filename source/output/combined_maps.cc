#include "output/combined_maps.h"

#include "gis/gdal_session.h"
#include "output/result_file.h"

#include <boost/algorithm/string/predicate.hpp>
#include <gdal.h>

namespace tarn {
namespace {

namespace fs = std::filesystem;
using MapHandle = std::unique_ptr<void, void (*)(void *)>;

constexpr double no_value = -9999;
constexpr const char *own_name_item = "TARN_STUDY_MAP";

MapHandle own_map(GDALDatasetH dataset) {
  return {dataset, [](void *handle) { GDALClose(handle); }};
}

MapHandle open_map(const fs::path &path) {
  // Without a list of its neighbours, GDAL would search the folder for them.
  const std::array<const char *, 2> drivers = {"GTiff", nullptr}, neighbours = {"", nullptr};
  return own_map(GDALOpenEx(gdal_path(path).c_str(), GDAL_OF_RASTER, drivers.data(), nullptr,
                            neighbours.data()));
}

/// One map of one run.
class RunMap {
public:
  explicit RunMap(const fs::path &path) : dataset(open_map(path)), path(path) {
    std::array<double, 6> transform{};
    check(dataset && GDALGetGeoTransform(dataset.get(), transform.data()) == CE_None);
    lattice.cells = {GDALGetRasterXSize(dataset.get()), GDALGetRasterYSize(dataset.get())};
    lattice.lower = {transform[0], transform[3] + transform[5] * lattice.cells[1]};
    lattice.upper = {transform[0] + transform[1] * lattice.cells[0], transform[3]};
  }

  /// Calls `visit` with the number of each cell in the `band` of `target` whose centre has a value.
  template <typename Visit>
  void sample(const Lattice &target, const Box &band, const Visit &visit) const {
    const auto cell = [&](int a, int n) {
      const double at = (target.centre(a, n) - lattice.lower[a]) / lattice.spacing(a);
      return std::clamp(static_cast<int>(std::floor(at + 1e-6)), 0, lattice.cells[a] - 1);
    };
    const int nx = lattice.cells[0];
    std::vector<int> columns(band.size[0]);
    for (int i = 0; i < band.size[0]; ++i)
      columns[i] = cell(0, i);
    std::vector<double> row(nx);
    for (int j = 0; j < band.size[1]; ++j) {
      check(GDALRasterIO(GDALGetRasterBand(dataset.get(), 1), GF_Read, 0,
                         lattice.cells[1] - 1 - cell(1, band.first[1] + j), nx, 1, row.data(), nx,
                         1, GDT_Float64, 0, 0) == CE_None);
      for (int i = 0; i < band.size[0]; ++i)
        if (row[columns[i]] != no_value)
          visit(j * columns.size() + i, row[columns[i]]);
    }
  }

  MapHandle dataset;
  Lattice lattice;

private:
  void check(bool has_worked) const {
    if (!has_worked)
      throw RunError(path.string() + " cannot be read. Delete it, and run the study again.");
  }

  fs::path path;
};

/// A window is rounded outwards to whole cells, so its edges move with the grid.
bool cover_the_same_ground(const Lattice &a, const Lattice &b) {
  const auto agree = [&](int axis) {
    return std::max(std::abs(a.lower[axis] - b.lower[axis]),
                    std::abs(a.upper[axis] - b.upper[axis])) <
           0.999 * std::max(a.spacing(axis), b.spacing(axis));
  };
  return agree(0) && agree(1);
}

/// It appears under its name once it is whole.
class StudyMap {
public:
  StudyMap(const fs::path &path, const RunMap &model, const char *unit,
           const std::string &description)
      : path(path), draft(path.string() + ".part"), cells(model.lattice.cells) {
    if (fs::exists(path))
      throw write_error(path, "no study wrote the file of that name, so move it away");
    const std::array<const char *, 6> options = {"COMPRESS=DEFLATE", "PREDICTOR=3",      "ZLEVEL=1",
                                                 "BLOCKYSIZE=1",     "BIGTIFF=IF_SAFER", nullptr};
    dataset.reset(GDALCreate(GDALGetDriverByName("GTiff"), gdal_path(draft).c_str(), cells[0],
                             cells[1], 1, GDT_Float64, options.data()));
    check(dataset != nullptr);
    std::array<double, 6> transform{};
    GDALGetGeoTransform(model.dataset.get(), transform.data());
    GDALSetGeoTransform(dataset.get(), transform.data());
    GDALSetProjection(dataset.get(), GDALGetProjectionRef(model.dataset.get()));
    GDALSetMetadataItem(dataset.get(), own_name_item, path.filename().c_str(), nullptr);
    GDALSetMetadataItem(dataset.get(), "TIFFTAG_IMAGEDESCRIPTION", description.c_str(), nullptr);
    GDALSetRasterNoDataValue(band(), no_value);
    GDALSetRasterUnitType(band(), unit);
  }

  void write(const Box &rows, std::vector<double> values) {
    std::replace_if(
        values.begin(), values.end(), [](double value) { return std::isnan(value); }, no_value);
    for (int j = 0; j < rows.size[1]; ++j)
      check(GDALRasterIO(band(), GF_Write, 0, cells[1] - 1 - rows.first[1] - j, cells[0], 1,
                         &values[static_cast<std::size_t>(j) * cells[0]], cells[0], 1, GDT_Float64,
                         0, 0) == CE_None);
    GDALFlushCache(dataset.get());
    check(true);
  }

  void close() {
    dataset.reset();
    check(true);
    fs::rename(draft, path);
  }

private:
  GDALRasterBandH band() const { return GDALGetRasterBand(dataset.get(), 1); }

  void check(bool has_worked) const {
    if (!has_worked || CPLGetLastErrorType() >= CE_Failure)
      throw write_error(path, CPLGetLastErrorMsg());
  }

  fs::path path, draft;
  Index cells;
  MapHandle dataset = own_map(nullptr);
};

} // namespace

CombinedMaps::CombinedMaps(const std::vector<RunMaps> &all) {
  const GdalSession session;
  const RunMap first(all.at(0).depth);
  const std::string projection = GDALGetProjectionRef(first.dataset.get());
  system = CoordinateSystem::of(GDALGetSpatialRef(first.dataset.get()));
  lattice = first.lattice;
  for (std::size_t n = 0; n < all.size(); ++n) {
    const RunMap map(all[n].depth);
    if (!cover_the_same_ground(map.lattice, first.lattice) ||
        projection != GDALGetProjectionRef(map.dataset.get())) {
      left_out.push_back(n);
      continue;
    }
    has_several_grids = has_several_grids || map.lattice.cells != lattice.cells;
    if (map.lattice.box().points() > lattice.box().points()) {
      lattice = map.lattice;
      finest = runs.size();
    }
    runs.push_back(all[n]);
    total_weight += all[n].weight;
  }
}

void CombinedMaps::write(const fs::path &prefix, const std::string &description,
                         const std::function<void(const Row &)> &show) const {
  const GdalSession session;
  const RunMap model(runs[finest].depth);
  StudyMap depths(prefix.string() + "max_depth.tif", model, "m", description);
  StudyMap shares(prefix.string() + "flood_share.tif", model, "1", description);
  constexpr int cells_of_a_band = 1 << 21;
  const int nx = lattice.cells[0], height = std::max(1, cells_of_a_band / nx);
  for (int first = 0; first < lattice.cells[1]; first += height) {
    const Box band = {{0, first}, {nx, std::min(height, lattice.cells[1] - first)}};
    std::vector<double> depth(band.points(), NAN), bed = depth, share(band.points(), 0);
    RunMap(runs[finest].bed).sample(lattice, band, [&](std::size_t p, double z) { bed[p] = z; });
    for (const RunMaps &run : runs)
      RunMap(run.depth).sample(lattice, band, [&](std::size_t p, double own) {
        depth[p] = std::fmax(depth[p], own);
        share[p] += run.weight;
      });
    for (std::size_t p = 0; p < share.size(); ++p)
      share[p] = std::isnan(bed[p]) && std::isnan(depth[p]) ? NAN : share[p] / total_weight;
    depths.write(band, depth);
    shares.write(band, share);
    for (int j = 0; j < band.size[1]; ++j) {
      const std::size_t at = static_cast<std::size_t>(j) * nx;
      show({first + j, &depth[at], &share[at], &bed[at]});
    }
  }
  depths.close();
  shares.close();
}

void CombinedMaps::remove_from(const fs::path &folder) {
  std::vector<std::string> own;
  for (const fs::directory_entry &entry : fs::directory_iterator(folder)) {
    const std::string name = entry.path().filename();
    if (!entry.is_regular_file() ||
        (!boost::ends_with(name, "_max_depth.tif") && !boost::ends_with(name, "_flood_share.tif")))
      continue;
    const GdalSession session;
    const MapHandle map = open_map(entry.path());
    const char *mark = map ? GDALGetMetadataItem(map.get(), own_name_item, nullptr) : nullptr;
    if (mark != nullptr && name == mark)
      own.push_back(name);
  }
  // GIS programs keep a map's statistics beside it, and would show the next map by them.
  for (const std::string &name : own)
    for (const char *suffix : {"", ".aux.xml", ".ovr"})
      fs::remove(folder / (name + suffix));
}

} // namespace tarn
