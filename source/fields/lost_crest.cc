#include "fields/lost_crest.h"

#include <cmath>
#include <tuple>

namespace tarn {
namespace {

// In cells from the top: where a crest has ended, and how far the ground beside it is looked at.
constexpr double crest_foot = 1.25, crest_reach = 3.5;

// As shares of its height: how uneven that ground may be, and the least loss that is worth a word.
constexpr double most_unevenness = 0.25, least_loss = 0.25;

// In m. What is higher, and not as steep as a dam, is a range of hills or an ocean ridge.
constexpr double highest_levee = 12;

// In half cells.
constexpr int least_length = 8;

/// The bed's details on a line along one axis.
class Transect {
public:
  /// Samples are counted from the domain's edge, `per_cell` to a cell. `across` places the line.
  Transect(const ScalarField &bed, const Lattice &lattice, int axis, int per_cell, double across,
           long from, long to)
      : lattice(lattice), axis(axis), per_cell(per_cell), across(across),
        first(std::max(0L, from - samples_in(crest_reach))) {
    const long end = std::min(to + samples_in(crest_reach) + 1, samples_in(lattice.cells[axis]));
    for (long n = first; n < end; ++n)
      values.push_back(bed.detail(place(n)));
  }

  Position place(long sample) const {
    Position position = {across, across};
    position[axis] = lattice.lower[axis] +
                     (static_cast<double>(sample) + 0.5) / per_cell * lattice.spacing(axis);
    return position;
  }

  /// Returns NaN off the domain.
  double at(long sample) const {
    return sample < first || sample - first >= static_cast<long>(values.size())
               ? NAN
               : values[sample - first];
  }

  /// Returns how high a crest with its top here stands above the ground. It is 0 if there is none,
  /// or one that is lower than `least`.
  double height_at(long top, double least) const {
    const double value = at(top);
    if (!(value > at(top - 1) && value >= at(top + 1)))
      return 0;
    std::array<double, 2> falls = {0, 0};
    for (const int side : {0, 1})
      for (long n = 1; n <= samples_in(crest_foot); ++n) {
        const double other = at(top + side_outward(side) * n);
        if (other > value)
          return 0;
        falls[side] = std::fmax(falls[side], value - other);
      }
    if (std::min(falls[0], falls[1]) < least)
      return 0;
    // The ground may be level, or slope alike on both sides.
    const double foot = samples_in(crest_foot), far = samples_in(0.5 * (crest_foot + crest_reach));
    const double slope = (at(top + std::lround(far)) - at(top - std::lround(far))) / (2 * far);
    double height = 0;
    for (const int side : {0, 1})
      for (const double tilt : {0.0, slope})
        if (const double own = height_over(top, side, tilt);
            own >= least && falls[1 - side] + std::abs(tilt) * foot >= 0.5 * own)
          height = std::max(height, own);
    return height;
  }

private:
  long samples_in(double cells) const { return std::lround(cells * per_cell); }

  /// Returns the top's height over the ground on one side, if that is even, and else 0.
  double height_over(long top, int side, double tilt) const {
    std::vector<double> ground;
    for (long n = samples_in(crest_foot); n <= samples_in(crest_reach); ++n)
      if (const long step = side_outward(side) * n;
          std::isfinite(at(top + step)) && std::isfinite(tilt))
        ground.push_back(at(top + step) - tilt * static_cast<double>(step));
    if (static_cast<long>(ground.size()) < std::max(2L, samples_in(0.5)))
      return 0;
    // A ditch or a house does not make it uneven.
    std::sort(ground.begin(), ground.end());
    const std::size_t odd = ground.size() / 6;
    const double low = ground[odd], high = ground[ground.size() - 1 - odd];
    return high - low <= most_unevenness * (at(top) - high) ? at(top) - high : 0;
  }

  const Lattice &lattice;
  int axis, per_cell;
  double across;
  long first;
  std::vector<double> values;
};

/// Looks along the lines of cells on one axis for the crests that cross them.
class CrestSearch {
public:
  CrestSearch(const ScalarField &bed, const Lattice &lattice, int axis)
      : bed(bed), lattice(lattice), axis(axis), per_cell(bed.details_per_cell()),
        least_height(std::min(0.25, 0.05 * lattice.full_width(axis)) +
                     0.005 * lattice.full_width(axis)) {}

