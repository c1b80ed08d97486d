#include "processes/ground_motion.h"

#include "base/threads.h"
#include "processes/patch_sum.h"

#include <fmt/core.h>

namespace tarn {
namespace {

/// Okada's uplift of each patch, times the share of its slip that is done.
class FaultMotion final : public GroundMotion {
public:
  FaultMotion(Fault given, const QuakeFile &file, const FieldReader &reader)
      : fault(std::move(given)) {
    const Frame &frame = reader.frame();
    frame.notes.insert(frame.notes.end(), fault.notes.begin(), fault.notes.end());
    const bool is_on_globe = fault.is_in_degrees || frame.is_sphere();
    if (fault.is_in_degrees && frame.map().wkt.empty())
      throw InputError(file.name() +
                       " is in degrees, and the case lies on no map. Set Domain/Geometry to "
                       "sphere, name the bed raster's system with \", crs=EPSG:NUMBER\", or give "
                       "the patches by x and y.");
    const Position first = fault.patches[0].place;
    const Transform to_file = frame.to_file(system_of(file), first, file.name());
    if (fault.is_in_degrees && !frame.is_sphere())
      to_degrees = to_file;

    const Lattice &lattice = reader.domain();
    bool is_over_domain = false;
    for (const Patch &patch : fault.patches) {
      const double unit =
          fault.coordinate_unit ? *fault.coordinate_unit / map_of(file, frame).unit : 1;
      const Position in_case =
          to_file.from_file(Position{patch.place[0] * unit, patch.place[1] * unit});
      place(patch, fault.is_in_degrees ? patch.place : in_case,
            is_on_globe ? reader.parameters().domain.radius : 0);
      is_over_domain = is_over_domain || reaches(patch, in_case, lattice);
    }
    if (!is_over_domain)
      frame.notes.push_back(fmt::format(
          "the fault in {} lies outside the domain, {}, so its wave is missing. Its first patch is "
          "at {}. Check the place, or widen the Domain.",
          file.name(), frame.describe_extent(lattice), Lattice().describe(first)));
  }

  void lay_on(const Grid &given) override {
    grid = &given;
    const Lattice &lattice = grid->lattice();
    constexpr int side = PatchSum::greatest_side;
    // The squares do not follow the blocks, which differ with the partition.
    std::map<Index, std::vector<const Block *>> touched;
    for (const Block &block : grid->own_blocks())
      for (int j = block.box.first[1] / side; j * side < block.box.end(1); ++j)
        for (int i = block.box.first[0] / side; i * side < block.box.end(0); ++i)
          touched[{i * side, j * side}].push_back(&block);
    // A level that changes keeps most of its squares.
    std::map<Index, std::optional<PatchSum>> known;
    for (Square &square : std::exchange(squares, {}))
      known[square.box.first] = std::move(square.sum);
    for (const auto &[first, blocks] : touched)
      squares.push_back(
          {lattice.box().overlap({first, {side, side}}), blocks, std::move(known[first])});

    std::vector<const PlacedPatch *> all;
    all.reserve(placed.size());
    for (const PlacedPatch &patch : placed)
      all.push_back(&patch);
    const auto locate = [&](const Position &at) {
      return to_degrees ? to_degrees->to_file(at) : at;
    };
    // PROJ's transformations serve one thread.
    const int workers = to_degrees && !to_degrees->is_affine() ? 1 : threads_for(squares.size());
    grid->communicator().together([&] {
      share_out(squares.size(), workers, [&](std::size_t n, int /*worker*/) {
        if (!squares[n].sum)
          squares[n].sum.emplace(lattice, squares[n].box, all, locate);
      });
    });

    if (grid->level() > 0)
      return;
    // The tails reach round the globe, and would keep all of its still water from being skipped.
    negligible = 0;
    std::vector<double> last(grid->own_points());
    sample(HUGE_VAL, last);
    double greatest = 0;
    for (const double uplift : last)
      greatest = std::max(greatest, std::abs(uplift));
    negligible = 1e-4 * grid->communicator().max(greatest);
  }

