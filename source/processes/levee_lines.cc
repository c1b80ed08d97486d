#include "processes/levee_lines.h"

#include "text/text.h"

#include <fmt/format.h>

namespace tarn {
namespace {

// Critical flow on a broad crest gives it, in m^0.5/s.
constexpr double broad_crest_coefficient = 1.7;

/// Returns the size of a field's pixels, in cells, or 0 if it is no raster.
double pixel_in_cells(const ScalarField &field, const Lattice &lattice) {
  const int details = field.details_per_cell();
  if (details > 4)
    return 1.0 / details;
  try {
    if (const std::optional<Lattice> own = field.own_lattice())
      return std::min(own->spacing(0) / lattice.spacing(0), 1.0);
  } catch (const InputError &) {
    return 0.5; // Its pixels are not on the case's axes.
  }
  return details > 0 ? 0.5 : 0;
}

/// Returns the way from a part's first end to its second in cells, along each axis.
std::array<double, 2> cells_along(const LinePart &part, const Lattice &lattice) {
  return {(part.ends[1][0] - part.ends[0][0]) / lattice.spacing(0),
          (part.ends[1][1] - part.ends[0][1]) / lattice.spacing(1)};
}

std::tuple<int, int, int> order_of(const LeveePiece &piece) {
  return {piece.point[1], piece.axis, piece.point[0]};
}

} // namespace

std::array<double, 2> shares_inside(const LinePart &part, const Lattice &lattice) {
  std::array<double, 2> shares = {0, 1};
  for (int a = 0; a < 2; ++a) {
    const double from = part.ends[0][a], way = part.ends[1][a] - from;
    if (way == 0 && (from < lattice.lower[a] || from > lattice.upper[a]))
      return {1, 0};
    if (way == 0)
      continue;
    const double low = (lattice.lower[a] - from) / way, high = (lattice.upper[a] - from) / way;
    shares = {std::max(shares[0], std::min(low, high)), std::min(shares[1], std::max(low, high))};
  }
  return shares;
}

Position place_on(const LinePart &part, double share) {
  const auto &[from, to] = part.ends;
  return {from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])};
}

LeveeLines::LeveeLines(const FieldReader &reader, KeyedField bed,
                       const std::array<bool, 2> &periodic)
    : structures(read_structures(reader, levees_key, "levee", reader.parameters().structures.levees,
                                 {"crest", "coefficient"})),
      reader(reader), lattice(reader.domain()), bed(std::move(bed)), periodic(periodic) {
  std::map<std::string, KeyedField> fields;
  for (const Structure &structure : structures)
    levees.push_back(open(structure, fields));
}

LeveeLines::Levee LeveeLines::open(const Structure &structure,
                                   std::map<std::string, KeyedField> &fields) const {
  Levee levee = {
      parts_of(structure.points, lattice),
      {},
      {},
      structure.optional_number("coefficient", reader).value_or(broad_crest_coefficient)};
  if (!(levee.coefficient >= 0 && levee.coefficient <= 2.5))
    structure.refuse(fmt::format("has coefficient={}, and a weir's lies between 0 and 2.5 m^0.5/s. "
                                 "Multiply one for feet by 0.552.",
                                 levee.coefficient));

  const auto given = structure.options.find("crest");
  if (given == structure.options.end()) {
    if (structure.heights.size() != structure.points.size())
      structure.refuse("has no crest. Add \", crest=\" with its elevation.");
    return levee;
  }
  levee.height = to_number(given->second);
  if (levee.height)
    return levee;

  KeyedField &field = fields[given->second];
  try {
    if (!field)
      field = reader.read(levees_key, given->second, Abscissa::time, measure_of("Physics/Bed"));
  } catch (const InputError &error) {
    structure.refuse("has a crest that cannot be read: " + error.cause());
  }
  if (!field)
    structure.refuse("has an empty crest. Give its elevation after \"crest=\".");
  levee.crest = field;
  levee.pixel = pixel_in_cells(*field.field, lattice);
  return levee;
}

void LeveeLines::lay(int level) {
  for (std::size_t number = 0; number < levees.size(); ++number)
    lay(number, level);
  std::stable_sort(pieces.begin(), pieces.end(), [](const LeveePiece &a, const LeveePiece &b) {
    return order_of(a) < order_of(b);
  });
}

void LeveeLines::lay(std::size_t number, int level) {
  Levee &levee = levees[number];
  double true_length = 0, length_of_pieces = 0;
  for (std::size_t n = 0; n < levee.parts.size(); ++n) {
    const LinePart &part = levee.parts[n];
    const std::array<double, 2> cells = cells_along(part, lattice);
    std::size_t inner = 0, on_edge = 0;
    double length = 0;
    for (CrossedFace face : faces_across(part, lattice, level)) {
      const int axis = face.axis, other = 1 - axis;
      if (face.point[axis] % lattice.cells[axis] == 0 && !periodic[axis]) {
        ++on_edge;
        continue;
      }
      if (part.is_at_seam && axis == 0 && face.point[0] == lattice.cells[0])
        continue;
      const double row = face.point[1] - 0.5 * axis;
      const std::array<double, 2> way = {cells[0] * lattice.width(0, row),
                                         cells[1] * lattice.width(1, row)};
      const double scale = std::copysign(1 / std::hypot(way[0], way[1]), way[other]);
      const double share = (lattice.centre(other, face.point[other]) - part.ends[0][other]) /
                           (part.ends[1][other] - part.ends[0][other]);
      face.point = lattice.wrap(face.point, periodic);
      pieces.push_back(
          {face, number, n, std::clamp(share, 0.0, 1.0), {scale * way[other], -scale * way[axis]}});
      length += pieces.back().normal[0] * lattice.face_length(axis, face.point[1]);
      ++inner;
    }

    // A part that runs along the domain's edge is no weir.
    const auto [first, last] = shares_inside(part, lattice);
    if (on_edge > inner || first >= last)
      continue;
    length_of_pieces += length;
    constexpr int chords = 16; // A part is no great circle.
    for (int c = 0; c < chords; ++c)
      true_length += lattice.distance(place_on(part, first + (last - first) * c / chords),
                                      place_on(part, first + (last - first) * (c + 1) / chords));
  }
  if (lattice.dim == 2 && length_of_pieces > 0)
    levee.stretch = true_length / length_of_pieces;
}

