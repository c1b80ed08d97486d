#pragma once

#include "kernel/kernel.h"
#include "operator/padded_bed.h"

#include <vector>

namespace tarn {

/// One block's list of special faces.
template <typename Number>
class SpecialFaceList {
public:
  SpecialFaceList() = default;
  SpecialFaceList(const PaddedBed &bed, const Grid &grid, std::size_t block,
                  const std::array<bool, 2> &periodic, bool banks_only_at_solids);

  SpecialFaces<Number> view(OutlineGhost<Number> *ghosts) const {
    return {faces.empty() ? nullptr : starts.data(), faces.data(), banks.data(), ghosts};
  }

  /// The faces on the outline, in the order of their ghosts.
  std::vector<HaloPlan::Exit> outline;

private:
  std::vector<int> starts;
  std::vector<SpecialFace> faces;
  std::vector<BankShape<Number>> banks;
};

} // namespace tarn
