// What the cells of all levels have recorded, also those that a coarser mesh has replaced.
#pragma once

#include "grid/archive.h"
#include "grid/grid.h"

#include <cmath>
#include <map>
#include <memory>

namespace tarn {

/// The extremes of a cell over the time in which no finer level covered it. NaN means none.
struct CellRecord {
  /// Takes in another record of the same ground. The order of such calls does not matter.
  void raise(const CellRecord &other);
  /// Takes in what its parent saw before it existed, in a run whose records begin at `start`.
  void inherit(const CellRecord &parent, double start);

  double surface = NAN, depth = NAN, speed_squared = NAN, hazard_squared = NAN, arrival_time = NAN;
  double began_wet = NAN; // 1 or 0
  double bed = NAN;
};

/// The records of those patches of one level that have been added. All calls are collective, but
/// for `add`.
class RecordSheet {
public:
  /// The sheet of the base grid has all of its points from the start.
  RecordSheet(const Grid &base, int level);

  /// All ranks add a patch, and any rank then adds records of its points.
  void add_patch(const MeshPatch &patch);
  void add(const Index &point, const CellRecord &record) { waiting.push_back({point, record}); }
  /// Adds the patches and the records of another sheet of its level.
  void add_all(RecordSheet &other);
  /// Takes what was added into `grid` and `records`. With `only_if_due`, it waits until that is
  /// worth a pass over them.
  void settle(bool only_if_due = false);

  /// These take the settled sheet of the level before, which must have all of its parents.
  void inherit_from(const RecordSheet &coarser, double start);
  void fold_into(RecordSheet &coarser) const;

  void persist(Archive &archive);

  const Grid &grid() const { return own_grid ? *own_grid : *base; }
  std::vector<CellRecord> records; // for each own point of that grid

private:
  struct PointRecord {
    Index point;
    CellRecord record;
  };

  const Grid *base;
  int level;
  std::map<Index, MeshPatch> patches;
  std::unique_ptr<Grid> own_grid;
  std::vector<PointRecord> waiting;
  std::size_t waiting_points = 0; // of all ranks
};

} // namespace tarn
