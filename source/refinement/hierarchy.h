#pragma once

#include "refinement/coarse_ghosts.h"
#include "refinement/concentration_register.h"
#include "refinement/flux_register.h"
#include "refinement/restriction.h"
#include "refinement/volume_debt.h"

namespace tarn {

/// Steps nested levels, each at its own pace (Berger and Colella 1989). Its own step is one of the
/// base grid. If that fails, the finer levels may be left at earlier times.
template <typename Number>
class Hierarchy : public Solver {
public:
  /// Starts with the base grid alone. `problem` and `grid` must outlive it. Collective.
  Hierarchy(const Problem &problem, const Grid &grid);

  /// Says where the water of new points comes from.
  enum class Origin { initial_state, coarser_level };

  /// Each patch must lie within the level before, which must also have the cells across its faces.
  /// Collective.
  void remesh(const Mesh &next, Origin origin);
  Mesh mesh() const;

  void step(double limit) override;
  double stable_step() const override { return planned_step(0); }
  void persist(Archive &archive) override;
  std::vector<std::string> warnings() const override { return levels[0]->warnings(); }

  bool has_levels() const override { return true; }
  int finest_level() const override { return static_cast<int>(levels.size()) - 1; }
  Level<Number> &level(int number) override { return *levels[number]; }

  int finest_level_within(const Bounds &bounds) override;
  const Problem &problem_of_level() const override { return levels[0]->problem; }
  const StateView &view() const override { return levels[0]->view(); }
  FieldSet &fields() override { return levels[0]->fields(); }
  FluxMeter &fluxes() override { return levels[0]->fluxes(); }
  HostForcing &host_forcing() override { return levels[0]->host_forcing(); }

  double volume_added() const override;
  double volume_resampled() const override { return debt.left_by_resampling(); }

protected:
  /// Opens the case for that level, if it has not yet. Collective.
  const Problem &problem_at(int number);

  /// Returns Restriction::hidden_rise of a level, or null if it is the finest.
  const std::vector<float> *hidden_rise(int number) const {
    return number < finest_level() ? &joints[number]->restriction.hidden_rise : nullptr;
  }

  /// Lets the moving water make up for what the levels and their changes have left. Collective.
  void settle_volume();

  /// Moves what a level's ledger has booked to the account that outlasts it.
  void take_added_volume(int number) {
    added[number] += std::exchange(levels[number]->ledger.net_added, {});
    for (std::size_t f = 0; number > 0 && f < levels[0]->solution.process_fields.size(); ++f)
      levels[0]->solution.process_fields[f].added +=
          std::exchange(levels[number]->solution.process_fields[f].added, 0.0);
  }

private:
  /// All that joins a level to the next finer one.
  struct Joint {
    Joint(Level<Number> &coarse, Level<Number> &fine)
        : ghosts(coarse, fine), fluxes(coarse, fine), restriction(coarse, fine) {
      if (fine.transport)
        concentrations.emplace(coarse, fine, fluxes);
    }

    CoarseGhosts<Number> ghosts;
    FluxRegister<Number> fluxes;
    Restriction<Number> restriction;
    std::optional<ConcentrationRegister<Number>> concentrations;
  };

  double planned_step(int number) const;
  void step_level(int number, double limit);
  void restrict_from(int number);
  void replace_level(int number, const std::vector<MeshPatch> &patches, Origin origin);
  void join_levels();
  void persist_mesh(Archive &archive);

  std::vector<std::unique_ptr<Problem>> finer_problems;
  std::vector<std::unique_ptr<Grid>> grids; // the first is null, as the base grid is not its own
  std::vector<std::unique_ptr<Level<Number>>> levels;
  std::vector<std::unique_ptr<Joint>> joints; // of each level but the finest
  std::vector<ExactSum> added;                // Ledger::net_added of each level that there has been
  VolumeDebt<Number> debt;
};

} // namespace tarn
