#include "fields/slices.h"

#include "fields/linear_pieces.h"
#include "fields/placement.h"
#include "fields/slice_times.h"
#include "fields/totals.h"
#include "gis/slice_cache.h"

#include <fmt/core.h>
#include <tarn/exceptions.h>

namespace tarn {
namespace {

class Slices final : public ScalarField {
public:
  Slices(std::shared_ptr<const NetcdfVariable> given, FileSource options,
         std::shared_ptr<const Frame> frame, SliceUse use)
      : variable(std::move(given)), source(std::move(options)), frame(std::move(frame)),
        use(std::move(use)), has_gaps(this->use.measure.sampling == Sampling::commonest),
        cache(variable) {
    if (!this->use.slice)
      times = std::make_shared<SliceTimes>(*variable, source, this->use);
    if (variable->centres.lattice() && variable->times.size() > 1 && !this->use.is_at_boundary) {
      FileSource plain = source;
      plain.hold = false;
      plain.given.erase("totals");
      outline = make_raster(plain, this->frame, this->use.measure);
    }
  }

  double value(const Position &place, double time) const override {
    const Position at = placement ? placement->in_pixels(place) : Position{0, 0};
    if (placement && !placement->covers(at, has_gaps && !use.is_at_boundary ? 0 : 0.5)) {
      if (has_gaps)
        return NAN;
      if (use.is_at_boundary || std::isnan(at[0] + at[1]))
        throw InputError(fmt::format("{} does not reach to {}. Use a larger part of the file.",
                                     source.path.string(), describe(place)));
    }
    const auto [slice, share] = times ? times->at(time) : std::pair(*use.slice, 0.0);
    const double before = value_in(slice, place, at);
    return share == 0 ? before : before + share * (value_in(slice + 1, place, at) - before);
  }

  /// Only a single pixel is a field in time alone.
  std::optional<double> mean_if_rough(double from, double to) const override {
    return mean_across_knots(*this, series_knots, from, to);
  }

  bool is_sampled() const override { return true; }
  bool depends_on_time() const override { return times != nullptr; }
  bool depends_on_position() const override { return variable->centres.cells != Index{1, 1}; }
  std::optional<std::vector<double>> knots() const override {
    return times ? times->knots() : std::vector<double>();
  }

  std::shared_ptr<ScalarField> copy_for_thread() const override {
    return std::make_shared<Slices>(*this);
  }
  void drop_cache() const override { cache.clear(); }
  void allow_gaps() override { has_gaps = true; }

  bool lend_coordinates(Frame &to) override { return outline && outline->lend_coordinates(to); }
  std::optional<Lattice> own_lattice() const override {
    return outline ? outline->own_lattice() : std::nullopt;
  }

  void fit(const Lattice &lattice, double run_end) override {
    cells = lattice;
    end = run_end;
    if (times && times->has_intervals()) {
      const TotalsUnit totals(variable->label(), source, use.measure, *frame, lattice.dim);
      unit = totals.factor;
      holds_sums = totals.is_sum;
    } else {
      const auto middle_row = [this] {
        const Index &size = variable->centres.cells;
        return variable->read(use.slice.value_or(0), {{0, size[1] / 2}, {size[0], 1}});
      };
      unit = conversion_factor({variable->label(), middle_row}, source, use.measure, *frame,
                               cells.dim);
    }
    if (times) {
      times->require(end);
      if (const std::string note = times->note(); !note.empty())
        frame->notes.push_back(note);
    }
    if (!depends_on_position()) {
      series_knots = times ? times->knots() : std::vector<double>();
      return;
    }
    placement = std::make_shared<Placement>(*variable, *frame, lattice);
    if (has_gaps || use.is_at_boundary)
      return;
    placement->require_cover(source.path.string(), *frame);
    if (times && !use.measure.is_terrain)
      look_for_gaps();
  }

private:
  std::string describe(const Position &place) const {
    // PROJ's transformations serve one thread.
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    return cells.describe(frame->to_map(place));
  }

  double value_in(std::size_t slice, const Position &place, const Position &at) const {
    double stored = placement ? stored_at(slice, place, at) : cache(slice, {0, 0});
    if (std::isnan(stored) && use.is_at_boundary && placement)
      stored = nearest_value(slice, placement->nearest(at));
    if (std::isnan(stored) && !has_gaps) {
      if (use.is_at_boundary)
        throw InputError(fmt::format("{} has no data near {}. Fill the gap, or add a value for it "
                                     "after a semicolon.",
                                     variable->describe(slice), describe(place)));
      if (times && !use.measure.is_terrain)
        refuse_if_empty(slice);
    }
    return source.convert(stored * unit) / (holds_sums ? times->length(slice) : 1);
  }

