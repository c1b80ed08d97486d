#include "processes/ground_motion.h"

#include "fields/conversion.h"
#include "fields/dtopo.h"

#include <fmt/core.h>

namespace tarn {
namespace {

Measure measure_of_uplift() {
  return measure_of_addition(measure_of("Physics/Bed"));
}

/// Lifts the bed at the start by a raster's values.
class RasterMotion final : public GroundMotion {
public:
  RasterMotion(const QuakeFile &file, const FieldReader &reader) {
    file.source.allow_only({"nodata", "crs", "column", "layer", "decimal"},
                           "a raster of displacements");
    if (file.is_instant == false)
      throw InputError(file.name() + " is a raster, which has no times. Remove timing=.");
    raster = make_raster(file.source, reader.frame_for_files(), measure_of_uplift());
    raster->allow_gaps();
    raster->fit(reader.domain(), 0);
  }

  void lay_on(const Grid &given) override { grid = &given; }

  void sample(double /*time*/, std::vector<double> &uplift) const override {
    grid->for_each_own_point([&](const Index &point, const Location &at) {
      const double value = raster->value(grid->lattice().centre(point), 0);
      uplift[at.offset(1, 0)] = std::isnan(value) ? 0 : value;
    });
    raster->drop_cache();
  }

  std::vector<double> knots() const override { return {0}; }
  std::string describe() const override { return "a raster of displacements"; }

private:
  std::unique_ptr<ScalarField> raster;
  const Grid *grid = nullptr;
};

/// Is linear between the nodes and the times of a dtopo file, and 0 before and beside them.
class DtopoMotion final : public GroundMotion {
public:
  DtopoMotion(const QuakeFile &file, Dtopo given, const FieldReader &reader)
      : dtopo(std::move(given)), count(Box{{}, dtopo.nodes}.points()) {
    const FileSource &source = file.source;
    source.allow_only({"crs"}, "a dtopo file");
    const CoordinateSystem system =
        source.crs.empty() ? CoordinateSystem() : CoordinateSystem::named(source.crs);
    to_file = reader.frame().to_file(system, dtopo.extent.middle(), file.name());
    const double unit =
        source.units.empty() ? 1 : factor_of_option(source.units, measure_of_uplift(), 2);
    for (double &value : dtopo.values)
      value = source.convert(value * unit);
    if (file.is_instant == true) {
      dtopo.values.erase(dtopo.values.begin(), dtopo.values.end() - count);
      dtopo.times = {0};
    }
  }

  void lay_on(const Grid &grid) override {
    covered.clear();
    grid.for_each_own_point([&](const Index &point, const Location &at) {
      const Position place = to_file.to_file(grid.lattice().centre(point));
      Covered own = {at.offset(1, 0)};
      for (int a = 1; a >= 0; --a) {
        const double last = dtopo.nodes[a] - 1;
        const double steps = (place[a] - dtopo.extent.lower[a]) /
                             (dtopo.extent.upper[a] - dtopo.extent.lower[a]) * last;
        if (!(steps > -1e-6 && steps < last + 1e-6))
          return;
        const double before = std::clamp(std::floor(steps), 0.0, last - 1);
        own.node = own.node * dtopo.nodes[a] + static_cast<std::size_t>(before);
        own.share[a] = steps - before;
      }
      covered.push_back(own);
    });
  }

  void sample(double time, std::vector<double> &uplift) const override {
    const std::vector<double> &times = dtopo.times;
    const std::size_t next = std::upper_bound(times.begin(), times.end(), time) - times.begin();
    const bool is_between = next > 0 && next < times.size();
    const double share =
        is_between ? (time - times[next - 1]) / (times[next] - times[next - 1]) : 0;
    for (const Covered &point : covered) {
      const double before = next == 0 ? 0 : value_at(point, next - 1);
      uplift[point.number] = is_between ? blend(before, value_at(point, next), share) : before;
    }
  }

  std::vector<double> knots() const override { return dtopo.times; }

  std::string describe() const override {
    return fmt::format("displacements on {} x {} nodes", dtopo.nodes[0], dtopo.nodes[1]);
  }

private:
  struct Covered {
    std::size_t number, node = 0; // among the own points, and the node to its south-west
    std::array<double, 2> share = {};
  };

  static double blend(double from, double to, double share) { return from + share * (to - from); }

  double value_at(const Covered &point, std::size_t frame) const {
    const double *south = &dtopo.values[frame * count + point.node],
                 *north = south + dtopo.nodes[0];
    return blend(blend(south[0], south[1], point.share[0]),
                 blend(north[0], north[1], point.share[0]), point.share[1]);
  }

  Dtopo dtopo;
  std::size_t count; // of the nodes
  Transform to_file;
  std::vector<Covered> covered;
};

} // namespace

std::unique_ptr<GroundMotion> make_sampled_motion(const QuakeFile &file, QuakeFile::Format format,
                                                  const FieldReader &reader) {
  if (file.position || !file.unit_sources.empty())
    throw InputError(fmt::format("{} holds displacements and no patches. Remove {}=.", file.name(),
                                 file.position ? "position" : "sources"));
  if (format == QuakeFile::Format::raster)
    return std::make_unique<RasterMotion>(file, reader);
  const auto read = format == QuakeFile::Format::dtopo_list ? Dtopo::read_list : Dtopo::read_grids;
  return std::make_unique<DtopoMotion>(file, read(file.source.path), reader);
}

} // namespace tarn
