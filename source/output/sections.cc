#include "case/crossed_faces.h"
#include "case/field_reader.h"
#include "case/geometry.h"
#include "output/flow_series.h"
#include "output/observers.h"
#include "text/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tarn {
namespace {

std::vector<std::string> names_of_places(const std::vector<Place> &places) {
  std::vector<std::string> names;
  names.reserve(places.size());
  for (const Place &place : places)
    names.push_back(place.name);
  return names;
}

/// The scheme's own fluxes, so that the volumes agree with those on either side to round-off.
class Sections final : public GridObserver {
public:
  Sections(const Parameters &parameters, const Frame &frame, const std::vector<Place> &places,
           Solver &solver)
      : solver(solver), grid(solver.view().grid()),
        series(parameters.output, "sections", names_of_places(places), grid.communicator()) {
    for (const Place &place : places) {
      lines.emplace_back(place, grid.lattice().refined(finest_level_along(place)), frame);
      identity += place.name + ":";
      for (const Position &corner : place.points)
        identity += fmt::format(" {} {}", corner[0], corner[1]);
    }
    follow_mesh();
  }

  void persist(const StateView & /*state*/, Archive &archive) override {
    archive.require_same("Output/Sections", identity);
    series.persist(archive);
    last = solver.status();
    follow_mesh();
  }
  void reopen_files() override { series.reopen(); }

private:
  /// A face in the indices of an own block.
  struct OwnFace : CrossedFace {
    int block;
  };
  struct Section {
    std::vector<OwnFace> faces, cells; // a cell's sign holds its share of the face's length
  };

  int finest_level_along(const Place &place) const {
    Bounds bounds = {place.points[0], place.points[0]};
    for (const Position &corner : place.points)
      for (int a = 0; a < 2; ++a) {
        bounds.lower[a] = std::min(bounds.lower[a], corner[a] - 0.1 * grid.lattice().spacing(a));
        bounds.upper[a] = std::max(bounds.upper[a], corner[a] + 0.1 * grid.lattice().spacing(a));
      }
    return grid.lattice().cells_under(bounds).empty() ? 0 : solver.finest_level_within(bounds);
  }

  void follow_mesh() {
    levels.assign(solver.finest_level() + 1, std::vector<Section>(lines.size()));
    series.passed.assign(lines.size(), {});
    for (int number = 0; number <= solver.finest_level(); ++number) {
      Solver &level = solver.level(number);
      const StateView *finer = level.view().finer();
      for (std::size_t n = 0; n < lines.size(); ++n)
        for (const CrossedFace &face :
             lines[n].faces_on(level.view().grid(), finer != nullptr ? &finer->grid() : nullptr))
          adopt(face, level, levels[number][n]);
    }
  }

  static void adopt(const CrossedFace &face, Solver &level, Section &section) {
    const Grid &grid = level.view().grid();
    const Index before = face.before();
    const bool has_after = grid.find(face.point) != nullptr,
               has_before = grid.find(before) != nullptr;
    if (const int block = grid.find_own(has_after ? face.point : before); block >= 0) {
      level.fluxes().watch(block);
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

  /// Adds the volumes of a level's last step to the series, or else the flows of its cells.
  void add_level(int number, bool has_fluxes) {
    Solver &level = solver.level(number);
    for (std::size_t n = 0; n < lines.size(); ++n)
      for (const OwnFace &face : has_fluxes ? levels[number][n].faces : levels[number][n].cells) {
        double amount = has_fluxes ? level.fluxes().volume(face.block, face.axis, face.point) : 0;
        if (!has_fluxes)
          level.view().read(face.axis == 0 ? Quantity::discharge_x : Quantity::discharge_y,
                            face.block, face.point, 1, &amount);
        series.passed[n] += face.sign * amount;
      }
  }

  void on_level_step(const StateView &level, double /*time*/) override {
    add_level(level.grid().level(), true);
  }

  void after_remesh(const StateView & /*state*/, double /*time*/) override { follow_mesh(); }

  /// The first state, and one that a host has set, come without fluxes: the cells' flow stands in.
  void on_step(const StateView & /*state*/, double time) override {
    const bool has_fluxes = last && solver.status().steps == last->steps + 1;
    if (!has_fluxes)
      series.passed.assign(lines.size(), {});
    for (int number = 0; number <= (has_fluxes ? 0 : solver.finest_level()); ++number)
      add_level(number, has_fluxes);
    series.add_step(time, last ? time - last->time : 0, has_fluxes);
    last = solver.status();
  }

  void on_snapshot(const StateView & /*state*/, double /*time*/) override { series.flush(); }
  void on_finish(const StateView & /*state*/, double /*time*/) override { series.finish(); }

  Solver &solver;
  const Grid &grid;
  std::string identity;
  std::vector<Crossing> lines;
  std::vector<std::vector<Section>> levels; // each one's part of each line
  FlowSeries series;
  std::optional<Solver::Status> last;
};

} // namespace

std::unique_ptr<GridObserver> make_sections(const Parameters &parameters, const Frame &frame,
                                            const std::vector<Place> &places, Solver &solver) {
  return blaming("Output/Sections",
                 [&] { return std::make_unique<Sections>(parameters, frame, places, solver); });
}

} // namespace tarn
