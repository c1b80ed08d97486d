#include "report/picture.h"

#include "base/deflate.h"

#include <fmt/format.h>

namespace tarn {

int Picture::cells_per_pixel(const Lattice &lattice) {
  const double by_area = std::sqrt(static_cast<double>(lattice.box().points()) / 200000);
  const double by_length = std::max(lattice.cells[0], lattice.cells[1]) / 2000.0;
  return static_cast<int>(std::ceil(std::max(by_area, by_length)));
}

Index Picture::size_of(const Lattice &lattice) {
  const int factor = cells_per_pixel(lattice);
  return {(lattice.cells[0] + factor - 1) / factor, (lattice.cells[1] + factor - 1) / factor};
}

Picture::Picture(const StateView &base, int level)
    : width(size_of(base.grid().lattice().refined(level))[0]),
      values(Box{{}, size_of(base.grid().lattice().refined(level))}.points()), least(0),
      greatest(0) {
  const long factor = cells_per_pixel(base.grid().lattice().refined(level));
  for (const StateView *view = base.finer(); view != nullptr; view = view->finer()) {
    const int own = view->grid().level();
    greatest = own;
    for (const Block &block : view->grid().all_blocks()) {
      Box pixels = {{0, 0}, {1, 1}};
      for (int a = 0; a < base.grid().lattice().dim; ++a) {
        pixels.first[a] = static_cast<int>((long{block.box.first[a]} << level >> own) / factor);
        pixels.size[a] =
            static_cast<int>((((long{block.box.end(a)} << level) - 1) >> own) / factor) + 1 -
            pixels.first[a];
      }
      pixels.for_each_point([&](const Index &p) { values[p[1] * width + p[0]] = own; });
    }
  }
}

Picture::Picture(const Mosaic &mosaic, int level, Choice choice) {
  const Grid &grid = *mosaic[0].grid;
  const MapArea area(grid.lattice(), level);
  const int factor = cells_per_pixel(area.lattice);
  width = size_of(area.lattice)[0];
  values.resize(Box{{}, size_of(area.lattice)}.points());
  std::vector<double> highs(2 * values.size(), -INFINITY); // of each value and of its negative
  const auto take = [&](const Box &box, const double *value) {
    box.for_each_point([&](const Index &point) {
      double *high = &highs[2 * (point[1] / factor * width + point[0] / factor)];
      high[0] = std::max(high[0], *value);
      high[1] = std::max(high[1], -*value++);
    });
  };
  if (level > 0)
    for_each_band(area, mosaic, [&](const Box &band, const std::vector<double> &painted) {
      take(band, painted.data());
    });
  std::array<double, max_block_width> row;
  for (int b = 0; level == 0 && b < static_cast<int>(grid.own_blocks().size()); ++b) {
    const Box &box = grid.own_blocks()[b].box;
    for (int j = 0; j < box.size[1]; ++j) {
      mosaic[0].column(b, {0, j}, box.size[0], row.data());
      take({{box.first[0], box.first[1] + j}, {box.size[0], 1}}, row.data());
    }
  }
  grid.communicator().max_in_place(highs.data(), static_cast<int>(highs.size()));
  for (std::size_t p = 0; p < values.size(); ++p) {
    const double high = highs[2 * p], low = -highs[2 * p + 1];
    const bool takes_low =
        choice == Choice::least || (choice == Choice::farthest_from_zero && -low > high);
    values[p] = !std::isfinite(high - low) ? NAN : (takes_low ? low : high) + 0.0;
    least = std::min(least, values[p]);
    greatest = std::max(greatest, values[p]);
  }
}

Picture::Picture(int width, std::vector<double> pixels) : width(width), values(std::move(pixels)) {
  for (const double value : values) {
    least = std::min(least, value);
    greatest = std::max(greatest, value);
  }
}

std::string Picture::packed(double unit) const {
  const double offset = least > greatest ? 0 : std::clamp(0.0, least, greatest);
  const double reach = std::max({greatest - offset, offset - least, 1e-100});
  return pack(offset, std::clamp(unit, reach * 1e-9, reach / 50), 100);
}

std::string Picture::packed_finely() const {
  const double range = std::max(greatest - least, 1e-100);
  return pack(least > greatest ? 0 : least, 100 * range, 1.6e6);
}

/// A pixel is offset + unit sinh(code / steps). What is stored, as planes of bytes, is whether it
/// has a value, and by how much its code differs from a plane through three neighbours. pictures.js
/// undoes it.
std::string Picture::pack(double offset, double unit, double steps) const {
  const std::size_t count = values.size();
  std::vector<int> codes(count);
  std::string bytes(3 * count, 0);
  for (std::size_t p = 0; p < count; ++p) {
    const bool has_west = p % width > 0, has_south = p >= static_cast<std::size_t>(width);
    const int west = has_west ? codes[p - 1] : 0, south = has_south ? codes[p - width] : 0;
    const int guess = west + south - (has_west && has_south ? codes[p - width - 1] : 0);
    if (std::isnan(values[p])) {
      codes[p] = has_west ? west : south;
      continue;
    }
    codes[p] = static_cast<int>(std::lround(steps * std::asinh((values[p] - offset) / unit)));
    const auto miss = static_cast<std::uint16_t>(codes[p] - guess + 128);
    bytes[p] = 1;
    bytes[count + p] = static_cast<char>(miss & 255);
    bytes[2 * count + p] = static_cast<char>(miss >> 8);
  }
  const bool is_empty = least > greatest;
  return fmt::format(
      R"({{"least":{},"greatest":{},"offset":{},"unit":{},"steps":{},"bytes":"{}"}})",
      is_empty ? 0 : least, is_empty ? 0 : greatest, offset, unit, steps,
      base64(deflate(bytes, 6)));
}

} // namespace tarn