  void search(const Box &box, const IsHeld &is_held, LostCrest &worst) const {
    const int other = 1 - axis, stride = line_stride();
    const long from = static_cast<long>(box.first[axis]) * per_cell,
               to = static_cast<long>(box.end(axis)) * per_cell;
    for (int line = box.first[other]; line < box.end(other); ++line) {
      if (line % stride != std::min(stride, lattice.cells[other]) / 2)
        continue;
      const Transect transect(bed, lattice, axis, per_cell, lattice.centre(other, line), from, to);
      for (long top = from; top < to; ++top) {
        const double height = transect.height_at(top, least_height);
        if (height == 0 || (height > highest_levee && height < 0.5 * lattice.full_width(axis)))
          continue;
        const LostCrest crest = {transect.at(top) - highest_cell(top / per_cell, line),
                                 transect.at(top), transect.place(top)};
        if (crest.loss >= std::max(least_loss * height, least_height) &&
            crest.is_worse_than(worst) && !(is_held && is_held(crest.place)) &&
            is_long(top, line, height, crest.top))
          worst = crest;
      }
    }
  }

private:
  int line_stride() const {
    const auto cells = static_cast<double>(lattice.box().points());
    const double budget = std::max(bed.is_sampled() ? 2e6 : 1e5, 0.5 * cells);
    return static_cast<int>(std::ceil(2 * per_cell * cells / budget));
  }

  /// Returns the highest of the cells round one on its line. It is NaN if one is solid, and so
  /// holds the water back.
  double highest_cell(long cell, int line) const {
    double highest = -HUGE_VAL;
    for (long n = std::max(0L, cell - 1); n <= std::min(cell + 1, lattice.cells[axis] - 1L); ++n) {
      Index point = {line, line};
      point[axis] = static_cast<int>(n);
      const double value = bed.value(lattice.centre(point), 0);
      if (std::isnan(value))
        return NAN;
      highest = std::max(highest, value);
    }
    return highest;
  }

  /// Follows a crest both ways. One that crosses the line at under 45 degrees is the other axis's.
  bool is_long(long start, int line, double height, double elevation) const {
    const int other = 1 - axis;
    const long sway =
        1 + std::lround(0.5 * per_cell * lattice.spacing(other) / lattice.spacing(axis));
    int length = 0, edges = 0;
    for (int side = 0; lattice.dim == 2 && side < 2; ++side) {
      long top = start;
      bool has_top = true;
      double last = elevation;
      for (int step = 1; has_top && length < least_length; ++step) {
        const double across =
            lattice.centre(other, line) + side_outward(side) * 0.5 * step * lattice.spacing(other);
        if (across <= lattice.lower[other] || across >= lattice.upper[other]) {
          ++edges;
          break;
        }
        const long from = top - sway, to = top + sway + 1;
        const Transect transect(bed, lattice, axis, per_cell, across, from - per_cell,
                                to + per_cell);
        has_top = false;
        // The highest point of a broad top may lie anywhere on it.
        for (long n = from - per_cell / 2; n < to + per_cell / 2 && !has_top; ++n)
          if (transect.height_at(n, std::max(least_height, 0.5 * height)) > 0 &&
              !(std::abs(transect.at(n) - last) > most_unevenness * height)) {
            top = n;
            has_top = true;
          }
        last = has_top ? transect.at(top) : last;
        length += has_top ? 1 : 0;
      }
    }
    return lattice.dim == 1 || length >= least_length || edges == 2;
  }

  const ScalarField &bed;
  const Lattice &lattice;
  int axis, per_cell;
  double least_height;
};

} // namespace

bool LostCrest::is_worse_than(const LostCrest &other) const {
  return std::tie(loss, other.place) > std::tie(other.loss, place);
}

LostCrest find_lost_crest(const ScalarField &bed, const Lattice &lattice, const Box &box,
                          LostCrest known, const IsHeld &is_held) {
  for (int axis = 0; axis < lattice.dim && bed.details_per_cell() > 0; ++axis)
    CrestSearch(bed, lattice, axis).search(box, is_held, known);
  return known;
}

} // namespace tarn
