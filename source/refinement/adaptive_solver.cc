#include "refinement/adaptive_solver.h"

#include "base/errors.h"
#include "refinement/hierarchy.h"
#include "refinement/partition.h"
#include "refinement/regions.h"
#include "refinement/unresolved.h"

#include <fmt/core.h>

namespace tarn {
namespace {

constexpr const char *levels_key = "Refinement/Levels";

/// Chooses the mesh, between the steps of the base grid.
template <typename Number>
class AdaptiveSolver final : public Hierarchy<Number> {
  using Origin = typename Hierarchy<Number>::Origin;

public:
  AdaptiveSolver(const Problem &problem, const Grid &grid, const Room &room)
      : Hierarchy<Number>(problem, grid), given(problem.parameters.refinement), room(room),
        communicator(grid.communicator()), periodic(problem.sides.periodic), tiles(problem.lattice),
        forest(tiles, periodic) {
    // Each level opens the case now, so that no fault in it waits for the run.
    this->problem_at(given.levels);
    for (int number = 0; number < given.levels; ++number) {
      const Problem &own = this->problem_at(number);
      communicator.together([&] { regions.emplace_back(own, tiles, number); });
    }
    try {
      // Each round lets the tolerance see one level more.
      for (int round = 0; round < (given.tolerance ? given.levels : 1); ++round)
        adapt(wishes().wanted, Origin::initial_state);
    } catch (const MeshTooLarge &error) {
      throw InputError(levels_key, error.what());
    }
    if (!given.tolerance && !regions[0].depends_on_time() && this->finest_level() < given.levels)
      problem.warnings.push_back(fmt::format(
          "{} is {}, but no place gets more than level {}. Say where with Refinement/Least level, "
          "or set Refinement/Tolerance.",
          levels_key, given.levels, this->finest_level()));
  }

  void step(double limit) override {
    try {
      review();
    } catch (const MeshTooLarge &error) {
      throw MeshTooLarge(fmt::format("at t = {:.8g} s {} A checkpoint is written, from which "
                                     "--resume goes on.",
                                     this->now.time, error.what()));
    } catch (const InputError &error) {
      throw RunError(error.what());
    }
    Hierarchy<Number>::step(limit);
  }

  int finest_level_within(const Bounds &bounds) override {
    if (regions[0].depends_on_time())
      return given.levels;
    int number = Hierarchy<Number>::finest_level_within(bounds);
    while (given.tolerance && number < given.levels && regions[number].allows_any_within(bounds))
      ++number;
    return number;
  }

  void persist(Archive &archive) override {
    Hierarchy<Number>::persist(archive);
    archive.value("work of the wanted tiles", wanted_work);
    if (archive.is_loading())
      last_wanted.reset();
  }

private:
  /// Tiles to refine: those that are needed until the next look, and those that are worth having.
  struct Wishes {
    TileSets needed, wanted;
  };

  /// Returns the base steps between two looks. Waves then cross a few of the finest cells searched.
  int interval() const {
    return std::max(4 >> std::min(this->finest_level(), given.levels - 1), 1);
  }

  void review() {
    constexpr long rebalancing_interval = 64;
    const long steps = this->now.steps;
    const bool is_due = steps % rebalancing_interval == 0;
    if (!given.tolerance) {
      if (regions[0].depends_on_time() || !last_wanted) {
        if (const TileSets wanted = wishes().wanted; wanted != last_wanted)
          return adapt(wanted, Origin::coarser_level);
      }
    } else if (steps % interval() == 0 || regions[0].depends_on_time()) {
      const Wishes now = wishes();
      if (is_due || !has_all(now.needed) || work_of(now.wanted) < 0.7 * wanted_work)
        return adapt(now.wanted, Origin::coarser_level);
    }
    if (is_due && communicator.size() > 1)
      install(this->mesh(), Origin::coarser_level);
  }

  Wishes wishes() {
    Wishes all = {TileSets(given.levels), {}};
    communicator.together([&] {
      if (regions[0].depends_on_time() || !demanded)
        demanded = demanded_tiles();
    });
    if (demanded->empty())
      refuse_memory(demanded_cells);
    all.needed = all.wanted = *demanded;
    for (int number = 0;
         given.tolerance && number <= std::min(this->finest_level(), given.levels - 1); ++number)
      add_unresolved(number, all);
    return all;
  }

