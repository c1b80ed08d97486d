#pragma once

#include "processes/process_grid.h"

namespace tarn {

class ExactSum;
struct Structure;

// Tarn hands these three to every Process. Its own processes use the further members.

struct GridStep : Process::Step {
  static const GridStep &of(const Process::Step &step) {
    return static_cast<const GridStep &>(step);
  }

  /// Returns the depth at a point of an own block, in that block's indices.
  using DepthAt = std::function<double(std::size_t block, const Index &point)>;

  // These are set only when a step begins.
  double middle = 0;
  double longest = 0; // No step is longer, also if a host takes it.
  DepthAt depth = {};
};

class GridRow : public Process::Row {
public:
  static const GridRow &of(const Process::Row &row) { return static_cast<const GridRow &>(row); }

  std::size_t block = 0, offset = 0; // in a PaddedLayout

protected:
  ~GridRow() = default;
};

struct GridMemory final : Process::Memory {
  GridMemory(Archive &archive, std::string owner) : archive(archive), owner(std::move(owner)) {}

  static Archive &archive_of(Memory &memory) { return static_cast<GridMemory &>(memory).archive; }

  void keep(const std::string &name, std::vector<double> &numbers) override {
    const std::string record = owner + ": " + name;
    if (record.size() + archive.prefix_length() > 255)
      throw RunError("a process keeps " + record + ", which is too long a name. Shorten it.");
    archive.optional_value(record, numbers);
  }

  Archive &archive;
  std::string owner;
};

/// A whole row of a block, with the rates that it has so far.
struct OwnRow {
  std::size_t block, first_point;
  int j, count;
  const double *depth;
  std::array<double *, 3> rate; // of the depth and the discharges
  double *supply;               // the rate of the depth from those sources alone that add water
  double *capacity;             // the rate at which the ground can take water
  std::array<const double *, 2> discharge;

  /// The slopes of the two discharges along one axis, and their rates.
  struct Slopes {
    std::array<std::array<double, max_block_width>, 2> of_discharge, rate;
  };
  Slopes *slopes; // for each axis, if a Reach asks for them and the method has any
};

/// Says where and how a process acts in one stage, so that a sweep can skip the rest.
struct Reach {
  bool has_rates = false;      // add_rates() gives some on the block.
  bool is_uniform = false;     // They are the same everywhere, so they have no slopes.
  bool has_own_rates = false;  // add_own_rates() gives some on the block.
  bool adds_water = false;     // It does so outside the `unsteady` points too.
  Box unsteady = {};           // Its rates may change there although the water does not.
  bool has_own_slopes = false; // add_own_rates() gives those of the discharges' slopes too.
};

/// A Process that knows Tarn's blocks. Tarn's own derive from it, and one wraps each user's.
class GridProcess : public Process {
public:
  /// Comes before the rows of a stage, which threads may then ask for at once.
  virtual void begin_stage(double /*time*/) {}
  virtual Reach reach(std::size_t /*block*/) const { return {}; }

  /// Returns the stage's rate of the depth, if that is all that it adds, the same at every point of
  /// every rank and not negative. A one-stage step then need not ask for rows.
  virtual std::optional<double> even_supply() const { return std::nullopt; }

  /// Adds rates whose slopes are no differences, and which so are not needed of other blocks'
  /// points.
  virtual void add_own_rates(const OwnRow & /*row*/) const {}

  /// The step has failed for good, and the run stays at `time`.
  virtual void abandon_step(double /*time*/) {}

  /// Returns the times between which its rates are linear, if they come from rasters.
  virtual std::vector<double> knots() const { return {}; }

  /// Returns a line that says what it has made of its input, for the user to check, or nothing.
  virtual std::string describe() const { return ""; }

  /// Returns what the user should know of the run so far.
  virtual std::optional<std::string> warning() const { return std::nullopt; }

  /// Throws an InputError if a host's own steps would leave its state behind.
  virtual void check_host_steps() const {}

  /// Returns its levees, culverts or pumps, which are the same on all levels.
  virtual const std::vector<Structure> *structures() const { return nullptr; }
  /// Adds to one sum for each of those the volume in m^3 that it passed in this level's last step.
  /// Each part of a volume must come from one rank and one level.
  virtual void add_passed_volumes(ExactSum * /*sums*/) const {}

  /// Moves water between cells with ProcessGrid::pour, once this level and all finer ones have
  /// ended a step of `dt`. Returns whether it may have changed a finer level. Collective.
  virtual bool move_water(double /*dt*/) { return false; }

  /// Follows each change of the mesh, from the finest level to the base grid. `finer` is the same
  /// process on the next level, or null. Collective.
  virtual void meet(GridProcess * /*finer*/) {}

  /// Each level of refinement has its own object. This is that of the level before, or null.
  const GridProcess *coarser = nullptr;
  std::string name; // It tells the memory of this process from that of others.

protected:
  [[noreturn]] static void refuse_host_steps(const std::string &key) {
    throw InputError(key, "this has a state of its own, which only Tarn's own steps advance. Use "
                          "advance_to, or remove it.");
  }
};

} // namespace tarn
