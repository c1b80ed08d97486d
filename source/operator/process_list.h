#pragma once

#include "operator/bed_motion.h"
#include "processes/host_forcing.h"

namespace tarn {

/// Runs the problem's processes on a rank's points, and keeps account of the water that they move.
/// The calls that are not const are collective.
template <typename Number>
class ProcessList final : public ProcessGrid {
public:
  explicit ProcessList(Solution<Number> &solution);

  /// Returns the next time after `time` at which a raster of a process is given, or infinity.
  double next_knot(double time) const;

  /// Clears the account, and tells the processes.
  void begin_step(const GridStep &step);

  /// Sinks act in full during a step. This gives back what they took beyond the water there was.
  void return_deficit(Number *state);

  /// Adds the depth that each point got in the step to `depths`, and returns their sum.
  ExactSum book(std::vector<double> &depths) const;

  /// Loading throws an InputError unless the archive's processes had the same fields.
  void require_same_fields(Archive &archive) const;
  /// Saves or loads what the processes keep beside their fields.
  void persist(Archive &archive);

  HostForcing host;
  std::vector<GridProcess *> all = {&host};

private:
  bool is_solid(std::size_t block, const Index &point) const override {
    return solution.terrain.is_solid(solution.locate(block, point));
  }
  void set_friction(const Roughness &roughness) override;
  void move_bed(double time) override;

  Solution<Number> &solution;
  std::vector<double> knots;
  std::optional<BedMotion<Number>> bed_motion;
};

} // namespace tarn
