#include "case/field_reader.h"
#include "case/geometry.h"
#include "output/observers.h"
#include "output/series_file.h"
#include "text/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tarn {
namespace {

/// The face to the west or south of a point, and how its flow counts.
struct CrossedFace {
  int axis;
  Index point;
  double sign;
};

/// Adds the faces between the cell centres that a straight line parts. They form a wall without a
/// gap.
void add_crossed_faces(const Lattice &lattice, std::array<Position, 2> ends,
                       std::vector<CrossedFace> &faces) {
  // The shifts put a centre that lies on the line to one side, for rows and columns alike.
  for (Position &end : ends)
    for (int a = 0; a < 2; ++a)
      end[a] =
          (end[a] - lattice.lower[a]) / lattice.spacing(a) - 0.5 + (a == 0 ? 1e-6 : M_PI * 1e-7);
  for (int axis = 0; axis < 2; ++axis) {
    const int other = 1 - axis;
    const double from = ends[0][other], to = ends[1][other];
    const auto first_above = [&](double at) {
      return static_cast<int>(std::fmin(std::fmax(std::ceil(at), 0), lattice.cells[other]));
    };
    for (int n = first_above(std::min(from, to)); n < first_above(std::max(from, to)); ++n) {
      const double face =
          std::ceil(ends[0][axis] + (n - from) / (to - from) * (ends[1][axis] - ends[0][axis]));
      if (!(face >= 0 && face <= lattice.cells[axis]))
        continue;
      Index point = {n, n};
      point[axis] = static_cast<int>(face);
      faces.push_back({axis, point, (to > from) == (axis == 0) ? 1.0 : -1.0});
    }
  }
}

std::vector<CrossedFace> faces_of(const Place &section, const Lattice &lattice,
                                  const Frame &frame) {
  const auto refuse = [&](const std::string &cause) {
    throw InputError("the section " + in_quotes(section.name) + " " + cause);
  };
  std::vector<Position> corners = section.points;
  if ((corners.size() == 1) != (lattice.dim == 1))
    refuse(lattice.dim == 1 ? "has several points, but the case is 1D. Give x alone."
                            : "has only one point. Give x, y of both its ends.");
  if (lattice.dim == 1)
    corners = {{corners[0][0], -1}, {corners[0][0], 1}};
  std::vector<CrossedFace> faces;
  for (std::size_t n = 1; n < corners.size(); ++n) {
    // Each straight part takes the short way round the globe, and may so cross the grid's seam.
    std::array<Position, 2> ends = {corners[n - 1], corners[n]};
    const double turn =
        lattice.circles_the_globe() ? 360 * std::round((ends[1][0] - ends[0][0]) / 360) : 0;
    ends[1][0] -= turn;
    const auto first_part = static_cast<std::ptrdiff_t>(faces.size());
    add_crossed_faces(lattice, ends, faces);
    if (turn == 0)
      continue;
    add_crossed_faces(lattice, {{{ends[0][0] + turn, ends[0][1]}, corners[n]}}, faces);
    // The seam's faces came twice, as the first and as the last.
    faces.erase(std::remove_if(faces.begin() + first_part, faces.end(),
                               [&](const CrossedFace &face) {
                                 return face.axis == 0 && face.point[0] == lattice.cells[0];
                               }),
                faces.end());
  }
  if (faces.empty())
    refuse("is shorter than a cell, or lies outside the domain, " + frame.describe_extent(lattice) +
           ". Move its ends.");
  return faces;
}

/// The scheme's own fluxes, so that the volumes agree with those on either side to round-off.
class Sections final : public GridObserver {
public:
  Sections(const Parameters &parameters, const Frame &frame, const std::vector<Place> &places,
           Solver &solver)
      : solver(solver), grid(solver.view().grid()) {
    std::vector<std::string> names;
    for (const Place &place : places) {
      Section &section = sections.emplace_back();
      for (const CrossedFace &face : faces_of(place, grid.lattice(), frame))
        adopt(face, section);
      names.insert(names.end(), {place.name + ".flow", place.name + ".volume"});
      identity += place.name + ":";
      for (const Position &corner : place.points)
        identity += fmt::format(" {} {}", corner[0], corner[1]);
    }
    volumes.resize(sections.size());
    file.emplace(std::filesystem::path(parameters.output.directory) / "sections.csv", names,
                 parameters.output.gauge_interval);
  }