  void sample(double time, std::vector<double> &uplift) const override {
    std::vector<double> shares;
    shares.reserve(leaders.size());
    for (const Patch *leader : leaders)
      shares.push_back(leader->share_at(time));
    share_out(squares.size(), threads_for(squares.size()), [&](std::size_t n, int /*worker*/) {
      const auto &[box, blocks, sum] = squares[n];
      std::vector<double> values(box.points());
      sum->add_to(shares, box, values.data());
      for (const Block *block : blocks) {
        const Box part = box.overlap(block->box);
        for (int j = part.first[1]; j < part.end(1); ++j)
          for (int i = part.first[0]; i < part.end(0); ++i)
            uplift[block->number(block->to_local({i, j}))] =
                without_tail(values[(j - box.first[1]) * box.size[0] + i - box.first[0]]);
      }
    });
  }

  /// Many patches would make the steps needlessly short, so times that lie close are left out.
  std::vector<double> knots() const override {
    std::vector<double> all;
    for (const Patch *patch : leaders)
      for (const double share : {0.0, 0.25, 0.5, 0.75, 1.0})
        all.push_back(patch->start + share * patch->rise_time);
    if (all.empty())
      return {0};
    std::sort(all.begin(), all.end());
    const double shortest = (all.back() - all.front()) / 32;
    std::vector<double> kept = {all.front()};
    for (const double time : all)
      if (time > kept.back() && (time == all.back() || time >= kept.back() + shortest))
        kept.push_back(time);
    return kept;
  }

  std::string describe() const override {
    const std::optional<double> magnitude = fault.magnitude();
    const std::size_t count = fault.patches.size();
    return (!magnitude ? std::string("no slip")
            : fault.moment || fault.patches[0].moment
                ? fmt::format("Mw {:.2f}", *magnitude)
                : fmt::format("Mw {:.2f} at a rigidity of {} GPa", *magnitude,
                              Patch::usual_rigidity / 1e9)) +
           fmt::format(", {} patch{}", count, count == 1 ? "" : "es");
  }

private:
  struct Square {
    Box box;
    std::vector<const Block *> blocks;
    std::optional<PatchSum> sum = {};
  };

  CoordinateSystem system_of(const QuakeFile &file) const {
    return fault.is_in_degrees       ? CoordinateSystem::named("degrees")
           : file.source.crs.empty() ? CoordinateSystem()
                                     : CoordinateSystem::named(file.source.crs);
  }

  CoordinateSystem map_of(const QuakeFile &file, const Frame &frame) const {
    return file.source.crs.empty() ? frame.map() : system_of(file);
  }

  void place(const Patch &patch, const Position &at, double radius) {
    if (patch.slip == 0 && patch.opening == 0)
      return;
    if (leaders.empty() || leaders.back()->start != patch.start ||
        leaders.back()->rise_time != patch.rise_time)
      leaders.push_back(&patch);
    const auto [dislocation, offset] = fault.dislocation_of(patch);
    placed.push_back({dislocation, at, std::sin(patch.strike * degree),
                      std::cos(patch.strike * degree), offset, radius, leaders.size() - 1});
  }

  static bool reaches(const Patch &patch, const Position &at, const Lattice &lattice) {
    const Position nearest = {std::clamp(at[0], lattice.lower[0], lattice.upper[0]),
                              std::clamp(at[1], lattice.lower[1], lattice.upper[1])};
    return lattice.distance(at, nearest) <= std::hypot(0.5 * patch.length, patch.width);
  }

  /// It fades, as an edge would send out a wave of its own.
  double without_tail(double uplift) const {
    const double excess = std::abs(uplift) - negligible;
    return excess >= negligible ? uplift : excess > 0 ? std::copysign(2 * excess, uplift) : 0;
  }

  const Fault fault;
  std::optional<Transform> to_degrees; // on a plane
  std::vector<PlacedPatch> placed;
  std::vector<const Patch *> leaders; // the first patch of each group
  const Grid *grid = nullptr;
  std::vector<Square> squares;
};

} // namespace

std::unique_ptr<GroundMotion> make_fault_motion(const QuakeFile &file, QuakeFile::Format format,
                                                const FieldReader &reader) {
  return std::make_unique<FaultMotion>(
      Fault::read(file, format, reader.frame().map().is_geographic), file, reader);
}

} // namespace tarn