  /// Returns what Least level asks for, or nothing as soon as that is too much.
  TileSets demanded_tiles() {
    TileSets all(given.levels);
    demanded_cells = static_cast<double>(this->view().grid().total_points());
    for (int number = 0; regions[0].demands_any() && number < given.levels; ++number) {
      const auto consider = [&](const Index &tile) {
        if (fits(demanded_cells) && regions[number].rule_of(tile, this->now.time).must) {
          all[number].insert(tile);
          demanded_cells += static_cast<double>(patch_of(number, tile).points());
        }
      };
      if (number == 0)
        tiles.all(0).for_each_point(consider);
      else
        for (const Index &parent : all[number - 1])
          this->problem_of_level().lattice.children_of({parent, {1, 1}}).for_each_point(consider);
    }
    return fits(demanded_cells) ? all : TileSets();
  }

  void add_unresolved(int number, Wishes &all) {
    const Level<Number> &own = this->level(number);
    const Lattice &lattice = own.grid().lattice();
    const double until_next_look = interval() * this->stable_step();
    Index reach = {0, 0};
    for (int a = 0; a < lattice.dim; ++a)
      reach[a] = 1 + static_cast<int>(std::ceil(own.measures.speed[a] * until_next_look /
                                                lattice.full_width(a)));
    // A new mesh costs about ten steps of muscl, or two of hweno, and should last for many more.
    const int lead = own.solution.unknowns.slopes ? 2 : 12;

    const auto found =
        UnresolvedSearch<Number>(own, this->hidden_rise(number), tiles, *given.tolerance).find();
    communicator.together([&] {
      for (const auto &[tile, cells] : found) {
        if (!regions[number].rule_of(tile, this->now.time).may)
          continue;
        std::array<int, 4> near, far;
        for (int side = 0; side < 4; ++side) {
          near[side] = reach[side_axis(side)];
          const bool is_ahead = cells.heads == 0 || (cells.heads >> side) % 2 == 1;
          far[side] = is_ahead && near[side] > 0 ? 2 * near[side] + lead : near[side];
        }
        for (int side = 0; side < 4; ++side)
          if (cells.heads != 0 && (cells.heads >> side) % 2 == 0)
            near[side] = std::min(near[side], 1);
        add_tiles_around(number, cells, near, all.needed[number]);
        add_tiles_around(number, cells, far, all.wanted[number]);
      }
    });
  }

  void add_tiles_around(int number, const Unresolved &cells, const std::array<int, 4> &margins,
                        std::set<Index> &to) {
    const Index &size = this->level(number).grid().lattice().cells, along = tiles.all(number).size;
    Box box;
    for (int a = 0; a < 2; ++a) {
      const auto tile_at = [&](int point) {
        const int n = size[a], turns = point < 0 ? -1 : point >= n ? 1 : 0;
        return periodic[a] ? turns * along[a] +
                                 tiles.tile_at(number, a, std::clamp(point - turns * n, 0, n - 1))
                           : tiles.tile_at(number, a, std::clamp(point, 0, n - 1));
      };
      box.first[a] = tile_at(cells.lower[a] - margins[2 * a]);
      box.size[a] = tile_at(cells.upper[a] + margins[2 * a + 1]) + 1 - box.first[a];
    }
    box.for_each_point([&](const Index &unwrapped) {
      const Index tile = {(unwrapped[0] + along[0]) % along[0],
                          (unwrapped[1] + along[1]) % along[1]};
      if (const auto place = to.lower_bound(tile);
          (place == to.end() || *place != tile) &&
          regions[number].rule_of(tile, this->now.time).may)
        to.insert(place, tile);
    });
  }

  Box patch_of(int number, const Index &tile) const {
    return this->problem_of_level().lattice.children_of(tiles.points_of(number, tile));
  }

  bool has_all(const TileSets &needed) {
    for (int number = 0; number < given.levels; ++number)
      for (const Index &tile : needed[number])
        if (number >= this->finest_level() ||
            this->level(number + 1).grid().find(patch_of(number, tile).first) == nullptr)
          return false;
    return true;
  }

