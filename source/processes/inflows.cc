#include "base/exact_sum.h"
#include "case/plugin_arguments.h"
#include "case/rate.h"
#include "processes/catalogue.h"
#include "text/text.h"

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

    const FieldReader &reader = PluginArguments::of(setup).reader;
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
    domain = reader.domain();
    if (!domain.is_sphere()) {
      bounds = {{centre[0] - radius, centre[1] - radius}, {centre[0] + radius, centre[1] + radius}};
      return;
    }
    const double north = radius / (domain.radius * degree);
    const double east = north / std::cos(std::min(std::abs(centre[1]) + north, 90.0) * degree);
    bounds = {{centre[0] - east, centre[1] - north}, {centre[0] + east, centre[1] + north}};
    if (bounds->lower[0] < domain.lower[0] || bounds->upper[0] > domain.upper[0])
      bounds = {{domain.lower[0], bounds->lower[1]}, {domain.upper[0], bounds->upper[1]}};
  }

  static constexpr int samples = 8;
  static int samples_in_cell(int dim) { return dim == 2 ? samples * samples : samples; }

  /// Returns the points whose cells it may touch.
  Box extent(const Lattice &lattice) const {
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

  /// Counts the samples of a cell that lie inside. Whole numbers add up alike in any order.
  int cover(const Lattice &lattice, const Index &point) const {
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
    return field ? field(p, 0) > 0 : domain.distance(centre, p) < radius;
  }

  KeyedField field;
  Position centre = {0, 0};
  double radius = 0;
  Lattice domain;
  std::optional<Bounds> bounds;
};

/// Adds a flow evenly over the open cells of a region, or takes one from its wet cells.
template <int sign>
class RegionFlow final : public GridProcess {
public:
  explicit RegionFlow(const PluginSetup &setup) : flow(series(setup, "flow")), region(setup) {}

  void declare(Fields &fields) override {
    const PaddedLayout &layout = (level = &ProcessGrid::of(fields))->layout;
    const Grid &grid = layout.grid;
    const Box extent = region.extent(grid.lattice());
    unsteady = layout.periodic[0] || layout.periodic[1] ? grid.lattice().box() : extent;
    covers.assign(grid.own_blocks().size(), {});
    grid.communicator().together([&] {
      for (std::size_t b = 0; b < covers.size(); ++b) {
        const Block &block = grid.own_blocks()[b];
        Cover cover = {layout.offset(b, -PaddedLayout::margin,
                                     grid.lattice().dim == 2 ? -PaddedLayout::margin : 0),
                       {},
                       {}};
        layout.for_each_point(b, [&](std::size_t /*at*/, const Index &point) {
          const Index inside = layout.inside(point);
          cover.counts.push_back(extent.contains(inside) ? region.cover(grid.lattice(), inside)
                                                         : 0);
          if (cover.counts.back() > 0 && block.box.contains(point) &&
              !level->is_solid(b, block.to_local(point)))
            cover.cells.push_back(
                {block.to_local(point), cover.counts.back(), grid.lattice().shrink(point[1])});
        });
        if (*std::max_element(cover.counts.begin(), cover.counts.end()) > 0)
          covers[b] = std::move(cover);
      }
    });
    middle = grid.lattice().centre(
        {extent.first[0] + extent.size[0] / 2, extent.first[1] + extent.size[1] / 2});
    share = 0;
    meet(nullptr);
  }

  /// The area is that of the finest cells of all levels.
  void meet(GridProcess *next) override {
    finer = static_cast<RegionFlow *>(next);
    const Grid &grid = level->grid;
    ExactSum total;
    for (std::size_t b = 0; b < covers.size(); ++b)
      for (Cell &cell : covers[b].cells) {
        cell.is_covered =
            finer != nullptr && level->covered[grid.own_blocks()[b].number(cell.point)] != 0;
        total += cell.is_covered ? 0 : cell.shrink * cell.count;
      }
    area = total.over_ranks(grid.communicator()).value() * grid.lattice().full_area() +
           (finer != nullptr ? finer->area : 0);
    if (coarser != nullptr)
      return;
    if (area == 0)
      throw InputError(
          "Physics/Sources",
          fmt::format("the region of {} covers no open cell of the domain, {}. Move or widen it.",
                      sign > 0 ? "an inflow" : "a drain", grid.lattice().describe_extent()));
    for (RegionFlow *other = finer; other != nullptr; other = other->finer)
      other->area = area;
  }

  void begin_step(const Step &any_step) override {
    const GridStep &step = GridStep::of(any_step);
    flow.begin_step(step.start, step.end);
    wet_area = 0;
    if (coarser == nullptr) {
      share_outflow(step);
    } else if (share > 0) {
      find_wet_part(step.depth);
      wet_area /= share;
    }
  }

  void end_step(const Step & /*step*/) override {
    asked += asked_in_step;
    missing += missing_in_step;
  }

  void begin_stage(double time) override { inflow = sign * flow({}, time); }

  Reach reach(std::size_t block) const override {
    const bool acts = !covers[block].counts.empty() && inflow != 0;
    return {acts, false, acts && inflow < 0 && wet_area > 0, false, unsteady};
  }

