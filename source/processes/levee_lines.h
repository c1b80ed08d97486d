// Where levees lie on a lattice, and how high they are there.
#pragma once

#include "case/crossed_faces.h"
#include "case/structure.h"

namespace tarn {

constexpr const char *levees_key = "Structures/Levees";

/// A cell that a finer level covers mixes the water of a levee's two sides. In one step that
/// spreads over so many cells, which must be covered too.
constexpr int levee_margin = 8;

class GridProcess;
std::vector<const Structure *>
levees_among(const std::vector<std::shared_ptr<GridProcess>> &processes);

/// Returns the shares of a part's length at which it enters and leaves the domain. The first is
/// the greater if it never does.
std::array<double, 2> shares_inside(const LinePart &part, const Lattice &lattice);
Position place_on(const LinePart &part, double share);

/// The piece of a levee that one face stands for.
struct LeveePiece : CrossedFace {
  std::size_t levee, part;
  double share;                 // of the part's length, where it passes between the two centres
  std::array<double, 2> normal; // see LeveeFace
  std::optional<double> first_crest = {};
  double lift = 0; // of the crest over its field's value, which is a mean over a cell
};

/// The levees of a case, on the lattice of one level.
class LeveeLines {
public:
  /// Throws an InputError.
  LeveeLines(const FieldReader &reader, KeyedField bed, const std::array<bool, 2> &periodic);

  /// Finds the pieces on the whole lattice, and sorts them by row, axis and column.
  void lay(int level);

  /// Returns the range of the pieces to the west (axis 0) or south of some points of a row.
  std::array<std::size_t, 2> in_row(int axis, int row, int first, int end) const;

  /// Returns the crest's elevation. One that has no data is an InputError.
  double crest(LeveePiece &piece, double time) const;
  bool changes(const LeveePiece &piece) const {
    return levees[piece.levee].crest.depends_on_time();
  }

  /// Returns the weir's coefficient, scaled so that the pieces add up to the true length.
  double coefficient(const LeveePiece &piece) const {
    return levees[piece.levee].coefficient * levees[piece.levee].stretch;
  }

  /// Refuses a levee that can hold no water. Returns a warning of those in files that the grid
  /// does not meet.
  std::optional<std::string> check();

  std::vector<Structure> structures;
  std::vector<LeveePiece> pieces;

private:
  struct Levee {
    std::vector<LinePart> parts;
    KeyedField crest; // empty if `height` or the line's own heights give it
    std::optional<double> height;
    double coefficient, stretch = 1;
    double pixel = 0; // of the crest's raster, in cells
  };

  Levee open(const Structure &structure, std::map<std::string, KeyedField> &fields) const;
  void lay(std::size_t number, int level);
  double ridge(const LeveePiece &piece) const;
  double lower_ground(const LeveePiece &piece) const;

  const FieldReader &reader;
  const Lattice &lattice;
  KeyedField bed;
  std::array<bool, 2> periodic;
  std::vector<Levee> levees;
};

} // namespace tarn
