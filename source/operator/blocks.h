#pragma once

#include "operator/ghosts.h"
#include "operator/ledger.h"
#include "operator/problem.h"
#include "operator/solution.h"
#include "operator/special_faces.h"

namespace tarn {

/// A boundary or a process has thrown, or has given a value that is not finite.
struct Fault {
  Position place;
  std::string what;
  std::exception_ptr cause = {}; // if foreign code threw it on this rank
};

/// What a pass over one block needs, and what it leaves behind.
template <typename Number>
struct BlockWork {
  std::size_t number;
  const HaloPlan::OwnBlock &layout;
  SpecialFaceList<Number> special_faces;
  Ghosts<Number> ghosts;
  Activity activity;
  bool has_solids = false, has_own_solids = false;
  bool halo_is_zero = true;
  const Latitude *latitudes = nullptr; // see BlockView
  BlockLevees *levees = nullptr;       // likewise
  std::vector<Number> flux_sums = {};  // mass fluxes times time, by BlockShape::face, if watched
  FaceCounts face_counts = {};
  Extremes extremes = {}; // of the last pass
  std::optional<Fault> fault = {};
};

/// Shares a rank's blocks among its threads, and fills their halos and ghosts for each pass.
template <typename Number>
class Blocks final : public FluxMeter {
public:
  using Work =
      std::function<void(BlockWork<Number> &, const BlockView<Number> &, Kernel<Number> &)>;

  explicit Blocks(Solution<Number> &solution); // Collective.

  /// Calls `work` on some thread for each block once its halo is whole, while the others' halos
  /// travel. Boundaries are called on this thread alone. Collective.
  void for_each(const GhostTimes &times, const Number *state, const Work &work);

  /// Does the same for work that reads no halo. Not collective.
  void for_each_inside(const Number *state, const Work &work);

  /// Returns a block's part of a vector that is laid out like the state, or null for null.
  template <typename Pointer>
  Pointer part_of(Pointer vector, const BlockWork<Number> &block) const {
    return vector == nullptr ? nullptr
                             : vector + block.layout.first_point * solution.unknowns.count();
  }

  /// Keeps a failure for `fault`, because a throw on one rank would leave the others waiting.
  void note_failure(std::size_t block, const std::exception_ptr &failure);
  /// Returns the first fault of this step on any rank. Collective.
  std::optional<Fault> fault() const;

  /// Saves or loads the lasting currents of the seas beyond open faces. Collective.
  void persist(Archive &archive);
  /// These give and take those of all ranks. The first is collective.
  std::vector<CurrentRecord> lasting_currents() const;
  void set_lasting_currents(const std::vector<CurrentRecord> &sorted);

  void watch(std::size_t block) override {
    all[block].flux_sums.resize(all[block].layout.shape.faces());
  }
  double volume(std::size_t block, int axis, const Index &point) const override;
  double high_order_share() const override;

  /// Fills the points of a block's halo that a coarser level has. Threads call it for each pass.
  std::function<void(BlockWork<Number> &)> fill_coarse_strips;
  Halo<Number> halo;
  std::optional<InitialSea> sea;   // only that of the base grid
  std::vector<char> outline_reach; // likewise; see PaddedBed
  bool has_openings = false;       // on any rank
  /// Whether an open side turns a corner inside the lattice. One ghost would have to serve two
  /// faces there, which a step that reads the corners of halos cannot have.
  bool has_inner_openings = false;
  std::vector<BlockWork<Number>> all;
  std::vector<std::unique_ptr<Kernel<Number>>> kernels; // one for each thread
  std::vector<std::string> warnings;                    // of conditions that lie on solid cells

private:
  BlockView<Number> view_of(BlockWork<Number> &block, const Number *state);
  void copy_halos(const Number *state);
  void share(std::vector<BlockWork<Number> *> ready, const Number *state, bool reads_halos,
             const Work &work);
  int workers_for(std::size_t points) const;

  Solution<Number> &solution;
};

/// Returns whether the initial state's greatest step between neighbours is one that their slopes
/// do not explain. Collective.
template <typename Number>
bool has_jump(const Solution<Number> &solution, Blocks<Number> &blocks);

/// Returns warnings of the boundary conditions that solid cells keep from acting. `bed` is that of
/// the own points, and not finite at solid ones. Collective.
std::vector<std::string> find_blocked_conditions(const Problem &problem, const Grid &grid,
                                                 const std::vector<double> &bed,
                                                 bool has_own_outline);

} // namespace tarn
