#include "operator/special_faces.h"

#include "base/precision.h"
#include "operator/banks.h"

namespace tarn {
namespace {

template <typename Number>
BankShape<Number> converted(const BankShape<double> &shape) {
  BankShape<Number> result = {{}, static_cast<Number>(shape.height)};
  for (std::size_t n = 0; n < shape.layers.size(); ++n) {
    const auto &[bottom, thickness, along, across] = shape.layers[n];
    result.layers[n] = {static_cast<Number>(bottom), static_cast<Number>(thickness),
                        static_cast<Number>(along), static_cast<Number>(across)};
  }
  return result;
}

} // namespace

template <typename Number>
SpecialFaceList<Number>::SpecialFaceList(const PaddedBed &bed, const Grid &grid, std::size_t block,
                                         const std::array<bool, 2> &periodic,
                                         bool banks_only_at_solids) {
  const Lattice &lattice = grid.lattice();
  const Block &own = grid.own_blocks()[block];
  const auto [nx, ny] = own.box.size;
  std::optional<Banks> found;
  if (lattice.dim == 2)
    found.emplace(bed, block, own.box, lattice, banks_only_at_solids);

  const auto add = [&](int axis, const Index &point) {
    const auto shifted = [&](int steps) {
      return Index{point[0] + steps * (1 - axis), point[1] + steps * axis};
    };
    const std::array<double, 4> beds = {bed(block, shifted(-2)), bed(block, shifted(-1)),
                                        bed(block, point), bed(block, shifted(1))};
    const bool is_open_before = std::isfinite(beds[1]), is_open_after = std::isfinite(beds[2]);
    // The face from the stencil's point n to the next has one open side.
    const auto is_no_mirror = [&](int n, int solid) {
      return beds[solid] == PaddedBed::outline ||
             (beds[solid] == PaddedBed::wall && found && found->touch(axis, shifted(n - 1)));
    };
    SpecialFace face = {point[0]};
    if (is_open_before && is_open_after) {
      face.has_no_mirror = is_no_mirror(0, 0) || is_no_mirror(2, 3);
      if (found && found->touch(axis, point)) {
        const BankShape<double> shape = found->shape_of(axis, point);
        face.bank = static_cast<int>(banks.size());
        banks.push_back(converted<Number>(shape));
      }
    } else if (is_open_before != is_open_after) {
      const int solid = is_open_before ? 2 : 1;
      face.has_no_mirror = is_no_mirror(1, solid);
      if (beds[solid] == PaddedBed::outline) {
        const Index last = shifted(is_open_before ? -1 : 0);
        face.ghost = static_cast<int>(outline.size());
        outline.push_back({last, lattice.wrap(own.to_global(last[0], last[1]), periodic),
                           2 * axis + (is_open_before ? 1 : 0), 1});
      }
    }
    if (face.has_no_mirror || face.bank >= 0)
      faces.push_back(face);
  };

  for (int j = 0; j <= ny; ++j)
    for (int axis = 0; axis < 2; ++axis) {
      starts.push_back(static_cast<int>(faces.size()));
      for (int i = 0; axis < lattice.dim && j < ny + axis && i < nx + 1 - axis; ++i)
        add(axis, {i, j});
    }
  starts.push_back(static_cast<int>(faces.size()));
}

TARN_INSTANTIATE_CLASS(SpecialFaceList)

} // namespace tarn
