#include "output/mosaic.h"

namespace tarn {
namespace {

/// Paints one piece over the root's `values` of a band, whose lattice is so many `halvings` finer.
void paint(const LevelPiece &piece, const Box &band, int halvings, std::vector<double> &values) {
  const Grid &grid = *piece.grid;
  const Index shift = {halvings, grid.lattice().dim == 2 ? halvings : 0};
  Box under;
  for (int a = 0; a < 2; ++a) {
    under.first[a] = band.first[a] >> shift[a];
    under.size[a] = ((band.end(a) - 1) >> shift[a]) + 1 - under.first[a];
  }
  const std::vector<const Block *> blocks = grid.find_all(under);
  std::vector<double> own;
  for (const Block *block : blocks) {
    const Box part = block->box.overlap(under);
    for (int y = part.first[1]; grid.own_number(*block) >= 0 && y < part.end(1); ++y) {
      own.resize(own.size() + part.size[0]);
      piece.column(grid.own_number(*block), block->to_local({part.first[0], y}), part.size[0],
                   &own[own.size() - part.size[0]]);
    }
  }
  const std::vector<double> all = grid.communicator().gather(own);
  if (!grid.communicator().is_root())
    return;
  const double *next = all.data();
  for (const Block *block : blocks) {
    const Box part = block->box.overlap(under);
    const Box painted = band.overlap({{part.first[0] << shift[0], part.first[1] << shift[1]},
                                      {part.size[0] << shift[0], part.size[1] << shift[1]}});
    painted.for_each_point([&](const Index &point) {
      values[static_cast<std::size_t>(point[1] - band.first[1]) * band.size[0] + point[0] -
             band.first[0]] = next[((point[1] >> shift[1]) - part.first[1]) * part.size[0] +
                                   (point[0] >> shift[0]) - part.first[0]];
    });
    next += part.points();
  }
}

} // namespace

Mosaic mosaic_of(const StateView &base, const LevelColumn &column_of) {
  Mosaic mosaic;
  for (const StateView *level = &base; level != nullptr; level = level->finer())
    mosaic.push_back({&level->grid(), column_of(*level)});
  return mosaic;
}

MapArea::MapArea(const Lattice &base, int level)
    : level(level), box(base.refined(level).box()), lattice(base.refined(level)) {}

MapArea::MapArea(const Lattice &base, int level, const Bounds &bounds) : MapArea(base, level) {
  const Lattice whole = lattice;
  box = whole.cells_under(bounds);
  for (int a = 0; a < whole.dim; ++a) {
    lattice.lower[a] = whole.lower[a] + box.first[a] * whole.spacing(a);
    lattice.upper[a] = whole.lower[a] + box.end(a) * whole.spacing(a);
  }
  lattice.cells = box.size;
}

void for_each_band(const MapArea &area, const Mosaic &mosaic,
                   const std::function<void(const Box &, const std::vector<double> &)> &consume) {
  const Communicator &communicator = mosaic[0].grid->communicator();
  std::vector<double> values;
  for (const Box &band : bands_of(area.box)) {
    values.assign(communicator.is_root() ? band.points() : 0, NAN);
    for (const LevelPiece &piece : mosaic)
      if (piece.grid->level() <= area.level)
        paint(piece, band, area.level - piece.grid->level(), values);
    communicator.on_root([&] {
      consume({{0, band.first[1] - area.box.first[1]}, band.size}, values);
    });
  }
}

} // namespace tarn
