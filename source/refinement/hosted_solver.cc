#include "refinement/hosted_solver.h"

#include "parameters/keys.h"
#include "refinement/hierarchy.h"

namespace tarn {
namespace {

template <typename Number>
class HostedSolver final : public Hierarchy<Number> {
  using Base = Hierarchy<Number>;

public:
  HostedSolver(const Problem &problem, const Grid &grid, const Mesh &mesh) : Base(problem, grid) {
    this->remesh(mesh, Base::Origin::initial_state);
  }

  void follow(const Mesh &next) override {
    this->remesh(next, Base::Origin::coarser_level);
    // The host may ask for the volumes before the next step.
    this->settle_volume();
    for (int number = 1; number <= this->finest_level(); ++number)
      if (auto &processes = this->level(number).equations.processes;
          processes.host.reach(0).has_own_rates)
        processes.may_all_move = true;
  }

  void persist(Archive &archive) override {
    if (!archive.is_loading() || archive.has("patches"))
      return Base::persist(archive);
    this->level(0).persist(archive);
    this->now = this->level(0).status();
    this->take_added_volume(0);
    ++this->revision;
  }
};

} // namespace

void require_levels_for_host(const Problem &problem) {
  if (problem.scheme.method->is_classic)
    throw InputError(method_key, "the classic methods know only uniform meshes, and this one is "
                                 "refined. Use hweno or muscl.");
  if (problem.parameters.scheme.precision == Precision::quadruple)
    throw InputError("Scheme/Precision",
                     "the levels of a refined mesh meet in double precision. Use that, or single.");
}

std::unique_ptr<Solver> make_hosted_solver(const Problem &problem, const Grid &grid,
                                           const Mesh &mesh) {
  require_levels_for_host(problem);
  if (problem.parameters.scheme.precision == Precision::single)
    return std::make_unique<HostedSolver<float>>(problem, grid, mesh);
  return std::make_unique<HostedSolver<double>>(problem, grid, mesh);
}

} // namespace tarn
