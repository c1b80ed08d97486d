#include "fields/field_kinds.h"

#include "fields/classes.h"
#include "fields/conversion.h"
#include "fields/landmarks.h"
#include "gis/resampling.h"

#include <tarn/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace tarn {
namespace {

class Raster final : public ScalarField {
public:
  Raster(const FileSource &source, std::shared_ptr<const Frame> frame, Measure measure)
      : source(source),
        shared_file(std::make_shared<RasterFile>(RasterClasses::of_raster(source), frame->rules)),
        file(*shared_file), frame(std::move(frame)), system(file.system()),
        measure(std::move(measure)), has_gaps(is_of_levels()),
        cache(file, [this](double value) { return converted(value); }) {
    if (source.hold && !source.time)
      throw InputError(file.name() + " is a raster, and outside= is for tables and for rasters "
                                     "with a time=. Remove the option.");
  }

  double value(const Position &place, double /*time*/) const override {
    const Position position = transform.to_file(place);
    if (has_gaps && !covers(position, {0, 0}))
      return NAN;
    return classes ? classes->sample(resampling, cache, position) : resampling(cache, position);
  }

  double detail(const Position &place) const override {
    const Position position = transform.to_file(place);
    return covers(position, {0, 0}) ? resampling.nearest(cache, position) : NAN;
  }

  int details_per_cell() const override {
    // On a grid that is finer still, a crest of one pixel keeps most of its height.
    const double pixels = std::max(resampling.cell[0], resampling.cell[1]);
    return is_on_own_cells || pixels < 0.6
               ? 0
               : static_cast<int>(std::clamp(std::ceil(pixels), 4.0, 256.0));
  }

  std::vector<Position> landmarks() const override {
    if (transform.is_affine()) {
      const auto [lower, upper] = transform.from_file(extent());
      if (dim == 1)
        return {{lower[0] + 1e-5 * cells.spacing(0), 0}, {upper[0] - 1e-5 * cells.spacing(0), 0}};
      return landmarks_along({{lower, {upper[0], lower[1]}, upper, {lower[0], upper[1]}}}, cells);
    }
    // The edges are curved, so their chords keep a little inside.
    Bounds inner = extent();
    for (int a = 0; a < 2; ++a) {
      inner.lower[a] += 0.05 * file.lattice().spacing(a);
      inner.upper[a] -= 0.05 * file.lattice().spacing(a);
    }
    std::vector<std::vector<Position>> chords;
    int last_side = -1;
    Position last = {};
    inner.for_each_edge_point([&](int side, const Position &point) {
      const Position place = transform.from_file(point);
      if (std::exchange(last_side, side) == side)
        chords.push_back({last, place});
      last = place;
    });
    return landmarks_along(chords, cells);
  }

  bool is_sampled() const override { return true; }
  void allow_gaps() override { has_gaps = true; }
  void drop_cache() const override {
    cache.clear();
    if (classes)
      classes->drop_cache();
  }

  /// PROJ's transformations serve one thread.
  std::shared_ptr<ScalarField> copy_for_thread() const override {
    return transform.is_affine() ? std::make_shared<Raster>(*this) : nullptr;
  }

  bool lend_coordinates(Frame &to) override {
    if (!system.is_known() && !to.is_sphere() &&
        (looks_like_degrees() || (spans_the_globe() && !to.rules.keeps_first_for(file.name())))) {
      system = CoordinateSystem::named("degrees");
      to.notes.push_back(file.name() +
                         " names no coordinate system, and is taken to be in degrees. Say which it "
                         "is with \", crs=degrees\" or \", crs=metres\".");
    }
    to.adopt(system, extent());
    return true;
  }

  std::optional<Lattice> own_lattice() const override {
    const Transform to_pixels = transform_now();
    Lattice lattice = file.lattice();
    const auto place = [&](const Bounds &box) {
      lattice.lower = box.lower;
      lattice.upper = box.upper;
    };
    if (to_pixels.is_affine()) {
      place(frame->window() ? to_pixels.from_file(round_the_window(to_pixels))
            : frame->is_sphere()
                ? to_pixels.from_file(extent())
                : Bounds{to_pixels.from_file(lattice.lower), to_pixels.from_file(lattice.upper)});
      return lattice;
    }

    // Far from the window, a large raster has no place in its frame.
    const bool is_windowed =
        frame->window() &&
        covers(to_pixels, *frame->window(), {0.5 * lattice.spacing(0), 0.5 * lattice.spacing(1)});
    const Bounds box = is_windowed ? *frame->window() : inscribed_box(to_pixels, extent());
    if (frame->is_stretched() && !(box.lower[0] < box.upper[0] && box.lower[1] < box.upper[1]))
      throw InputError(file.name() + " is so skewed on the ground that no rectangle fits into it. "
                                     "Reproject it to UTM with gdalwarp.");
    place(box);
    const Position size = pixel_size(to_pixels, box.middle());
    for (int a = 0; a < 2; ++a)
      lattice.cells[a] = static_cast<int>(std::fmin(
          std::fmax(1.0, std::round((lattice.upper[a] - lattice.lower[a]) / size[a])), 1e9));
    return lattice;
  }

