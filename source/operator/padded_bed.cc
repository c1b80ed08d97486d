#include "operator/padded_bed.h"
#include "grid/point_link.h"

namespace tarn {

namespace {

/// Marks the no-data cells of a finer level that lie on or beside the base grid's outline.
std::vector<double> with_base_outline(const Problem &problem, const Grid &grid,
                                      std::vector<double> bed,
                                      const std::vector<char> &base_reach) {
  std::vector<Index> ancestors;
  std::vector<std::size_t> numbers;
  grid.communicator().together([&] {
    grid.for_each_own_point([&](const Index &point, const Location &at) {
      if (bed[at.offset(1, 0)] != PaddedBed::wall ||
          problem.bed.field->is_cut(problem.lattice.centre(point)))
        return;
      ancestors.push_back({point[0] >> grid.level(), point[1] >> grid.level()});
      numbers.push_back(at.offset(1, 0));
    });
  });
  const PointLink link(grid.base(), ancestors);
  std::vector<double> reach;
  reach.reserve(link.served.size());
  for (const PointLink::Served &point : link.served)
    reach.push_back(base_reach[point.at.offset(1, 0)]);
  reach = link.to_askers(std::move(reach), 1);
  for (std::size_t n = 0; n < numbers.size(); ++n)
    if (reach[n] != 0)
      bed[numbers[n]] = PaddedBed::outline;
  return bed;
}

} // namespace

PaddedBed::PaddedBed(const Problem &problem, const Grid &grid, const std::vector<double> &given,
                     const std::vector<char> *base_reach)
    : margin_y(grid.lattice().dim == 2 ? margin : 0),
      plan(HaloPlan::for_padded_copies(grid, margin, problem.sides.periodic)),
      values(plan, 1, NAN) {
  values.exchange(given.data());
  if (!problem.sides.outline->is_wall())
    find_outline(problem, grid,
                 grid.level() > 0 ? with_base_outline(problem, grid, given, *base_reach) : given);
  // Freed now, before anything lies above them in the heap, their memory returns to the system.
  for (HaloPlan::OwnBlock &block : plan.blocks)
    block.copies = std::vector<HaloPlan::Run>();
}

void PaddedBed::find_outline(const Problem &problem, const Grid &grid, std::vector<double> own) {
  // Each round takes the outline one block further.
  for (;;) {
    values.exchange(own.data());
    bool has_spread = false;
    grid.communicator().together([&] {
      for (std::size_t b = 0; b < plan.blocks.size(); ++b)
        has_spread = spread_outline(problem, grid, b, own) || has_spread;
    });
    if (grid.communicator().max(has_spread ? 1 : 0) == 0)
      return;
  }
}

/// Water passes only through faces, so no-data cells that meet at a corner are connected.
bool PaddedBed::spread_outline(const Problem &problem, const Grid &grid, std::size_t number,
                               std::vector<double> &own) {
  const Block &block = grid.own_blocks()[number];
  const auto leads_outside = [&](const Index &point) {
    const double value = (*this)(number, point);
    const Index global =
        grid.lattice().wrap(block.to_global(point[0], point[1]), problem.sides.periodic);
    return std::isnan(value) ? !grid.is_in_domain(global) : value == outline;
  };
  const Box inside = {{0, 0}, block.box.size};
  const int reach_y = margin_y > 0 ? 1 : 0;
  std::vector<Index> front;
  for (int j = -reach_y; j < inside.size[1] + reach_y; ++j)
    for (int i = -1; i <= inside.size[0]; ++i)
      if (!inside.contains({i, j}) && leads_outside({i, j}))
        front.push_back({i, j});

  bool has_spread = false;
  while (!front.empty()) {
    const Index from = front.back();
    front.pop_back();
    for (int j = from[1] - reach_y; j <= from[1] + reach_y; ++j)
      for (int i = from[0] - 1; i <= from[0] + 1; ++i)
        if (inside.contains({i, j}) && own[block.number({i, j})] == wall &&
            !problem.bed.field->is_cut(problem.lattice.centre(block.to_global(i, j)))) {
          own[block.number({i, j})] = outline;
          front.push_back({i, j});
          has_spread = true;
        }
  }
  return has_spread;
}

std::vector<char> PaddedBed::outline_reach(const Grid &grid) const {
  std::vector<char> reach;
  const Box around = {{-1, margin_y > 0 ? -1 : 0}, {3, margin_y > 0 ? 3 : 1}};
  for (std::size_t b = 0; b < plan.blocks.size(); ++b)
    Box{{}, grid.own_blocks()[b].box.size}.for_each_point([&](const Index &point) {
      char &touches = reach.emplace_back(0);
      around.for_each_point([&](const Index &step) {
        if ((*this)(b, {point[0] + step[0], point[1] + step[1]}) == outline)
          touches = 1;
      });
    });
  return reach;
}

} // namespace tarn
