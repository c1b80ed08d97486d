#include "output/windows.h"

#include "output/folder.h"
#include "text/text.h"

#include <fmt/format.h>

namespace tarn {
namespace {

/// Lines that are straight on the map may bend in the case's metres.
Bounds bounds_of_window(std::vector<double> corners, const Frame &frame, int dim) {
  // From 170 to -160 is the short way, across the date line.
  if ((frame.is_sphere() || frame.map().is_geographic) && corners[0] - corners[dim] > 180)
    corners[dim] += 360;
  Bounds given = {{0, 0}, {0, 0}}, result = {{HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL}};
  for (int a = 0; a < dim; ++a)
    std::tie(given.lower[a], given.upper[a]) = std::minmax(corners[a], corners[dim + a]);
  given.for_each_edge_point([&](int /*side*/, const Position &point) {
    const Position place = frame.from_map(point);
    for (int a = 0; a < 2; ++a) {
      result.lower[a] = std::min(result.lower[a], place[a]);
      result.upper[a] = std::max(result.upper[a], place[a]);
    }
  });
  return result;
}

} // namespace

std::vector<Window> read_windows(const Parameters::Output &output, const Frame &frame,
                                 Solver &solver) {
  constexpr double most_cells = 2.5e8;
  const Lattice &base = solver.view().grid().lattice();
  std::vector<Window> windows;
  for (const Parameters::Place &given : output.windows) {
    const auto refuse = [&](const std::string &cause) {
      throw InputError("Output/Window", "the window " + in_quotes(given.name) + " " + cause);
    };
    if (!is_window_name(given.name))
      refuse("cannot begin the name of a file. Give it up to 64 letters, digits, - and _.");
    for (const Window &other : windows)
      if (other.name == given.name)
        refuse("is given twice. Rename one.");
    if (static_cast<int>(given.position.size()) != 2 * base.dim)
      refuse(fmt::format("has {} numbers. Give {}.", given.position.size(),
                         base.dim == 2 ? "x, y of two opposite corners" : "x of both its ends"));
    const Bounds bounds = bounds_of_window(given.position, frame, base.dim);
    const auto is_flat = [&](int a) { return given.position[a] == given.position[base.dim + a]; };
    if (is_flat(0) || is_flat(base.dim - 1) || base.cells_under(bounds).empty())
      refuse("has no area within the domain, " + frame.describe_extent(base) +
             ". Give x, y of one corner, and then x, y of the opposite one.");
    const int level = solver.finest_level_within(bounds);
    if (const auto cells = static_cast<double>(base.refined(level).cells_under(bounds).points());
        cells > most_cells)
      refuse(fmt::format("would have {:.3g} cells at level {}, and maps end at {:.3g}. Shrink it, "
                         "or lower Refinement/Greatest level within it.",
                         cells, level, most_cells));
    windows.push_back({given.name, bounds, level});
  }
  return windows;
}

} // namespace tarn
