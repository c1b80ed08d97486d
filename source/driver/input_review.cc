#include "driver/input_checks.h"

#include "base/threads.h"
#include "fields/lost_crest.h"
#include "operator/survey.h"
#include "processes/levee_lines.h"

#include <fmt/ranges.h>

#include <tuple>

namespace tarn {
namespace {

/// Returns the worst of all ranks' findings.
template <typename Finding>
Finding worst_of(const Communicator &communicator, const Finding &own) {
  const std::vector<Finding> all = communicator.gather(std::vector{own}, true);
  return *std::max_element(all.begin(), all.end(),
                           [](const Finding &a, const Finding &b) { return b.is_worse_than(a); });
}

struct Reading {
  bool is_worse_than(const Reading &other) const {
    return std::tie(size, other.time, other.place) > std::tie(other.size, time, place);
  }

  double size = -HUGE_VAL; // the value, or its negative in a search for the least
  double time = 0;
  Position place = {0, 0};
};

struct ValueRange {
  void add(double value, const Position &place, double time) {
    if (!std::isfinite(value))
      return;
    if (const Reading low = {-value, time, place}; low.is_worse_than(least))
      least = low;
    if (const Reading high = {value, time, place}; high.is_worse_than(greatest))
      greatest = high;
  }

  Reading least, greatest;
};

class InputReview {
public:
  InputReview(const Problem &problem, const StateView &state, KnownWarnings *known)
      : problem(problem), known(known), lattice(problem.lattice), state(state),
        communicator(state.grid().communicator()), end(problem.parameters.time.end.value_or(0)) {
    constexpr double most_places = 1e4;
    const double share = static_cast<double>(lattice.box().points()) / most_places;
    Index stride = {1, 1};
    for (int a = 0; a < lattice.dim; ++a)
      stride[a] = std::min(static_cast<int>(std::ceil(std::pow(share, 1.0 / lattice.dim))),
                           lattice.cells[a]);
    for_each_point(state, {}, [&](const Index &point, const std::vector<double> &bed) {
      bed_range.add(bed[0], lattice.centre(point), 0);
      if (point[0] % stride[0] == stride[0] / 2 && point[1] % stride[1] == stride[1] / 2)
        places.push_back(lattice.centre(point));
    });
  }

  void check_values() {
    // With another gravity, a case is in units of its own.
    if (std::abs(problem.parameters.physics.gravity / 9.81 - 1) > 0.03)
      return;
    for (const WrittenField &written : problem.reader.written_fields())
      if (*written.measure.limits.advice != 0)
        unless_known(
            fmt::format("{} in {} is {}", written.field.key, written.measure.unit, written.text),
            [&] { check_range(written.field, written.measure); });
  }

  void check_crests() {
    if (problem.bed)
      unless_known("crests beside " + problem.parameters.structures.levees,
                   [&] { warn_of(worst_of(communicator, find_own_crest())); });
  }

  void check_uplift() {
    const auto knots = problem.bed.depends_on_time() ? problem.bed.field->knots() : std::nullopt;
    if (!knots || knots->empty() || end == 0 || !problem.bed.depends_on_position())
      return;
    std::vector<double> times = {0};
    std::copy_if(knots->begin(), knots->end(), std::back_inserter(times),
                 [&](double time) { return time > 0 && time < end; });
    times.push_back(end);
    const auto moves_at = [&](const std::vector<Position> &points) {
      bool moves = false;
      unless_unreadable([&] {
        std::vector<double> start;
        for (const double time : times)
          for (std::size_t n = 0; n < points.size() && !moves; ++n)
            if (time == 0)
              start.push_back(problem.bed(points[n], 0));
            else
              moves = std::abs(problem.bed(points[n], time) - start[n]) > 0;
      });
      return communicator.max(moves ? 1 : 0) > 0;
    };
    if (!moves_at(places) && !moves_at(state.points()))
      warnings.push_back(fmt::format(
          "Physics/Bed: its files for t = {:.8g} to {:.8g} s move no cell of the domain, {}, "
          "between t = 0 and {:.8g} s. Check their times and their place, that the first holds the "
          "state before the motion, and that no layer in front hides them.",
          knots->front(), knots->back(), problem.reader.frame().describe_extent(lattice), end));
  }

  std::vector<std::string> warnings;

private:
  /// `subject` is what the check depends on, beside the ground and the times.
  template <typename Check>
  void unless_known(const std::string &subject, const Check &check) {
    const Parameters &given = problem.parameters;
    // A plugin's field may depend on any key.
    if (known == nullptr || !given.plugin_libraries.empty() || given.physics.bed.text() == nullptr)
      return check();
    const std::string input = fmt::format(
        "{}\n{}\n{}\n{} {} {}\n{} {}\n{}", subject, given.constants, *given.physics.bed.text(),
        given.domain.lower_corner, given.domain.upper_corner, given.domain.cells, end,
        given.time.start_date, static_cast<int>(problem.reader.frame().rules.edition()));
    if (const auto earlier = known->find(input); earlier != known->end()) {
      warnings.insert(warnings.end(), earlier->second.begin(), earlier->second.end());
      return;
    }
    const auto before = static_cast<std::ptrdiff_t>(warnings.size());
    check();
    constexpr std::size_t most_known = 10000;
    if (known->size() < most_known)
      (*known)[input] = {warnings.begin() + before, warnings.end()};
  }

