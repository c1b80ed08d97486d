#pragma once

#include "operator/tracer.h"
#include "operator/vector_view.h"
#include "time/runaway.h"
#include "time/solver.h"
#include "time/stepper.h"

namespace tarn {

/// Chooses the steps, checks them, and keeps the last good state.
template <typename Number>
class RungeKuttaSolver : public Solver {
public:
  RungeKuttaSolver(const Problem &problem, const Grid &grid);

  void step(double limit) override;
  double stable_step() const override { return now.cfl * equations.unit_step(measures); }
  double volume_added() override {
    return accounts.net_added.over_ranks(grid.communicator()).value() * problem.lattice.cell_area();
  }
  double tracer_added() override {
    return grid.communicator().sum(tracer ? tracer->content.added : 0);
  }
  const Status &status() const override { return now; }
  const StateView &view() const override { return state_view; }
  std::string instruction_set() const override { return equations.instruction_set(); }
  long revision() const override { return changes; }
  Ledger &ledger() override { return accounts; }
  void record_face_volumes() override;
  void watch_faces(int block) override { equations.record_faces(block); }
  double face_volume(int block, int axis, const Index &point) const override;
  void count_faces_in(long step) override { counted_step = step; }
  double high_order_share() override;
  void send_request(int request) override { equations.request = request; }
  int greatest_request() const override { return measures.request; }
  void set_source(int component, const std::vector<double> &rates) override;
  void displace_bed(const std::vector<double> &new_displacement) override;
  std::shared_ptr<const SavedSolver> save() const override;
  void restore(const SavedSolver &saved) override;
  void persist(Archive &archive) override;
  Traffic halo_traffic() override;
  std::vector<std::string> warnings() const override { return equations.warnings(); }

protected:
  /// Throws a RunError that says what went wrong with `culprit`, when and where.
  [[noreturn]] void fail(const std::string &what, const Number *culprit, double time) const;

  /// Adds what the sources gave in a step to the ledger, and returns its sum of depths.
  ExactSum book_sources() { return equations.sources().book(accounts.source_depths); }

  /// For a state that has changed from outside.
  void remeasure();

  const Problem &problem;
  const Grid &grid;
  Status now;
  StateVector<Number> state;
  Operator<Number> equations;
  Ledger accounts;

private:
  struct Saved;

  bool is_shallow(const Extremes &of_state) const;
  bool choose_integrator(bool for_rough_flow);
  /// Brings a bed that depends on time to `time`, and the water in `entries` with it.
  void follow_bed(double time, Number *entries);
  void try_steps(double limit);
  void accept(const Measures &after, double time);
  void book_face_volumes();

  std::unique_ptr<Tracer<Number>> tracer;
  VectorView<Number> state_view;
  std::optional<Stepper<Number>> stepper;
  std::optional<RunawayWatch> runaway;
  bool rough = false;
  Measures measures;
  std::vector<double> displacement;
  long changes = 0, counted_step = -1;
};

} // namespace tarn
