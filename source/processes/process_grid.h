#pragma once

#include "grid/field_set.h"
#include "processes/padded_field.h"

#include <tarn/process.h>

#include <deque>

namespace tarn {

struct BlockLevees;

/// A field that a process has declared. The results show it.
struct ProcessField {
  using Kind = Process::Declaration::Kind;

  std::string name, unit, meaning;
  Kind kind;
  PointArray<double> &array;
  KeyedField from_boundaries, from_sources;
  double added = 0; // to this rank's points, as concentration times volume
};

/// The coefficient of friction, as BoundaryFace::friction. The kernel applies it.
struct Roughness {
  std::function<double(const Position &)> coefficient; // empty without friction
  /// Returns the slopes of its logarithm, given its value at that place.
  std::function<std::array<double, 2>(const Position &, double)> slopes;
  KeyedField field;
};

/// The depths of water that sources have moved in one step, for each own point.
struct SourceAccount {
  std::vector<double> net;         // It is empty until a source acts.
  std::vector<double> gained;      // What came, whatever sinks took. Only a tracer needs it.
  std::vector<double> infiltrated; // Only a soil needs it.
  std::vector<char> is_touched;    // for each block, whether those three hold anything
  double step = 0, longest_step = 0;
  /// Where a source and a sink cancel, the water rests, but a soil or a tracer does not.
  bool counts_each_source = false;
};

/// What Tarn's own processes can ask of a rank's part of the grid.
class ProcessGrid : public Process::Fields {
public:
  ProcessGrid(const FieldReader &reader, const Grid &grid, const std::array<bool, 2> &periodic,
              const HaloPlan &plan, FieldSet &fields, std::deque<ProcessField> &declared,
              const std::vector<char> &covered)
      : reader(reader), grid(grid), layout(grid, periodic), plan(plan), fields(fields),
        declared(declared), covered(covered) {}

  static ProcessGrid &of(Process::Fields &fields) { return static_cast<ProcessGrid &>(fields); }

  /// These two sample the initial values, and do not communicate.
  Process::Values &add(const Process::Declaration &declaration) final;
  void add(const ProcessField &field, const KeyedField &initial);

  /// These take a point in the indices of an own block.
  virtual double depth(std::size_t block, const Index &point) const = 0;
  virtual bool is_solid(std::size_t block, const Index &point) const = 0;
  virtual double initial_bed(std::size_t block, const Index &point) const = 0;
  virtual std::array<double, 2> surface_and_depth(std::size_t block, const Index &point) const = 0;

  /// Adds a `depth` of water that has this `velocity`, between two steps. A negative one takes
  /// water with the velocity that it has.
  virtual void pour(std::size_t block, const Index &point, double depth,
                    const std::array<double, 2> &velocity) = 0;

  /// Reads a row of an own block. Dry points are at rest, and solid ones get that depth.
  virtual void read_row(std::size_t block, int j, double solid_depth, double *depth,
                        double *surface, const std::array<double *, 2> &velocity) const = 0;
  /// Adds `rates` for a `duration` to the wet points of a row, between two steps: that of the
  /// discharge along `axis`, and those of its slopes. Threads may call it for different blocks.
  virtual void push_row(std::size_t block, int j, int axis, double duration,
                        const std::array<const double *, 3> &rates) = 0;
  virtual const std::vector<double> &bed() const = 0;

  /// Samples the friction at every open point. Collective.
  virtual void set_friction(const Roughness &roughness) = 0;

  /// Puts the bed at `bed_in_time`, or at its start, plus all `bed_changes`. If it throws, nothing
  /// has moved. Collective.
  virtual void move_bed(double time) = 0;

  const FieldReader &reader;
  const Grid &grid;
  const PaddedLayout layout;
  const HaloPlan &plan;
  FieldSet &fields;
  std::deque<ProcessField> &declared;
  const std::vector<char> &covered; // see StateView; it changes with the finer level's mesh
  SourceAccount account;
  PaddedField *bed_in_time = nullptr;
  std::vector<const PointArray<double> *> bed_changes;
  bool is_poured_into = false;       // The state may change after a step has measured it.
  std::vector<BlockLevees *> levees; // If the case has any: those of each own block, or null.
  bool may_all_move = false;         // Water that was at rest must take part in the next sweep.
};

} // namespace tarn