  void persist(const StateView & /*state*/, Archive &archive) override {
    archive.require_same("Output/Sections", identity);
    if (!archive.is_loading())
      flush();
    archive.value("volumes through the sections", volumes);
    file->persist(grid.communicator(), archive);
    last = solver.status();
  }
  void reopen_files() override { file->reopen(); }

private:
  /// A face in the indices of an own block.
  struct OwnFace : CrossedFace {
    int block;
  };
  struct Section {
    std::vector<OwnFace> faces, cells; // a cell's sign holds its share of the face's length
  };
  struct Step {
    double time, length;
    bool has_fluxes;
  };

  void adopt(const CrossedFace &face, Section &section) {
    Index before = face.point;
    --before[face.axis];
    const bool has_after = grid.find(face.point) != nullptr,
               has_before = grid.find(before) != nullptr;
    if (const int block = grid.find_own(has_after ? face.point : before); block >= 0) {
      solver.fluxes().watch(block);
      section.faces.push_back(
          {{face.axis, grid.own_blocks()[block].to_local(face.point), face.sign}, block});
    }
    const double share =
        grid.lattice().face_length(face.axis, face.point[1]) / (has_after && has_before ? 2 : 1);
    for (const Index &point : {before, face.point})
      if (const int block = grid.find_own(point); block >= 0)
        section.cells.push_back(
            {{face.axis, grid.own_blocks()[block].to_local(point), face.sign * share}, block});
  }

  /// The first state, and one that a host has set, come without fluxes: the cells' flow stands in.
  void on_step(const StateView &state, double time) override {
    const bool has_fluxes = last && solver.status().steps == last->steps + 1;
    steps.push_back({time, last ? time - last->time : 0, has_fluxes});
    last = solver.status();
    for (const Section &section : sections) {
      ExactSum &sum = sums.emplace_back();
      for (const OwnFace &face : has_fluxes ? section.faces : section.cells) {
        double amount = has_fluxes ? solver.fluxes().volume(face.block, face.axis, face.point) : 0;
        if (!has_fluxes)
          state.read(face.axis == 0 ? Quantity::discharge_x : Quantity::discharge_y, face.block,
                     face.point, 1, &amount);
        sum += face.sign * amount;
      }
    }
    if (steps.size() >= 200 || sums.size() * grid.communicator().size() >= 1 << 20)
      flush();
  }

  void on_snapshot(const StateView & /*state*/, double /*time*/) override { flush(); }

  void on_finish(const StateView & /*state*/, double /*time*/) override {
    flush();
    grid.communicator().on_root([&] { file->finish(); });
  }

  void flush() {
    std::vector<ExactSum> all = grid.communicator().gather(sums);
    grid.communicator().on_root([&] {
      for (std::size_t n = sums.size(); n < all.size(); ++n)
        all[n % sums.size()] += all[n];
      const ExactSum *next = all.data();
      for (const Step &step : steps) {
        std::vector<double> row;
        for (double &volume : volumes) {
          const double amount = next++->value();
          volume += step.has_fluxes ? amount : amount * step.length;
          row.insert(row.end(), {step.has_fluxes ? amount / step.length : amount, volume});
        }
        file->add(step.time, std::move(row));
      }
      file->flush();
    });
    steps.clear();
    sums.clear();
  }

  Solver &solver;
  const Grid &grid;
  std::string identity;
  std::vector<Section> sections;
  std::optional<Solver::Status> last;
  std::vector<Step> steps;
  std::vector<ExactSum> sums; // for each of those steps and each section
  std::vector<double> volumes;
  std::optional<SeriesFile> file;
};

} // namespace

std::unique_ptr<GridObserver> make_sections(const Parameters &parameters, const Frame &frame,
                                            const std::vector<Place> &places, Solver &solver) {
  return blaming("Output/Sections",
                 [&] { return std::make_unique<Sections>(parameters, frame, places, solver); });
}

} // namespace tarn
