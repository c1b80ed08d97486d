#include "physics/inflows.h"

#include "input/plugin_arguments.h"
#include "input/text.h"
#include "physics/forcing.h"
#include "physics/rate.h"

#include <fmt/core.h>

namespace tarn {
namespace {

constexpr const char *no_region = "none";

/// The inside of a circle, or the places where a field is positive.
class Region {
public:
  explicit Region(const PluginSetup &setup) {
    const std::string circle = setup.text("circle");
    if ((circle == no_region) == (setup.text("over") == no_region))
      throw InputError("the flow needs one region. Add either \", circle=(x, y, radius)\" or \", "
                       "over=file: NAME\".");
    if (circle == no_region) {
      field = keyed_field(setup, "over", Abscissa::x);
      bounds = field.field->bounds();
      if (field.depends_on_time())
        throw InputError("the region cannot change in time. Remove t from it.");
      return;
    }

    const FieldReader &reader = reader_of(setup);
    std::vector<double> numbers;
    if (circle.front() == '(' && circle.back() == ')')
      for (const std::string &part : split(circle.substr(1, circle.size() - 2), ','))
        numbers.push_back(reader.constant(part));
    const std::size_t dim = reader.domain().dim;
    if (numbers.size() != dim + 1 || numbers.back() <= 0)
      throw InputError(
          fmt::format("{} is no circle. Write circle=({}, radius), with a radius above 0 in m.",
                      in_quotes(circle), dim == 2 ? "x, y" : "x"));
    centre = reader.frame().from_map({numbers[0], dim == 2 ? numbers[1] : 0});
    radius = numbers.back();
    bounds = {{centre[0] - radius, centre[1] - radius}, {centre[0] + radius, centre[1] + radius}};
  }

  /// The points whose cells it may touch.
  Box reach(const Lattice &lattice) const {
    Box box = lattice.box();
    for (int a = 0; bounds && a < lattice.dim; ++a) {
      const auto cell = [&](double x) {
        return static_cast<int>(std::clamp(std::floor((x - lattice.lower[a]) / lattice.spacing(a)),
                                           -1.0, 1.0 * lattice.cells[a]));
      };
      box.first[a] = cell(bounds->lower[a]);
      box.size[a] = cell(bounds->upper[a]) + 1 - box.first[a];
    }
    return box;
  }

  /// How many samples of a cell lie inside. Whole numbers add up alike in any order.
  int cover(const Lattice &lattice, const Index &point) const {
    constexpr int samples = 8;
    const Position middle = lattice.centre(point);
    const auto sample = [&](int a, int n) {
      return a < lattice.dim ? middle[a] + ((n + 0.5) / samples - 0.5) * lattice.spacing(a) : 0;
    };
    int count = 0;
    for (int m = 0; m < (lattice.dim == 2 ? samples : 1); ++m)
      for (int n = 0; n < samples; ++n)
        count += holds({sample(0, n), sample(1, m)}) ? 1 : 0;
    // A circle may be too small for any sample.
    const bool has_centre = !field && std::abs(centre[0] - middle[0]) <= 0.5 * lattice.spacing(0) &&
                            std::abs(centre[1] - middle[1]) <= 0.5 * lattice.spacing(1);
    return std::max(count, has_centre ? 1 : 0);
  }

private:
  bool holds(const Position &p) const {
    return field ? field(p, 0) > 0 : std::hypot(p[0] - centre[0], p[1] - centre[1]) < radius;
  }

  KeyedField field;
  Position centre = {0, 0};
  double radius = 0;
  std::optional<Bounds> bounds;
};

/// Spreads a flow evenly over the open cells of a region.
template <int sign>
class RegionFlow final : public Forcing {
public:
  explicit RegionFlow(const PluginSetup &setup) : flow(series(setup, "flow")), region(setup) {}

  void attach(const PaddedLayout &layout, const IsOpen &is_open) override {
    const Grid &grid = layout.grid;
    const Box reach = region.reach(grid.lattice());
    wakes = layout.periodic[0] || layout.periodic[1] ? grid.lattice().box() : reach;
    double total = 0;
    covers.assign(grid.own_blocks().size(), {});
    grid.communicator().together([&] {
      for (std::size_t b = 0; b < covers.size(); ++b) {
        const Block &block = grid.own_blocks()[b];
        Cover cover = {layout.offset(b, -PaddedLayout::margin,
                                     grid.lattice().dim == 2 ? -PaddedLayout::margin : 0),
                       {}};
        layout.for_each_point(b, [&](std::size_t /*at*/, const Index &point) {
          const Index inside = layout.inside(point);
          cover.counts.push_back(reach.contains(inside) ? region.cover(grid.lattice(), inside) : 0);
          if (block.box.contains(point) && is_open(b, block.to_local(point)))
            total += cover.counts.back();
        });
        if (*std::max_element(cover.counts.begin(), cover.counts.end()) > 0)
          covers[b] = std::move(cover);
      }
    });
    area = grid.communicator().sum(total) * grid.lattice().cell_area();
    if (area == 0)
      throw InputError(
          "Physics/Sources",
          fmt::format("the region of {} covers no open cell of the domain, {}. Move or widen it.",
                      sign > 0 ? "an inflow" : "a drain", grid.lattice().describe_extent()));
  }

  void begin_step(double from, double to) override { flow.begin_step(from, to); }
  void prepare(double time) override { rate = sign * flow({}, time) / area; }

  bool acts_on(std::size_t block) const override {
    return !covers[block].counts.empty() && rate != 0;
  }

  Box unsteady_points() const override { return wakes; }

private:
  struct Cover {
    std::size_t first;
    std::vector<unsigned char> counts; // empty where the block is out of reach
  };

  void add_to_row(const PaddedRow &row, const Rates &rates) const override {
    const Cover &cover = covers[row.block];
    const unsigned char *counts = &cover.counts[row.offset - cover.first];
    const double unit = rate;
    for (int i = 0; i < row.count; ++i)
      rates.depth[i] += unit * counts[i];
  }

  Rate flow;
  Region region;
  std::vector<Cover> covers;
  Box wakes;
  double area = 0, rate = 0;
};

} // namespace

void add_inflows(Plugins &plugins) {
  const std::vector<Plugins::Parameter> parameters = {
      {"flow", "", "In m^3/s, a field in t."},
      {"circle", no_region, "The region, as (x, y, radius)."},
      {"over", no_region,
       "Or a field that is positive in the region, such as a file of polygons."}};
  plugins.add<RegionFlow<1>>("inflow", "Adds water at rest, evenly over a region.", parameters);
  plugins.add<RegionFlow<-1>>("drain", "Takes water evenly from a region, where there is some.",
                              parameters);
}

} // namespace tarn