  void fit(const Lattice &lattice, double /*end*/) override {
    const Lattice &pixels = file.lattice();
    const Bounds domain = {lattice.lower, lattice.upper};
    transform = transform_now();
    cells = lattice;
    if (source.given.count("classes") > 0)
      classes.emplace(source, file, measure, *frame, lattice.dim);
    else if (source.value)
      unit = source.units.empty() ? 1 : factor_of_option(source.units, measure, lattice.dim);
    else
      unit = conversion_factor({file.label(), [this] { return file.sample(); },
                                (system.is_known() ? system : frame->map()).unit},
                               source, measure, *frame, lattice.dim);
    dim = lattice.dim;
    if (dim == 1 && pixels.cells[1] > 1)
      throw InputError(file.name() + " is a 2D raster, but the case is 1D. Give a profile in x, or "
                                     "give the keys of Domain two entries each.");
    resampling.pixels = pixels;
    resampling.pixels.dim = dim;
    const Position size = pixel_size(transform, domain.middle()),
                   corner = transform.to_file(lattice.lower);
    Position slack = {0, 0};
    is_on_own_cells = transform.is_affine();
    for (int a = 0; a < dim; ++a) {
      resampling.cell[a] = snapped(lattice.spacing(a) / size[a]);
      const double offset = snapped((corner[a] - pixels.lower[a]) / pixels.spacing(a));
      is_on_own_cells = is_on_own_cells && resampling.cell[a] == 1 && offset == std::round(offset);
      // A hundredth of a cell allows for corners that were rounded when they were typed.
      slack[a] = pixels.spacing(a) *
                 (transform.is_affine() ? 0.01 * std::min(1.0, lattice.spacing(a) / size[a]) : 0.5);
    }
    if (!has_gaps && !covers(transform, domain, slack))
      throw InputError(fmt::format("the raster {} does not cover the domain: it spans {}, and "
                                   "the domain {}. Shrink the Domain, or use a larger raster.",
                                   file.name(), pixels.describe_extent(),
                                   frame->describe_extent(lattice)));
    if (period() > 0 && reaches_the_seam(domain) && !frame->rules.keeps_first_for(file.name()))
      resampling.period = period();
    choose_sampling();
  }

private:
  Bounds extent() const { return {file.lattice().lower, file.lattice().upper}; }

  bool is_of_levels() const { return measure.sampling == Sampling::commonest; }

  double converted(double stored) const {
    if (classes)
      return classes->value_of(stored);
    return source.convert((std::isnan(stored) ? stored : source.value.value_or(stored)) * unit);
  }

  Transform transform_now() const {
    return frame->to_file(system, file.lattice().middle(), file.name());
  }

  void choose_sampling() {
    if (is_of_levels()) {
      // The greatest pixel in all of a cell counts, where a region looks at an eighth of it.
      resampling.sampling = Sampling::region;
      resampling.cell = {8 * resampling.cell[0], 8 * resampling.cell[1]};
      return;
    }
    Sampling sampling = measure.sampling;
    // A palette on the terrain is only there to colour it.
    if (sampling == Sampling::mean && measure.vertical != Measure::Vertical::ground && !classes &&
        file.holds_classes())
      sampling = Sampling::commonest;
    const bool is_as_mean =
        sampling == Sampling::mean || (is_on_own_cells && sampling != Sampling::region);
    if (!is_as_mean && !frame->rules.keeps_first_for(file.name()))
      resampling.sampling = sampling;
  }

  /// Counts the columns that go once round the globe, or returns 0. Some rasters repeat the first
  /// at their end.
  int period() const {
    const Lattice &pixels = file.lattice();
    const double columns = 360 / pixels.spacing(0);
    return (system.is_known() ? system : frame->map()).is_geographic &&
                   std::round(columns) <= pixels.cells[0] &&
                   std::abs(columns - std::round(columns)) < 0.25
               ? static_cast<int>(std::round(columns))
               : 0;
  }