  /// Takes water from the points that were wet when the step began.
  void add_own_rates(const OwnRow &row) const override {
    const int j = row.j;
    const std::vector<Cell> &cells = covers[row.block].cells;
    const double unit = inflow / wet_area;
    for (auto cell = std::partition_point(cells.begin(), cells.end(),
                                          [j](const Cell &c) { return c.point[1] < j; });
         cell != cells.end() && cell->point[1] == j; ++cell)
      row.rate[0][cell->point[0]] += unit * cell->wet_count;
  }

  std::optional<std::string> warning() const override {
    if (!(missing > 0.01 * asked))
      return std::nullopt;
    return fmt::format(
        "the drain near {} ran dry, and took only about {:.3g} of the {:.3g} m^{} asked "
        "of it. Move it to deeper water, widen it, or lower its flow.",
        level->grid.lattice().describe(middle), asked - missing, asked,
        level->grid.lattice().dim + 1);
  }

  void persist(Memory &memory) override {
    std::vector<double> volumes = {asked, missing};
    memory.keep("volumes", volumes);
    asked = volumes.at(0);
    missing = volumes.at(1);
  }

private:
  struct Cell {
    Index point;
    int count;
    double shrink; // see Lattice
    double wet_count = 0;
    bool is_covered = false;
  };

  struct Cover {
    std::size_t first;
    std::vector<unsigned char> counts; // empty where the block is out of reach
    std::vector<Cell> cells;           // the block's own open ones, row by row
  };

  /// Gives each level its share of what a step of the base grid takes. Collective.
  void share_outflow(const GridStep &step) {
    const auto outflow = [&](double time) { return std::max(-sign * flow({}, time), 0.0); };
    const double at_middle = outflow(0.5 * (step.start + step.end));
    const double greatest = std::max({outflow(step.start), at_middle, outflow(step.end)});
    asked_in_step = at_middle * (step.end - step.start);
    double held = 0, wet = 0;
    for (RegionFlow *one = this; greatest > 0 && one != nullptr; one = one->finer) {
      one->ample_depth = 100 * (greatest * step.longest) / area *
                         Region::samples_in_cell(level->grid.lattice().dim);
      held += one->find_wet_part(one == this ? step.depth
                                             : [one](std::size_t block, const Index &point) {
                                                 return one->level->depth(block, point);
                                               });
      wet += one->wet_area;
    }
    for (RegionFlow *one = finer; one != nullptr; one = one->finer)
      one->share = wet > 0 ? one->wet_area / wet : 0;
    wet_area = wet;
    missing_in_step = std::max(asked_in_step - held, 0.0);
  }

  /// Water that is shallow beside the volume to take counts by its depth, so that no cell is asked
  /// for more than it has. Returns the volume that this level's part holds. Collective.
  double find_wet_part(const GridStep::DepthAt &depth) {
    const double cell_area = level->grid.lattice().full_area();
    ExactSum wet, held;
    for (std::size_t b = 0; b < covers.size(); ++b)
      for (Cell &cell : covers[b].cells) {
        const double h = cell.is_covered ? 0 : std::max(depth(b, cell.point), 0.0);
        cell.wet_count = h > 1e-12 * ample_depth ? cell.count * std::min(h / ample_depth, 1.0) : 0;
        wet += cell.shrink * cell.wet_count;
        held += cell.shrink * h;
      }
    const std::vector<ExactSum> all =
        level->grid.communicator().gather(std::vector{wet, held}, true);
    std::array<ExactSum, 2> sums;
    for (std::size_t n = 0; n < all.size(); ++n)
      sums[n % 2] += all[n];
    wet_area = sums[0].value() * cell_area;
    return sums[1].value() * cell_area;
  }

  void add_rates(const Row &row, const Source::Rates &rates) const override {
    const Cover &cover = covers[GridRow::of(row).block];
    const unsigned char *counts = &cover.counts[GridRow::of(row).offset - cover.first];
    const double unit = area > 0 ? std::max(inflow, 0.0) / area : 0;
    for (int i = 0; i < row.count; ++i)
      rates.depth[i] += unit * counts[i];
  }

  Rate flow;
  Region region;
  std::vector<Cover> covers;
  Box unsteady;
  const ProcessGrid *level = nullptr;
  RegionFlow *finer = nullptr;
  Position middle = {0, 0};
  double area = 0, wet_area = 0; // times the samples in a cell
  double share = 0;              // of the outflow, if this is a finer level
  double inflow = 0, ample_depth = 0;
  double asked = 0, missing = 0, asked_in_step = 0, missing_in_step = 0;
};

void add_inflows(Plugins &plugins) {
  const std::vector<Plugins::Parameter> parameters = {
      {"flow", "", "In m^3/s, a field in t."},
      {"circle", no_region, "The region, as (x, y, radius)."},
      {"over", no_region,
       "Or a field that is positive in the region, such as a file of polygons."}};
  plugins.add<RegionFlow<1>>("inflow", "Adds water at rest, evenly over a region.", parameters);
  plugins.add<RegionFlow<-1>>("drain", "Takes water evenly from the wet part of a region.",
                              parameters);
}

} // namespace

/// A case names these two in Physics/Sources, as often as it likes.
void register_inflows(ProcessCatalogue &catalogue) {
  catalogue.add(
      [](ProcessSetup &setup) { blaming("Plugins", [&] { add_inflows(setup.reader.plugins); }); });
}

} // namespace tarn
