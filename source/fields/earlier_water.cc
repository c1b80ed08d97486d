// The water of an earlier run on another grid. A mean of depths would ruffle a lake, as the new bed
// has other details, and a mean of surfaces would lift its shore, as dry land's is the bed.

#include "fields/conversion.h"
#include "fields/placement.h"
#include "fields/slices.h"
#include "gis/slice_cache.h"

namespace tarn {
namespace {

class EarlierWater final : public ScalarField {
public:
  EarlierWater(const NetcdfVariable &given, std::size_t slice, FileSource source,
               std::shared_ptr<const Frame> frame, Measure measure,
               std::shared_ptr<ScalarField> bed)
      : variable(given.sibling(given.name())), slice(slice), source(std::move(source)),
        frame(std::move(frame)), measure(std::move(measure)), bed(std::move(bed)),
        is_surface(given.name() == "surface"), is_depth(given.name() == "depth"), values(variable),
        surfaces(given.sibling("surface")), depths(given.sibling("depth")) {}

  double value(const Position &place, double /*time*/) const override {
    const Position at = placement->in_pixels(place);
    if (!placement->covers(at, has_gaps ? 0 : 1))
      return NAN;
    if (!is_surface && (placement->is_on_own_cells() || !is_same_ground))
      return source.convert(unit * mean_of(values, place, at));
    const double ground = ground_at(place), surface = surface_at(place, at, ground);
    if (std::isnan(surface))
      return NAN;
    if (is_surface)
      return surface > ground ? source.convert(unit * surface) : ground;
    const double depth = std::max(0.0, surface - ground);
    if (is_depth)
      return source.convert(unit * depth);
    // It keeps its velocity, since a discharge would make thin water race.
    const double old_depth = mean_of(depths, place, at);
    return source.convert(old_depth > 0 ? unit * mean_of(values, place, at) * depth / old_depth
                                        : 0);
  }

  bool is_sampled() const override { return true; }
  void allow_gaps() override { has_gaps = true; }

  void drop_cache() const override {
    for (const SliceCache *cache : {&values, &surfaces, &depths})
      cache->clear();
  }

  std::shared_ptr<ScalarField> copy_for_thread() const override {
    auto copy = std::make_shared<EarlierWater>(*this);
    return bed && !(copy->bed = bed->copy_for_thread()) ? nullptr : copy;
  }

  void fit(const Lattice &lattice, double /*end*/) override {
    unit = conversion_factor({variable->label(), {}}, source, measure, *frame, lattice.dim);
    placement = std::make_shared<Placement>(*variable, *frame, lattice);
    if (!has_gaps)
      placement->require_cover(source.path.string(), *frame);
    compare_grounds();
  }

private:
  double ground_at(const Position &place) const { return bed ? bed->value(place, 0) : 0; }

  double mean_of(const SliceCache &cache, const Position &place, const Position &at) const {
    double sum = 0, area = 0;
    placement->for_each_pixel(place, at, [&](const Index &pixel, double share) {
      if (const double value = cache(slice, pixel); !std::isnan(value)) {
        sum += share * value;
        area += share;
      }
    });
    return area > 0 ? sum / area : NAN;
  }

  /// Water that stands keeps its level, and a sheet that runs down a slope keeps its depth.
  double surface_at(const Position &place, const Position &at, double ground) const {
    double deepest = -1, level = NAN;
    placement->for_each_pixel(place, at, [&](const Index &pixel, double /*share*/) {
      if (const double depth = depths(slice, pixel); depth > deepest) {
        deepest = depth;
        level = surfaces(slice, pixel);
      }
    });
    if (deepest <= 0)
      return deepest == 0 ? ground : NAN;

    double rise = 0, pool = 0, film = 0;
    // The film that water leaves behind must not fill the hollows of a finer bed.
    constexpr double thinnest_pool = 1e-4;
    bool is_sheet = deepest < thinnest_pool;
    placement->for_each_pixel(place, at, [&](const Index &pixel, double share) {
      const double depth = depths(slice, pixel), above = surfaces(slice, pixel) - level;
      if (depth > 0 && above < depth && above > -deepest) {
        rise += share * above;
        pool += share;
      } else if (depth >= 0) {
        film += share * depth;
        is_sheet = is_sheet || above <= -deepest || depth > 0.5 * deepest;
      }
    });
    return is_sheet ? ground + mean_of(depths, place, at)
                    : std::max(level + rise / pool, ground + film);
  }

  /// A depth that is given for other terrain is meant as a depth.
  void compare_grounds() {
    double least = HUGE_VAL, greatest = -HUGE_VAL, shift = 0, count = 0;
    for (const Position &place : placement->probes()) {
      const Position at = placement->in_pixels(place);
      if (!placement->covers(at, 0))
        continue;
      const double old = mean_of(surfaces, place, at) - mean_of(depths, place, at),
                   now = ground_at(place);
      if (std::isnan(old + now))
        continue;
      least = std::min({least, old, now});
      greatest = std::max({greatest, old, now});
      shift += now - old;
      ++count;
    }
    is_same_ground = std::abs(shift) <= count * (0.1 * (greatest - least) + 1e-6);
  }

  std::shared_ptr<const NetcdfVariable> variable;
  std::size_t slice;
  FileSource source;
  std::shared_ptr<const Frame> frame;
  Measure measure;
  std::shared_ptr<ScalarField> bed;
  bool is_surface, is_depth, has_gaps = false, is_same_ground = true;
  SliceCache values, surfaces, depths;
  std::shared_ptr<const Placement> placement;
  double unit = 1;
};

} // namespace

std::unique_ptr<ScalarField> make_earlier_water(const NetcdfVariable &variable, std::size_t slice,
                                                const FileSource &source,
                                                std::shared_ptr<const Frame> frame,
                                                const Measure &measure,
                                                std::shared_ptr<ScalarField> bed) {
  const std::string name = variable.name();
  const bool is_elevation = measure.vertical != Measure::Vertical::no;
  const bool fits =
      is_elevation ? name == "surface" : name == "depth" || name.rfind("discharge_", 0) == 0;
  if (!fits || !variable.sibling("surface") || !variable.sibling("depth") ||
      variable.centres.cells == Index{1, 1})
    return nullptr;
  return std::make_unique<EarlierWater>(variable, slice, source, std::move(frame), measure,
                                        std::move(bed));
}

} // namespace tarn
