#pragma once

#include "operator/problem.h"
#include "output/level_maxima.h"
#include "output/mosaic.h"
#include "output/observer.h"
#include "time/solver.h"

namespace tarn {

/// Each point's records. The files that hold them are written by other observers.
class Maxima final : public GridObserver {
public:
  Maxima(const Problem &problem, Solver &solver);

  /// Returns the columns of maxima.csv, then the hazard, and for a sea its greatest height. They
  /// are NaN where it was never wet. Their pieces have all cells that there have been, each with
  /// the extremes of all its ground over the whole run.
  std::vector<Layer> layers() const;
  /// Returns the first four on the cells that a level has now. Collective.
  std::vector<Column<double>> columns_on(const StateView &level) const;
  /// Only a sea has one. It is known after the first state, or after loading.
  const std::optional<double> &level_of_rest() const { return rest; }

  void persist(const StateView &state, Archive &archive) override;

private:
  void on_step(const StateView &state, double time) override;
  void on_level_step(const StateView &level, double time) override;
  void before_remesh(const StateView &state, const Mesh &next) override;
  void after_remesh(const StateView &state, double time) override;

  LevelMaxima on_level(int number) const;
  void copy_records(int number, const Box &box, RecordSheet &sheet) const;
  const std::vector<RecordSheet> &whole_sheets() const;
  Mosaic mosaic_of(double CellRecord::*member, double datum) const;

  const Problem &problem;
  Solver &solver;
  std::optional<double> rest;
  bool has_begun = false;
  double start = 0;
  mutable std::vector<RecordSheet> lost;  // the patches that each level from the first has lost
  mutable std::vector<RecordSheet> whole; // for each level from the base grid on
  mutable long revision_of_whole = -1;
};

} // namespace tarn
