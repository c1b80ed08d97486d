#pragma once

#include "refinement/level.h"

namespace tarn {

/// Keeps the volume whole where no single cell can. The water that has moved pays in proportion to
/// how far it has, so still water stays still. All calls are collective.
template <typename Number>
class VolumeDebt {
public:
  using Levels = std::vector<Level<Number> *>;

  /// Takes in what the sums below hold, and pays.
  void settle(const Levels &levels) {
    const Communicator &communicator = levels[0]->grid().communicator();
    const auto is_blank = [](const std::vector<ExactSum> &sums) {
      return std::all_of(sums.begin(), sums.end(),
                         [](const ExactSum &sum) { return sum.is_zero(); });
    };
    if (communicator.max(is_blank(overdrawn) && is_blank(resampled) ? 0 : 1) == 0)
      return;
    owed += collect(overdrawn, levels[0]->grid());
    sampled += collect(resampled, levels[0]->grid());

    std::vector<ExactSum> sums(levels.size());
    for (std::size_t n = 0; n < levels.size(); ++n)
      for_each_moved_cell(*levels[n], [&](const Cell<Number> &, double depth, double shrink) {
        sums[n] += shrink * depth;
      });
    const double moved = collect(sums, levels[0]->grid());
    // Otherwise the ground would make or take a wave.
    constexpr double harmless_share = 0.005;
    if (std::abs(sampled) < harmless_share * moved)
      owed += sampled - std::exchange(evened, sampled);
    if (moved == 0 || owed == 0)
      return;
    const double share = std::clamp(owed / moved, -0.5, 0.5);
    owed = std::abs(share) < 0.5 ? 0 : owed - share * moved;
    for (Level<Number> *level : levels)
      for_each_moved_cell(*level, [&](const Cell<Number> &cell, double depth, double /*shrink*/) {
        cell.set_rise(cell.rise() - share * depth, level->dry_depth());
      });
    has_paid = true;
  }

  /// Returns what resampling has added, and the moving water has not made up for.
  double left_by_resampling() const { return sampled - evened; }

  void persist(Archive &archive) {
    archive.value("volume owed", owed);
    archive.value("volume resampled", sampled);
    archive.value("volume resampled and evened", evened);
  }

  /// For each level, over its Lattice::full_area: what a finer one took beyond the water that there
  /// was, and what changes of the mesh have added.
  std::vector<ExactSum> overdrawn, resampled;
  bool has_paid = false;

private:
  static double collect(std::vector<ExactSum> &sums, const Grid &base) {
    double volume = 0;
    for (std::size_t n = 0; n < sums.size(); ++n)
      volume += std::exchange(sums[n], {}).over_ranks(base.communicator()).value() *
                base.lattice().refined(static_cast<int>(n)).full_area();
    return volume;
  }

  template <typename Visit>
  static void for_each_moved_cell(const Level<Number> &level, const Visit &visit) {
    for (const BlockWork<Number> &block : level.equations.blocks.all)
      for (int j = 0; j < block.layout.shape.ny; ++j) {
        const Span span = block.activity.nonzero[j].grown(0, block.layout.shape.nx);
        const double shrink = block.latitudes == nullptr ? 1 : block.latitudes[j].shrink;
        Location at = level.solution.locate(block.number, {span.first, j});
        for (Cell<Number> cell = level.cell(at); at.column < span.end;
             ++at.column, cell = cell.beside(1))
          if (const double depth = std::min(cell.depth(), std::abs(cell.rise()));
              depth > 0 && !level.is_covered(at))
            visit(cell, depth, shrink);
      }
  }

  double owed = 0, sampled = 0, evened = 0;
};

} // namespace tarn
