#pragma once

#include "operator/state_view.h"

#include <tarn/exceptions.h>

namespace tarn {

/// Shows a rank's points that no finer level covers, level by level from the base grid on.
class FinestState : public State {
public:
  /// `base` must outlive it.
  explicit FinestState(const StateView &base) : base(base) {}

  MPI_Comm communicator() const override { return base.communicator(); }

  double cell_area() const override {
    const StateView *level = &base;
    for (; level->finer() != nullptr; level = level->finer())
      if (level->finer()->grid().total_points() < level->grid().total_points()
                                                      << level->grid().lattice().dim)
        throw InputError("on a refined mesh the cells have no one area. Use cell_areas().");
    return level->cell_area();
  }

  std::vector<double> cell_areas() const override {
    return collect([](const StateView &level) { return level.cell_areas(); });
  }
  std::vector<Position> points() const override {
    return collect([](const StateView &level) { return level.points(); });
  }
  std::vector<double> values(Quantity quantity) const override {
    return collect([&](const StateView &level) { return level.values(quantity); });
  }

  /// Joins the vectors that `of_level` gives, with an entry for each of a level's own points, and
  /// leaves out the covered ones.
  template <typename OfLevel>
  std::invoke_result_t<OfLevel, const StateView &> collect(const OfLevel &of_level) const {
    if (base.finer() == nullptr)
      return of_level(base);
    std::invoke_result_t<OfLevel, const StateView &> all;
    for (const StateView *level = &base; level != nullptr; level = level->finer()) {
      const auto own = of_level(*level);
      const std::vector<char> &covered = level->covered();
      for (std::size_t p = 0; p < own.size(); ++p)
        if (covered.empty() || covered[p] == 0)
          all.push_back(own[p]);
    }
    return all;
  }

private:
  const StateView &base;
};

} // namespace tarn