  static double work_of(const TileSets &sets) {
    double work = 0;
    for (std::size_t number = 0; number < sets.size(); ++number)
      work += std::ldexp(static_cast<double>(sets[number].size()), static_cast<int>(number));
    return work;
  }

  void adapt(const TileSets &wanted, Origin origin) {
    Mesh next;
    for (const std::vector<Index> &refined : forest.adapt(wanted)) {
      const int number = static_cast<int>(next.size());
      next.emplace_back();
      for (const Index &tile : refined)
        next.back().push_back({patch_of(number, tile)});
    }
    require_room(next, origin);
    install(std::move(next), origin);
    last_wanted = wanted;
    wanted_work = work_of(wanted);
  }

  void install(Mesh next, Origin origin) {
    for (int number = 1; number <= static_cast<int>(next.size()); ++number)
      share_by_activity(next[number - 1],
                        number <= this->finest_level() && this->now.steps > 0
                            ? &this->level(number).view()
                            : nullptr,
                        communicator.size());
    this->remesh(next, origin);
  }

  bool fits(double cells) const { return cells * room.bytes_per_cell <= room.bytes; }

  [[noreturn]] void refuse_memory(double cells) const {
    throw MeshTooLarge(fmt::format("the mesh would have {:.0f} cells or more, which need over "
                                   "{:.3g} GB of memory, and the run "
                                   "may use {:.3g} GB. Ask for fewer with Least level, Greatest "
                                   "level or Tolerance, or use more "
                                   "machines.",
                                   cells, cells * room.bytes_per_cell / 1e9, room.bytes / 1e9));
  }

  void require_room(const Mesh &next, Origin origin) {
    const Mesh old = this->mesh();
    double cells = static_cast<double>(this->view().grid().total_points()), replaced = 0;
    for (std::size_t n = 0; n < next.size(); ++n) {
      std::size_t points = 0;
      for (const MeshPatch &patch : next[n])
        points += patch.box.points();
      if (points > room.cells_of_a_level)
        throw MeshTooLarge(fmt::format(
            "level {} would have {} cells, and the indices of this Trilinos end at {}. Ask for "
            "fewer with Least level, Greatest level or Tolerance.",
            n + 1, points, room.cells_of_a_level));
      cells += static_cast<double>(points);
      // A level and its replacement exist together for a moment.
      if (origin == Origin::coarser_level && n < old.size() && old[n].size() != next[n].size())
        replaced = std::max(
            replaced,
            static_cast<double>(this->level(static_cast<int>(n) + 1).grid().total_points()));
    }
    if (!fits(cells + replaced))
      refuse_memory(cells + replaced);
  }

  const Parameters::Refinement &given;
  Room room;
  const Communicator &communicator;
  std::array<bool, 2> periodic;
  TileLattice tiles;
  Forest forest;
  std::vector<Regions> regions; // of each level that can be refined
  std::optional<TileSets> demanded, last_wanted;
  double demanded_cells = 0, wanted_work = 0;
};

} // namespace

std::unique_ptr<Solver> make_adaptive_solver(const Problem &problem, const Grid &grid,
                                             const Room &room) {
  const Parameters &parameters = problem.parameters;
  if (problem.scheme.method->is_classic)
    throw InputError(levels_key,
                     "the classic methods know only uniform grids. Use hweno or muscl.");
  if (parameters.scheme.precision == Precision::quadruple)
    throw InputError(levels_key, "levels meet in double precision. Set Scheme/Precision to that.");
  const Index &cells = problem.lattice.cells;
  if (const double along = std::max(cells[0], cells[1]);
      std::ldexp(along, parameters.refinement.levels) > 1e9)
    throw InputError(levels_key,
                     fmt::format("the finest level would be more than 1e9 cells across, where its "
                                 "indices end. Use at most {}.",
                                 std::ilogb(1e9 / along)));
  if (parameters.scheme.precision == Precision::single)
    return std::make_unique<AdaptiveSolver<float>>(problem, grid, room);
  return std::make_unique<AdaptiveSolver<double>>(problem, grid, room);
}

} // namespace tarn
