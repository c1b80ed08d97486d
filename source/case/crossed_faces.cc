#include "case/crossed_faces.h"

#include "base/errors.h"
#include "text/text.h"

namespace tarn {
namespace {

/// A straight line in the indices of a level.
class IndexedLine {
public:
  IndexedLine(const std::array<Position, 2> &given, const Lattice &lattice, int level)
      : ends(given) {
    // The shifts put a centre that lies on the line to one side, for rows and columns alike.
    for (Position &end : ends)
      for (int a = 0; a < 2; ++a)
        end[a] = (end[a] - lattice.lower[a]) / lattice.spacing(a) - 0.5 +
                 std::ldexp(a == 0 ? 1e-6 : M_PI * 1e-7, level);
  }

  bool is_near(const Box &box) const {
    for (int a = 0; a < 2; ++a)
      if (std::max(ends[0][a], ends[1][a]) < box.first[a] - 2 ||
          std::min(ends[0][a], ends[1][a]) > box.end(a) + 1)
        return false;
    return true;
  }

  /// Calls `visit` with each face of the cells in `box` whose two centres it parts.
  template <typename Visit>
  void for_each_face(const Box &box, const Visit &visit) const {
    for (int axis = 0; axis < 2; ++axis) {
      const int other = 1 - axis;
      const double from = ends[0][other], to = ends[1][other];
      const auto first_above = [&](double at) {
        return static_cast<int>(
            std::fmin(std::fmax(std::ceil(at), box.first[other]), box.end(other)));
      };
      for (int n = first_above(std::min(from, to)); n < first_above(std::max(from, to)); ++n) {
        const double face =
            std::ceil(ends[0][axis] + (n - from) / (to - from) * (ends[1][axis] - ends[0][axis]));
        if (!(face >= box.first[axis] && face <= box.end(axis)))
          continue;
        Index point = {n, n};
        point[axis] = static_cast<int>(face);
        visit(CrossedFace{axis, point, (to > from) == (axis == 0) ? 1.0 : -1.0});
      }
    }
  }

  /// Returns 1 if the way between two places crosses it from left to right, -1 for the other way,
  /// and else 0.
  double crossing(const Position &from, const Position &to) const {
    const auto is_left = [](const Position &a, const Position &b, const Position &p) {
      return (b[0] - a[0]) * (p[1] - a[1]) > (b[1] - a[1]) * (p[0] - a[0]);
    };
    const bool starts_left = is_left(ends[0], ends[1], from);
    if (starts_left == is_left(ends[0], ends[1], to) ||
        is_left(from, to, ends[0]) == is_left(from, to, ends[1]))
      return 0;
    return starts_left ? 1 : -1;
  }

private:
  std::array<Position, 2> ends;
};

bool is_coarser(const Grid &grid, const Index &point) {
  return grid.lattice().box().contains(point) && grid.find(point) == nullptr &&
         grid.is_in_domain(point);
}

void add_faces_to_coarser_cells(const IndexedLine &line, const Grid &grid, const Box &box,
                                std::vector<CrossedFace> &faces) {
  const int dim = grid.lattice().dim;
  for (int side = 0; side < 2 * dim; ++side) {
    const int axis = side_axis(side);
    Box edge = box;
    edge.first[axis] = side_outward(side) < 0 ? box.first[axis] : box.end(axis) - 1;
    edge.size[axis] = 1;
    edge.for_each_point([&](const Index &point) {
      const Index beyond = stepped(point, side, 1);
      const auto centre = [&](int a) { return a < dim ? (beyond[a] & ~1) + 0.5 : 0.0; };
      if (const double sign =
              line.crossing({1.0 * point[0], 1.0 * point[1]}, {centre(0), centre(1)});
          sign != 0 && is_coarser(grid, beyond))
        faces.push_back({axis, side_outward(side) < 0 ? point : beyond, sign * side_outward(side)});
    });
  }
}

} // namespace

std::vector<LinePart> parts_of(std::vector<Position> corners, const Lattice &lattice) {
  if (lattice.dim == 1)
    corners = {{corners[0][0], -1}, {corners[0][0], 1}};
  std::vector<LinePart> parts;
  for (std::size_t n = 1; n < corners.size(); ++n) {
    // Each straight part takes the short way round the globe, and may so cross the grid's seam.
    const Position &from = corners[n - 1], &to = corners[n];
    const double turn = lattice.circles_the_globe() ? 360 * std::round((to[0] - from[0]) / 360) : 0;
    parts.push_back({{from, {to[0] - turn, to[1]}}, n - 1, turn != 0});
    if (turn != 0)
      parts.push_back({{{{from[0] + turn, from[1]}, to}}, n - 1, true});
  }
  return parts;
}

std::vector<CrossedFace> faces_across(const LinePart &part, const Lattice &lattice, int level) {
  std::vector<CrossedFace> faces;
  IndexedLine(part.ends, lattice, level).for_each_face(lattice.box(), [&](const CrossedFace &face) {
    faces.push_back(face);
  });
  return faces;
}

Crossing::Crossing(const Place &line, const Lattice &finest, const Frame &frame) {
  const auto refuse = [&](const std::string &cause) {
    throw InputError("the section " + in_quotes(line.name) + " " + cause);
  };
  if ((line.points.size() == 1) != (finest.dim == 1))
    refuse(finest.dim == 1 ? "has several points, but the case is 1D. Give x alone."
                           : "has only one point. Give x, y of both its ends.");
  parts = parts_of(line.points, finest);
  const bool has_faces = std::any_of(parts.begin(), parts.end(), [&](const LinePart &part) {
    return !faces_across(part, finest, 0).empty();
  });
  if (!has_faces)
    refuse("is shorter than a cell, or lies outside the domain, " + frame.describe_extent(finest) +
           ". Move its ends.");
}

std::vector<CrossedFace> Crossing::faces_on(const Grid &grid, const Grid *finer) const {
  const Lattice &lattice = grid.lattice();
  const auto is_finest = [&](const Index &point) {
    return !is_coarser(grid, point) &&
           (finer == nullptr || finer->find(lattice.children_of({point, {}}).first) == nullptr);
  };
  std::vector<CrossedFace> faces;
  for (const LinePart &part : parts) {
    const IndexedLine line(part.ends, lattice, grid.level());
    for (const Block &block : grid.all_blocks()) {
      if (!line.is_near(block.box))
        continue;
      line.for_each_face(block.box, [&](const CrossedFace &face) {
        const bool is_own = block.box.contains(face.point) || grid.find(face.point) == nullptr;
        const bool is_twin = part.is_at_seam && face.axis == 0 && face.point[0] == lattice.cells[0];
        if (is_own && !is_twin && is_finest(face.point) && is_finest(face.before()))
          faces.push_back(face);
      });
      if (grid.level() > 0)
        add_faces_to_coarser_cells(line, grid, block.box, faces);
    }
  }
  return faces;
}

} // namespace tarn