  bool reaches_the_seam(const Bounds &domain) const {
    double west = HUGE_VAL, east = -HUGE_VAL;
    domain.for_each_edge_point([&](int /*side*/, const Position &point) {
      const double longitude = transform.to_file(point)[0];
      west = std::fmin(west, longitude);
      east = std::fmax(east, longitude);
    });
    const double pixel = file.lattice().spacing(0);
    return east - west > 180 || west < extent().lower[0] + pixel ||
           east > extent().upper[0] - pixel;
  }

  /// Returns the extent, turned by whole pixels if it circles the globe, so that the window is
  /// inside.
  Bounds round_the_window(const Transform &to_pixels) const {
    Bounds box = extent();
    if (period() == 0)
      return box;
    const double pixel = file.lattice().spacing(0),
                 longitude = to_pixels.to_file(frame->window()->middle())[0];
    const double shift = pixel * std::round((longitude - box.middle()[0]) / pixel);
    box.lower[0] += shift;
    box.upper[0] += shift;
    return box;
  }

  /// Returns the size in m, near `place`.
  Position pixel_size(const Transform &to_pixels, const Position &place) const {
    const Lattice &pixels = file.lattice();
    const Position at = to_pixels.to_file(place);
    const auto length = [&](Position from, Position to) {
      from = to_pixels.from_file(from);
      to = to_pixels.from_file(to);
      return std::hypot(to[0] - from[0], to[1] - from[1]);
    };
    Position size;
    for (int a = 0; a < 2; ++a) {
      // The mean over the whole raster keeps the most digits, and serves if it is true here.
      Position from = pixels.middle(), to = from;
      from[a] = pixels.lower[a];
      to[a] = pixels.upper[a];
      size[a] = length(from, to) / pixels.cells[a];
      from = to = at;
      from[a] -= 0.05 * pixels.spacing(a);
      to[a] += 0.05 * pixels.spacing(a);
      if (const double local = 10 * length(from, to); std::isfinite(local) &&
                                                      !(std::abs(size[a] / local - 1) < 0.02) &&
                                                      !frame->rules.keeps_first_for(file.name()))
        size[a] = local;
    }
    return size;
  }

  bool covers(const Transform &to_pixels, const Bounds &domain, const Position &slack) const {
    bool is_covered = true;
    domain.for_each_edge_point([&](int /*side*/, const Position &point) {
      is_covered = is_covered && covers(to_pixels.to_file(point), slack);
    });
    return is_covered;
  }

  bool covers(const Position &position, const Position &slack) const {
    for (int a = period() > 0 ? 1 : 0; a < dim; ++a)
      if (!(position[a] >= file.lattice().lower[a] - slack[a] &&
            position[a] <= file.lattice().upper[a] + slack[a]))
        return false;
    return true;
  }

  /// Terrain in degrees, if it is read as metres, is far higher or deeper than it is wide.
  bool looks_like_degrees() const {
    const Lattice &pixels = file.lattice();
    const Position &lower = pixels.lower, &upper = pixels.upper;
    const double cell = std::max(pixels.spacing(0), pixels.spacing(1));
    if (lower[0] < -181 || upper[0] > 361 || lower[1] < -91 || upper[1] > 91 || cell > 0.3 ||
        std::hypot(lower[0], lower[1]) < 2 * cell)
      return false;
    double least = INFINITY, greatest = -INFINITY;
    for (int j = 0; j < pixels.cells[1]; j += 1 + pixels.cells[1] / 16)
      for (const double value : file.read({{0, j}, {pixels.cells[0], 1}})) {
        least = std::fmin(least, source.convert(value));
        greatest = std::fmax(greatest, source.convert(value));
      }
    return std::max(greatest - least, -least) >
           5 * std::max(upper[0] - lower[0], upper[1] - lower[1]);
  }

  bool spans_the_globe() const {
    const auto [lower, upper] = extent();
    const double pixel = 1.001 * file.lattice().spacing(0);
    return (std::abs(lower[0] + 180) <= pixel || std::abs(lower[0]) <= pixel) &&
           std::abs(upper[0] - lower[0] - 360) <= pixel && std::abs(lower[1] + 90) <= pixel &&
           std::abs(upper[1] - 90) <= pixel;
  }

  FileSource source;
  std::shared_ptr<const RasterFile> shared_file;
  const RasterFile &file;
  std::shared_ptr<const Frame> frame;
  CoordinateSystem system;
  Measure measure;
  bool has_gaps = false, is_on_own_cells = false;
  Lattice cells;
  Transform transform;
  double unit = 1;
  int dim = 2;
  PixelCache cache;
  Resampling resampling;
  std::optional<RasterClasses> classes;
};

} // namespace

std::unique_ptr<ScalarField>
make_raster(const FileSource &source, std::shared_ptr<const Frame> frame, const Measure &measure) {
  return std::make_unique<Raster>(source, std::move(frame), measure);
}

} // namespace tarn