std::array<std::size_t, 2> LeveeLines::in_row(int axis, int row, int first, int end) const {
  const auto from = [&](int column) -> std::size_t {
    return std::partition_point(pieces.begin(), pieces.end(),
                                [&](const LeveePiece &piece) {
                                  return order_of(piece) < std::tuple(row, axis, column);
                                }) -
           pieces.begin();
  };
  return {from(first), from(end)};
}

/// Follows the top of a raster's ridge along a piece, and returns its lowest place.
double LeveeLines::ridge(const LeveePiece &piece) const {
  constexpr int reach = 5; // in half pixels, to each side of the line
  const Levee &levee = levees[piece.levee];
  const LinePart &part = levee.parts[piece.part];
  const std::array<double, 2> way = cells_along(part, lattice);
  const double length = std::hypot(way[0], way[1]), step = 0.5 * levee.pixel;
  const auto top_at = [&](int steps) {
    const Position middle =
        place_on(part, std::clamp(piece.share + steps * step / length, 0.0, 1.0));
    double top = NAN;
    for (int n = -reach; n <= reach; ++n) {
      const Position place = {middle[0] + n * step * way[1] / length * lattice.spacing(0),
                              middle[1] - n * step * way[0] / length * lattice.spacing(1)};
      if (const double value = levee.crest.field->detail(place); std::isfinite(value))
        top = std::fmax(top, value);
    }
    return top;
  };

  // One look across could slip between two pixels that touch at their corners.
  const int steps = lattice.dim == 2 ? static_cast<int>(0.5 * piece.normal[0] / step) : 0;
  double lowest = NAN, before = top_at(-steps - 1), here = top_at(-steps);
  for (int n = -steps; n <= steps; ++n) {
    const double after = top_at(n + 1);
    lowest = std::fmin(lowest, std::fmax(std::fmax(before, here), after));
    before = std::exchange(here, after);
  }
  return lowest;
}

/// It is NaN beside a solid cell.
double LeveeLines::lower_ground(const LeveePiece &piece) const {
  const double before = bed(lattice.centre(lattice.wrap(piece.before(), periodic)), 0),
               after = bed(lattice.centre(piece.point), 0);
  return std::isnan(before + after) ? NAN : std::min(before, after);
}

double LeveeLines::crest(LeveePiece &piece, double time) const {
  const Levee &levee = levees[piece.levee];
  const Structure &structure = structures[piece.levee];
  const LinePart &part = levee.parts[piece.part];
  const Position place = place_on(part, piece.share);
  if (!piece.first_crest) {
    if (levee.height) {
      piece.first_crest = levee.height;
    } else if (!levee.crest) {
      const double from = structure.heights[part.corner],
                   to = structure.heights[part.corner + lattice.dim - 1];
      piece.first_crest = from + piece.share * (to - from);
    } else if (levee.pixel > 0) {
      piece.first_crest = blaming(levees_key, [&] { return ridge(piece); });
      piece.lift = changes(piece) ? *piece.first_crest - levee.crest(place, 0) : 0;
    } else {
      piece.first_crest = levee.crest(place, 0);
    }
  }

  const double value = changes(piece) ? levee.crest(place, time) + piece.lift : *piece.first_crest;
  if (std::isfinite(value))
    return value;
  if (!std::isnan(lower_ground(piece)))
    structure.refuse(fmt::format("has no crest at {}{}: it has no data there, or is not finite. "
                                 "Give it a value along the whole line, or shorten that.",
                                 time > 0 ? fmt::format("t = {:.8g} s, ", time) : "",
                                 lattice.describe(place)));
  return 0; // The kernel leaves a wall as it is.
}

std::optional<std::string> LeveeLines::check() {
  // How far each stands above the ground at best. The search ends at the first place that does.
  std::vector<double> heights(levees.size(), -HUGE_VAL);
  constexpr double round_off = 1e-3;
  for (LeveePiece &piece : pieces)
    if (double &height = heights[piece.levee]; height < -round_off)
      height = std::fmax(height, crest(piece, 0) - lower_ground(piece));

  std::vector<std::string> missed;
  for (std::size_t n = 0; n < levees.size(); ++n)
    if (std::isinf(heights[n]))
      missed.push_back(structures[n].name);
  for (std::size_t n = 0; n < levees.size(); ++n) {
    if (std::isinf(heights[n]) && (structures[n].origin.empty() || missed.size() == levees.size()))
      structures[n].refuse(
          "parts no open cells: it is shorter than a cell, or lies on solid ones or outside the "
          "domain, " +
          reader.frame().describe_extent(lattice) + ". Move it.");
    if (std::isfinite(heights[n]) && heights[n] < -round_off)
      structures[n].refuse(
          fmt::format("has its crest under the ground along its whole line, by {:.3g} m or more. "
                      "Give the crest's elevation, on the bed's datum, and not its height.",
                      -heights[n]));
  }
  if (missed.empty())
    return std::nullopt;
  return fmt::format("{}: {} of the levees, such as {}, part no open cells and do nothing. Check "
                     "that they are meant to be shorter than a cell, or outside the domain.",
                     levees_key, missed.size(), in_quotes(missed[0]));
}

} // namespace tarn