  double stored_at(std::size_t slice, const Position &place, const Position &at) const {
    if (use.measure.sampling != Sampling::mean)
      return cache(slice, placement->nearest(at));
    // Summing differences from one pixel keeps a level surface exactly level.
    double reference = NAN, sum = 0, area = 0;
    placement->for_each_pixel(place, at, [&](const Index &pixel, double share) {
      if (const double value = cache(slice, pixel); !std::isnan(value)) {
        reference = area == 0 ? value : reference;
        sum += share * (value - reference);
        area += share;
      }
    });
    const bool is_gap =
        area < 1 - 1e-9 && !use.is_at_boundary &&
        (placement->is_coarser_than_pixels() ? area < 0.5
                                             : std::isnan(cache(slice, placement->nearest(at))));
    return is_gap ? NAN : reference + sum / area;
  }

  /// A model's coast is seldom the case's, so faces lie in its land.
  double nearest_value(std::size_t slice, const Index &from) const {
    auto &[known_slice, known] = nearest_values[slice % 2];
    if (std::exchange(known_slice, slice) != slice)
      known.clear();
    if (const auto found = known.find(from); found != known.end())
      return found->second;
    const int reach = has_gaps ? 2 : 100;
    double value = NAN;
    int least = reach * reach + 1;
    for (int ring = 1; ring * ring < least; ++ring)
      for (int j = -ring; j <= ring; ++j)
        for (int i = -ring; i <= ring; i += std::abs(j) == ring ? 1 : 2 * ring)
          if (const double own = cache(slice, placement->inside({from[0] + i, from[1] + j}));
              !std::isnan(own) && i * i + j * j < least) {
            least = i * i + j * j;
            value = own;
          }
    return known[from] = value;
  }

  /// Returns some places in the domain at which a slice has no data, and whether that is all.
  std::pair<std::vector<Position>, bool> gaps_in(std::size_t slice) const {
    if (!placement)
      return {{}, std::isnan(cache(slice, {0, 0}))};
    std::vector<Position> places = placement->probes();
    const std::size_t all = places.size();
    const auto has_data = [&](const Position &place) {
      return !std::isnan(cache(slice, placement->nearest(placement->in_pixels(place))));
    };
    places.erase(std::remove_if(places.begin(), places.end(), has_data), places.end());
    return {places, places.size() == all};
  }

  /// A radar that was off does not say that no rain fell.
  void refuse_if_empty(std::size_t slice) const {
    if (slice == checked_slices[slice % 2] || (end > 0 && slice > last_slice()))
      return;
    if (gaps_in(slice).second)
      throw InputError(fmt::format("{} has no data in the domain. Fill it in, or say what holds in "
                                   "gaps after a semicolon, as in \"; 0\".",
                                   variable->describe(slice)));
    checked_slices[slice % 2] = slice;
  }

  std::size_t last_slice() const {
    const auto [slice, share] = times->at(std::nextafter(end, 0.0));
    return slice + (share > 0 ? 1 : 0);
  }

  /// Reads as many of the run's slices as take a moment.
  void look_for_gaps() const {
    const std::size_t first = times->at(0).first, last = last_slice(),
                      pixels = Box{{}, variable->centres.cells}.points(),
                      affordable = std::clamp<std::size_t>(5000000 / pixels, 2, 500);
    bool is_noted = false;
    for (std::size_t slice = first; slice <= last; slice += 1 + (last - first) / affordable)
      if (const std::vector<Position> gaps = gaps_in(slice).first; !gaps.empty()) {
        refuse_if_empty(slice);
        if (!std::exchange(is_noted, true))
          frame->notes.push_back(
              fmt::format("{} has no data in a part of the domain, as at {}, so it does nothing "
                          "there. Say what holds in gaps after a semicolon, as in \"; 0\".",
                          variable->describe(slice), describe(gaps[0])));
      }
  }

  std::shared_ptr<const NetcdfVariable> variable;
  FileSource source;
  std::shared_ptr<const Frame> frame;
  SliceUse use;
  bool has_gaps, holds_sums = false;
  std::shared_ptr<const SliceTimes> times;    // unless it is steady
  std::shared_ptr<const Placement> placement; // unless it has one pixel
  std::shared_ptr<ScalarField> outline;       // a raster on the same pixels, if they are even
  std::vector<double> series_knots;
  Lattice cells;
  double unit = 1, end = 0;
  SliceCache cache;
  mutable std::array<std::optional<std::size_t>, 2> checked_slices;
  mutable std::array<std::pair<std::size_t, std::map<Index, double>>, 2> nearest_values;
};

} // namespace

std::unique_ptr<ScalarField> make_slices(std::shared_ptr<const NetcdfVariable> variable,
                                         const FileSource &source,
                                         std::shared_ptr<const Frame> frame, const SliceUse &use) {
  return std::make_unique<Slices>(std::move(variable), source, std::move(frame), use);
}

} // namespace tarn
