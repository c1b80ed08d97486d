#include "gis/resampling.h"

#include <cmath>

namespace tarn {
namespace {

constexpr double snap = 1e-6;

/// An interval in pixels.
struct PixelSpan {
  double from, to;
  int first() const { return static_cast<int>(std::floor(from)); }
  int middle() const { return static_cast<int>(std::floor(0.5 * (from + to))); }
  double overlap(int i) const { return std::min<double>(i + 1, to) - std::max<double>(i, from); }
};

/// The pixels round one place.
class Footprint {
public:
  /// `size` is in pixels. Where it is 0, only the pixel that holds the place counts.
  Footprint(const Resampling &how, const PixelCache &cache, const Position &place,
            const Position &size)
      : cache(cache), period(how.period), x(span(how, place, 0, size[0])),
        y(span(how, place, 1, size[1])) {}

  double centre() const { return pixel(x.middle(), y.middle()); }
  double area() const { return (x.to - x.from) * (y.to - y.from); }

  /// Calls `visit` with each pixel's value and the area that it has inside.
  template <typename Visit>
  void for_each(const Visit &visit) const {
    for (int j = y.first(); j < y.to; ++j)
      for (int i = x.first(); i < x.to; ++i)
        visit(pixel(i, j), x.overlap(i) * y.overlap(j));
  }

private:
  double pixel(int i, int j) const {
    return cache(period > 0 ? (i % period + period) % period : i, j);
  }

  static PixelSpan span(const Resampling &how, const Position &place, int axis, double size) {
    if (axis >= how.pixels.dim)
      return {0, 1};
    const double n = how.pixels.cells[axis], margin = axis == 0 ? how.period : 0;
    const double at = (place[axis] - how.pixels.lower[axis]) / how.pixels.spacing(axis);
    const double centre = std::clamp(std::isnan(at) ? 0 : at, -margin, n + margin);
    if (size == 0) {
      const double pixel = std::min(std::floor(snapped(centre)), n + margin - 1);
      return {pixel, pixel + 1};
    }
    return {std::max(-margin, snapped(centre - 0.5 * size)),
            std::min(n + margin, snapped(centre + 0.5 * size))};
  }

  const PixelCache &cache;
  int period;
  PixelSpan x, y;
};

double mean_of(const Footprint &footprint, bool is_one_pixel) {
  // Summing differences from one pixel keeps a level surface exactly level.
  double reference = NAN, sum = 0, area = 0;
  footprint.for_each([&](double value, double weight) {
    if (std::isnan(value))
      return;
    reference = area == 0 ? value : reference;
    sum += weight * (value - reference);
    area += weight;
  });
  const bool missing =
      is_one_pixel ? std::isnan(footprint.centre()) : area < (0.5 - snap) * footprint.area();
  return missing ? NAN : reference + sum / area;
}

/// A tie goes to the centre, which keeps the area of a shape that lies between the cells.
template <typename ClassOf>
double commonest_of(const Footprint &footprint, const ClassOf &class_of) {
  struct Share {
    double value, area;
  };
  std::vector<Share> shares = {{class_of(footprint.centre()), snap * footprint.area()}};
  footprint.for_each([&](double pixel, double weight) {
    const double value = class_of(pixel);
    const auto share = std::find_if(shares.begin(), shares.end(), [&](const Share &other) {
      return other.value == value || (std::isnan(other.value) && std::isnan(value));
    });
    if (share == shares.end())
      shares.push_back({value, weight});
    else
      share->area += weight;
  });
  return std::max_element(shares.begin(), shares.end(),
                          [](const Share &a, const Share &b) { return a.area < b.area; })
      ->value;
}

} // namespace

double snapped(double pixels) {
  return std::abs(pixels - std::round(pixels)) < snap ? std::round(pixels) : pixels;
}

double Resampling::nearest(const PixelCache &cache, const Position &place) const {
  return Footprint(*this, cache, place, {0, 0}).centre();
}

double Resampling::operator()(const PixelCache &cache, const Position &place) const {
  if (sampling == Sampling::mean) {
    const Position size = {std::max(1.0, cell[0]), std::max(1.0, cell[1])};
    return mean_of({*this, cache, place, size}, size[0] == 1 && size[1] == 1);
  }
  // A region is sampled 8 times along a cell's edge, and no pixel may slip between the samples.
  const double parts = sampling == Sampling::region ? 8 : 1;
  const auto size = [&](int a) { return cell[a] > parts ? cell[a] / parts : 0; };
  const Footprint footprint(*this, cache, place, {size(0), size(1)});
  if (sampling == Sampling::commonest)
    return commonest_of(footprint, [](double value) { return value; });
  if (sampling == Sampling::mask)
    return commonest_of(footprint, [](double value) { return std::abs(value) > 0 ? 1.0 : 0.0; });
  double greatest = NAN;
  footprint.for_each([&](double value, double) { greatest = std::fmax(greatest, value); });
  return greatest;
}

} // namespace tarn
