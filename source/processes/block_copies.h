#pragma once

#include "base/threads.h"
#include "grid/halo.h"
#include "kernel/dispersion.h"

namespace tarn {

/// A copy of an array in which each own block has a margin all round, corners included.
class BlockCopies {
public:
  static constexpr int margin = 2;

  /// `plan` is one for padded copies with that margin. Points that the grid lacks stay `missing`.
  BlockCopies(const HaloPlan &plan, int dim, int n_fields, double missing)
      : plan(plan), margin_y(dim == 2 ? margin : 0), n_fields(n_fields),
        halo(plan, n_fields, missing) {}

  /// Collective.
  void copy(const std::vector<double> &own, int workers) {
    halo.start_messages(own.data());
    share_out(plan.blocks.size(), workers, [&](std::size_t block, int /*worker*/) {
      for (const HaloPlan::Run &run : plan.blocks[block].copies)
        halo.copy_run(own.data(), run);
    });
    halo.finish_exchange();
  }

  /// Returns a block's row from a point on, in the block's indices.
  FieldRows from(std::size_t block, const Index &point) {
    const HaloPlan::OwnBlock &padded = plan.blocks[block];
    const Location at = padded.shape.location(point[0] + margin, point[1] + margin_y);
    return {halo.of(padded) + at.offset(n_fields, 0), at.row_length, n_fields};
  }

private:
  const HaloPlan &plan;
  int margin_y, n_fields;
  Halo<double> halo;
};

} // namespace tarn