  /// Returns a test of whether a place is within two cells of one.
  IsHeld near_levees() const {
    std::set<Index> cells;
    for (const Structure *levee : levees_among(problem.processes))
      for (const LinePart &part : parts_of(levee->points, lattice))
        for (const CrossedFace &face : faces_across(part, lattice, 0))
          cells.insert({face.point, face.before()});
    return [this, cells = std::move(cells)](const Position &place) {
      Box near = {{}, {3, 3}};
      for (int a = 0; a < 2; ++a)
        near.first[a] = static_cast<int>((place[a] - lattice.lower[a]) / lattice.spacing(a)) - 1;
      bool is_near = false;
      near.for_each_point([&](const Index &cell) { is_near = is_near || cells.count(cell) > 0; });
      return is_near;
    };
  }

  /// Returns the worst in this rank's blocks, up to the first that cannot be read.
  LostCrest find_own_crest() const {
    const std::vector<Block> &blocks = state.grid().own_blocks();
    std::vector<std::optional<LostCrest>> found(blocks.size());
    const IsHeld is_held = near_levees();
    unless_unreadable([&] {
      const std::vector<KeyedField> beds = problem.bed.copies_for(threads_for(blocks.size()));
      std::vector<LostCrest> so_far(beds.size());
      share_out(blocks.size(), static_cast<int>(beds.size()), [&](std::size_t b, int worker) {
        found[b] = so_far[worker] =
            find_lost_crest(*beds[worker].field, lattice, blocks[b].box, so_far[worker], is_held);
      });
    });
    LostCrest worst;
    for (auto crest = found.begin(); crest != found.end() && *crest; ++crest)
      worst = (*crest)->is_worse_than(worst) ? **crest : worst;
    return worst;
  }

  void warn_of(const LostCrest &crest) {
    if (crest.loss == 0)
      return;
    warnings.push_back(fmt::format(
        "Physics/Bed: the grid is too coarse for a thin crest at {}, {}, so water may pass it. "
        "Put a line of Structures/Levees on it, use more Domain/Cells, or draw it as a polygon 1.5 "
        "cells wide and put that first, as in "
        "\"{}; ...\".",
        describe(crest.place),
        std::isinf(crest.loss) ? "which \"cut:\" makes a barrier and no cell does"
                               : fmt::format("and lowers it from {:.6g} to {:.6g} m", crest.top,
                                             crest.top - crest.loss),
        std::isinf(crest.loss) ? "cut: file: wall.geojson"
                               : fmt::format("file: levee.geojson, value={:.6g}", crest.top)));
  }

  /// A fault that the run would meet is reported then, and one that it would not meet is none.
  template <typename Work>
  void unless_unreadable(const Work &work) const {
    communicator.together([&] {
      try {
        work();
      } catch (const InputError &) {
        return;
      }
    });
  }

  std::string describe(const Position &place) const {
    return lattice.describe(problem.reader.frame().to_map(place));
  }

  /// Picks each row of a series, and a few times for anything else.
  std::vector<double> times_for(const KeyedField &field) const {
    std::vector<double> times = {0};
    if (!field.depends_on_time())
      return times;
    const std::optional<std::vector<double>> knots = field.field->knots();
    const std::size_t count = field.depends_on_position() ? 8 : 256;
    if (!knots) {
      for (std::size_t n = 1; end > 0 && n <= count; ++n)
        times.push_back(end * static_cast<double>(n) / static_cast<double>(count));
      return times;
    }
    const auto first = std::upper_bound(knots->begin(), knots->end(), 0.0),
               last = problem.parameters.time.end ? std::upper_bound(first, knots->end(), end)
                                                  : knots->end();
    const std::size_t rows = last - first;
    for (std::size_t n = 0; n < rows; n += field.depends_on_position() ? 1 + rows / count : 1)
      times.push_back(first[n]);
    times.push_back(end);
    return times;
  }

  ValueRange range_of(const KeyedField &field) const {
    ValueRange range;
    if (field.field == problem.bed.field)
      range = bed_range;
    else
      unless_unreadable([&] {
        const std::vector<Position> anywhere = {lattice.middle()};
        for (const double time : times_for(field))
          for (const Position &place : field.depends_on_position() ? places : anywhere)
            range.add(field(place, time), place, time);
      });
    return {worst_of(communicator, range.least), worst_of(communicator, range.greatest)};
  }

  void check_range(const KeyedField &field, const Measure &measure) {
    const auto [low, high] = range_of(field);
    const double least = -low.size, greatest = high.size;
    const bool is_too_low =
        least<measure.limits.least, is_too_high = greatest> measure.limits.greatest,
               is_in_band = least <= greatest && least >= measure.suspect_band.least &&
                            greatest <= measure.suspect_band.greatest;
    if (!is_too_low && !is_too_high && !is_in_band)
      return;
    const Reading &reading = is_too_high || is_in_band ? high : low;
    std::string where = field.depends_on_position() ? " at " + describe(reading.place) : "";
    if (field.depends_on_time())
      where += fmt::format("{} t = {:.8g} s", where.empty() ? " at" : ",", reading.time);
    warnings.push_back(fmt::format("{} is {:.6g}{}{}. {}", field.key,
                                   is_too_high || is_in_band ? greatest : least,
                                   measure.unit == "m/m" ? "" : " " + measure.unit, where,
                                   (is_in_band ? measure.suspect_band : measure.limits).advice));
  }

  const Problem &problem;
  KnownWarnings *known;
  const Lattice &lattice;
  const StateView &state;
  const Communicator &communicator;
  double end;
  std::vector<Position> places; // this rank's share of some open cells from all over the grid
  ValueRange bed_range;
};

} // namespace

std::vector<std::string> review_input(const Problem &problem, const StateView &state,
                                      KnownWarnings *known) {
  InputReview review(problem, state, known);
  review.check_values();
  review.check_crests();
  review.check_uplift();
  return review.warnings;
}

} // namespace tarn
