#include "grid/forest.h"

#include <tarn/exceptions.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace tarn {

TileLattice::TileLattice(const Lattice &base) : dim(base.dim), cells(base.cells) {
  const double size = dim == 2 ? 8 : 16;
  // With four trees or more along each axis, whole numbers of them keep the tiles near that size.
  while (std::min(cells[0], cells[dim - 1]) >= 4 * std::ldexp(size, root_depth + 1) &&
         root_depth < 6)
    ++root_depth;
  for (int a = 0; a < dim; ++a)
    along[a] = std::max(1, static_cast<int>(std::lround(std::ldexp(cells[a] / size, -root_depth))))
               << root_depth;
}

int TileLattice::first_point(int level, int axis, int tile) const {
  const auto start = [&](std::int64_t of_base) { return of_base * cells[axis] / along[axis]; };
  const int ancestor = tile >> level;
  return static_cast<int>((start(ancestor) << level) +
                          (tile - (ancestor << level)) * (start(ancestor + 1) - start(ancestor)));
}

Box TileLattice::points_of(int level, const Index &tile) const {
  Box box = {{0, 0}, {1, 1}};
  for (int a = 0; a < dim; ++a) {
    box.first[a] = first_point(level, a, tile[a]);
    box.size[a] = first_point(level, a, tile[a] + 1) - box.first[a];
  }
  return box;
}

int TileLattice::tile_at(int level, int axis, int point) const {
  if (axis >= dim)
    return 0;
  const int first =
      static_cast<int>((((point >> level) + std::int64_t{1}) * along[axis] - 1) / cells[axis])
      << level;
  const int start = first_point(level, axis, first);
  return first + (point - start) / (first_point(level, axis, first + 1) - start);
}

#ifdef DEAL_II_WITH_P4EST

/// p4est has no 1D, so that is the southern edge of one row of trees.
struct Forest::Trees : dealii::parallel::distributed::Triangulation<2> {
  Trees() : Triangulation(MPI_COMM_SELF, limit_level_difference_at_vertices) {}

  template <typename Cell>
  static Index index_of(const Cell &cell) {
    const double per_tree = 1 << cell->level();
    return {static_cast<int>(std::lround(cell->vertex(0)[0] * per_tree)),
            static_cast<int>(std::lround(cell->vertex(0)[1] * per_tree))};
  }

  /// Flags the cells that differ from the `split` ones. Returns whether any may change.
  bool flag(const TileSets &split) {
    const auto is_split = [&](int depth, const Index &index) {
      return depth < static_cast<int>(split.size()) && split[depth].count(index) > 0;
    };
    bool has_flags = false;
    for (const auto &cell : active_cell_iterators()) {
      const Index index = index_of(cell);
      if (is_split(cell->level(), index))
        cell->set_refine_flag();
      else if (cell->level() > 0 && !is_split(cell->level() - 1, {index[0] / 2, index[1] / 2}))
        cell->set_coarsen_flag();
      has_flags = has_flags || cell->refine_flag_set() || cell->coarsen_flag_set();
    }
    if (!has_flags)
      return false;
    prepare_coarsening_and_refinement();
    return std::any_of(begin_active(), active_cell_iterator(end()), [](const auto &cell) {
      return cell.refine_flag_set() || cell.coarsen_flag_set();
    });
  }

  void list_refined(const cell_iterator &cell, const TileLattice &tiles,
                    std::vector<std::vector<Index>> &lists) const {
    if (!cell->has_children())
      return;
    if (const int level = cell->level() - tiles.root_depth; level >= 0) {
      lists.resize(std::max<std::size_t>(lists.size(), level + 1));
      lists[level].push_back(index_of(cell));
    }
    for (int child = 0; child < 2 * tiles.dim; ++child)
      list_refined(cell->child(child), tiles, lists);
  }
};

Forest::Forest(const TileLattice &tiles, const std::array<bool, 2> &periodic)
    : tiles(tiles), trees(std::make_unique<Trees>()) {
  const Index along = tiles.all(0).size;
  const std::vector<unsigned int> roots = {
      static_cast<unsigned int>(along[0] >> tiles.root_depth),
      static_cast<unsigned int>(std::max(along[1] >> tiles.root_depth, 1))};
  dealii::GridGenerator::subdivided_hyper_rectangle(*trees, roots, dealii::Point<2>(),
                                                    dealii::Point<2>(roots[0], roots[1]), true);
  std::vector<dealii::GridTools::PeriodicFacePair<Trees::cell_iterator>> seams;
  for (int a = 0; a < tiles.dim; ++a)
    if (periodic[a])
      dealii::GridTools::collect_periodic_faces<dealii::Triangulation<2>>(*trees, 2 * a, 2 * a + 1,
                                                                          a, seams);
  if (!seams.empty())
    trees->add_periodicity(seams);
}

std::vector<std::vector<Index>> Forest::adapt(const TileSets &wanted) {
  TileSets split(tiles.root_depth);
  split.insert(split.end(), wanted.begin(), wanted.end());
  for (std::size_t depth = split.size(); depth > 1; --depth)
    for (const Index &tile : split[depth - 1])
      split[depth - 2].insert({tile[0] / 2, tile[1] / 2});

  // Each round moves a cell by one level. p4est may undo a coarsening that deal.II allows.
  while (trees->flag(split)) {
    const unsigned int before = trees->n_active_cells();
    const bool refines =
        std::any_of(trees->begin_active(), Trees::active_cell_iterator(trees->end()),
                    [](const auto &cell) { return cell.refine_flag_set(); });
    trees->execute_coarsening_and_refinement();
    if (!refines && trees->n_active_cells() == before)
      break;
  }

  std::vector<std::vector<Index>> refined;
  for (const auto root : trees->get_p4est_tree_to_coarse_cell_permutation())
    trees->list_refined({trees.get(), 0, static_cast<int>(root)}, tiles, refined);
  return refined;
}

#else

struct Forest::Trees {};

Forest::Forest(const TileLattice &tiles, const std::array<bool, 2> & /*periodic*/) : tiles(tiles) {
  throw InputError(
      "Refinement/Levels",
      "this deal.II was built without p4est. Set the key to 0, or use one that has it.");
}

std::vector<std::vector<Index>> Forest::adapt(const TileSets & /*wanted*/) {
  return {};
}

#endif

Forest::~Forest() = default;

} // namespace tarn
