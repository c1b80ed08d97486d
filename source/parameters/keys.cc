#include "parameters/keys.h"

#include "case/bindings.h"
#include "kernel/method.h"
#include "processes/catalogue.h"

namespace tarn {
namespace {

using namespace bind;

Names<Method> methods() {
  Names<Method> names;
  for (const SchemeTraits *method : all_schemes)
    names.emplace_back(method->choice, method->name);
  return names;
}

Names<Precision> precisions() {
  return {{Precision::single, "single"},
          {Precision::double_precision, "double"},
          {Precision::quadruple, "quadruple"}};
}

Names<Integrator> integrators() {
  return {{Integrator::automatic, ""},    {Integrator::hancock, "hancock"},
          {Integrator::ssprk2, "ssprk2"}, {Integrator::ssprk3, "ssprk3"},
          {Integrator::ssprk4, "ssprk4"}, {Integrator::rk5, "rk5"}};
}

} // namespace

std::string name_of(Precision precision) {
  return name_in(precisions(), precision);
}

std::string name_of(Integrator integrator) {
  return name_in(integrators(), integrator);
}

std::vector<Key> keys_of(Parameters &p) {
  std::vector<Key> keys;
  std::string section;
  const auto add = [&](const char *name, const Key::Binding &binding, const char *meaning) {
    keys.push_back({section, name, binding, meaning});
    if (binding.field != nullptr)
      keys.back().measure = measure_of(keys.back().full_name());
  };

  add("Constants", text(p.constants),
      "Names for use in every expression, separated by commas or semicolons, as in a=0.1, b=2*a.");

  add("Plugins", files(p.plugin_libraries),
      "Shared libraries whose fields, boundaries, sources and observers the case may name as "
      "\"plugin: NAME, a=1\". Their code runs with your rights.");

  section = "Domain";
  add("Lower corner", numbers(p.domain.lower_corner, Range::any),
      "x, y of the south-west corner, in m or in the bed raster's own coordinates; longitudes may "
      "cross the date line. x alone makes the case 1D. Left out: that of the bed raster, or else "
      "the origin.");
  add("Upper corner", numbers(p.domain.upper_corner, Range::any),
      "x, y of the north-east corner, likewise. Left out: that of the bed raster.");
  add("Cells", counts(p.domain.cells),
      "The number of cells along x and y. Values live at cell centres. Left out: cells of the bed "
      "raster's size.");
  add("Geometry",
      choice(p.domain.geometry, {{Geometry::plane, "plane"}, {Geometry::sphere, "sphere"}}),
      "plane | sphere. On the sphere, x and y are the longitude and the latitude in degrees, "
      "everywhere, and velocities point east and north.");
  add("Radius", number(p.domain.radius, Range::positive), "That of the sphere, in m.");

  section = "Physics";
  add("Gravity", number(p.physics.gravity, Range::positive), "In m/s^2.");
  add("Density", number(p.physics.density, Range::positive),
      "That of the water in kg/m^3, for stresses and the air pressure.");
  add("Bed", field(p.physics.bed),
      "The bed's elevation in m, positive up. It may depend on t, and then carries the water with "
      "it. Cells with no data are solid. Like every field, it is a number, an expression in x, y "
      "and t, or \"file: NAME\" for a raster, polygons, a profile or a series, with the options "
      "units=, scale=, offset=, nodata=, column=, value=, layer=, crs=, time=, dates=, decimal=, "
      "totals=, level=, classes= and outside=hold after commas. A unit that the file states is "
      "converted; scale= and offset= "
      "take constant expressions. Semicolons stack several: the first that has data counts; one "
      "that starts with \"add:\" is added to those after it, and one with \"cut:\" leaves no "
      "data.");

  for (Key &key : ProcessCatalogue(p).keys) {
    const auto last = std::find_if(keys.rbegin(), keys.rend(),
                                   [&](const Key &other) { return other.section == key.section; });
    keys.insert(last == keys.rend() ? keys.end() : last.base(), std::move(key));
  }

  section = "Initial state";
  add("Surface", field(p.initial_state.surface),
      "The water's elevation in m; dry where it is below the bed or has no data. A field. Give "
      "this or Depth.");
  add("Depth", field(p.initial_state.depth), "The water's depth in m. A field.");
  add("Discharge x", field(p.initial_state.discharge[0]),
      "Depth times velocity along x, in m^2/s. A field. Left out: 0.");
  add("Discharge y", field(p.initial_state.discharge[1]), "The same along y.");
  add("Velocity x", field(p.initial_state.velocity[0]), "In m/s, instead of Discharge x. A field.");
  add("Velocity y", field(p.initial_state.velocity[1]), "The same along y.");

  section = "Boundaries";
  add("West", boundary(p.boundaries.west),
      "The side of least x: wall | open | periodic | exact | absorbing: WIDTH | surface: FIELD | "
      "incident wave: FIELD | discharge: FIELD | flow: FIELD | normal depth: SLOPE | rating curve: "
      "TABLE. \"surface\" holds the water's elevation. \"incident wave\" gives the elevation of "
      "the incoming wave alone, on the initial surface, and lets outgoing waves leave. "
      "\"discharge\" is in m^2/s and \"flow\" in m^3/s, both positive into the domain; \", "
      "depth=FIELD\" makes them supercritical. \", from=A, to=B\" limits a condition to a part of "
      "the side, and semicolons separate several.");
  add("East", boundary(p.boundaries.east), "The side of greatest x, likewise.");
  add("South", boundary(p.boundaries.south), "The side of least y, likewise.");
  add("North", boundary(p.boundaries.north), "The side of greatest y, likewise.");
  add("Outline", boundary(p.boundaries.outline),
      "The condition on faces against no-data cells that are connected to the domain's edge, as "
      "round a clipped catchment: wall | open | normal depth: SLOPE | surface: FIELD | incident "
      "wave: FIELD | exact. Holes and \"cut:\" stay walls.");

  add("By id", boundaries(p.boundaries.by_id),
      "Conditions for the boundary ids of a host's mesh, as in 4: open; 5: surface: 1. They come "
      "before the sides.");

  section = "Refinement";
  add("Levels", count(p.refinement.levels, 20),
      "The most halvings of Domain/Cells, up to 20. 0 is a uniform grid.");
  add("Least level", field(p.refinement.least_level),
      "Cells are halved at least this often. A field, which may depend on t. No data means 0.");
  add("Greatest level", field(p.refinement.greatest_level),
      "Cells are halved at most this often, but for those round finer ones. A field, which may "
      "depend on t. No data means Levels.");
  add("Tolerance", number(p.refinement.tolerance, Range::positive),
      "In m. Cells are halved where the surface departs by more than this from the mean of two "
      "neighbours, or at a shore from its start, and are joined again later. Left out: Least level "
      "alone decides.");

  section = "Scheme";
  add("Method", choice(p.scheme.method, methods()),
      "hweno: fifth order, with dry land. hweno classic: Zhao and Zhang's scheme to the letter. "
      "weno classic: their baseline, WENO-XS. The classic methods refuse dry land. muscl: second "
      "order, for a quick look.");
  add("Precision", choice(p.scheme.precision, precisions()),
      "single | double | quadruple: of the state and of all arithmetic on it.");
  add("Epsilon", number(p.scheme.epsilon, Range::positive),
      "The absolute epsilon in the weights of the classic methods. hweno needs none.");
  add("Dry depth", number(p.scheme.dry_depth, Range::positive),
      "Water this shallow, in m, is at rest.");

  section = "Time";
  add("End", number(p.time.end, Range::non_negative),
      "The time at which the run ends, in s. 0 writes the initial state and stops.");
  add("Start date", date(p.time.start_date),
      "The date and time of t = 0, as in 2019-10-01 06:30 or 2019-10-01 06:30 UTC. Series with "
      "dates need it, and solution.nc counts from it.");
  add("CFL", number(p.time.cfl, Range::positive),
      "The step is CFL / (greatest sum over the axes of a cell's wave speed / spacing). Left out: "
      "the longest safe step.");
  add("Integrator", choice(p.time.integrator, integrators()),
      "hancock | ssprk2 | ssprk3 | ssprk4 | rk5, of order 2, 2, 3, 4 and 5. The first two are for "
      "muscl alone. Left out: hancock for muscl, ssprk3 with dry land, a jump in the initial state "
      "or a classic method, and else rk5.");

  section = "Exact solution";
  add("Surface", field(p.exact_solution.surface),
      "The true surface, for error norms and \"exact\" boundaries; dry where it is below the bed. "
      "A field.");
  add("Discharge x", field(p.exact_solution.discharge[0]), "The true discharge along x. A field.");
  add("Discharge y", field(p.exact_solution.discharge[1]), "The same along y.");

  section = "Output";
  add("Directory", folder(p.output.directory), "Where the results go.");
  add("Title", text(p.output.title),
      "The heading of report.html. Left out: the name of the case's file.");
  add("Formats",
      formats(p.output.formats, {{Format::csv, "csv"},
                                 {Format::vtu, "vtu"},
                                 {Format::netcdf, "netcdf"},
                                 {Format::geotiff, "geotiff"},
                                 {Format::report, "report"}}),
      "Any of csv (final.csv, maxima.csv), vtu (snapshots for ParaView, listed in solution.pvd), "
      "netcdf (solution.nc), geotiff (maps of the maxima) and report (report.html). May be empty.");
  add("Times", numbers(p.output.times, Range::non_negative),
      "Times of snapshots, in s, which steps hit exactly. The start and the end are always "
      "written.");
  add("Interval", number(p.output.interval, Range::positive), "The time between snapshots, in s.");
  add("Gauges", places(p.output.gauges, p.output.gauge_files),
      "Points to record in gauges.csv, in the bed raster's own units, as in g5: 4.521, 1.196; g7: "
      "4.521, 1.696. \"file: NAME\" adds those of a vector file, or of a table with the columns "
      "name, x and y.");
  add("Sections", places(p.output.sections, p.output.section_files),
      "Lines whose flow goes to sections.csv, by their corners, as in bridge: 10, 0, 10, 50, or "
      "from a file as for Gauges. Flow from left to right, seen from the first corner, is "
      "positive. In 1D, x alone.");
  add("Window", places(p.output.windows),
      "Boxes to map at their finest cells, by two opposite corners in the units of Gauges, as in "
      "harbour: 140.1, 41.8, 140.2, 41.9. Semicolons separate several. Each gets "
      "harbour_max_depth.tif and so on, and with the format netcdf harbour_solution.nc.");
  add("Gauge interval", number(p.output.gauge_interval, Range::positive),
      "The time between rows of gauges.csv, sections.csv and structures.csv, in s. Left out: every "
      "step.");
  add("Observations", observations(p.output.observations),
      "Measured series that the report lays over the computed ones. \"file: NAME\" takes each "
      "column that is named after a gauge or section; \"g5: file: NAME, column=2\" takes one. A "
      "gauge's name stands for its surface, and g5.depth for its depth. Semicolons separate "
      "several.");
  add("Maxima", flag(p.output.maxima),
      "Whether to track each cell's highest surface, depth and speed, and when it got wet, for "
      "maxima.csv and solution.nc. The formats geotiff and report always do.");
  add("Wet depth", number(p.output.wet_depth, Range::positive),
      "The depth in m above which a cell counts as wet in the maxima. Left out: the dry depth.");
  add("Arrival height", number(p.output.arrival_height, Range::positive),
      "In m. If it is given, the arrival time of a cell that is wet at the start is when its "
      "surface first departs from its start by this much. Left out: 0 for such cells.");
  add("Observers", plugin_calls(p.output.observers),
      "Plugins that watch the run, separated by semicolons.");
  section = "Checkpoint";
  add("Interval", number(p.checkpoint.interval, Range::positive),
      "The simulated time between checkpoints, in s. With any key of this subsection, the end gets "
      "one too. Checkpoints never change a step.");
  add("Wall time interval", number(p.checkpoint.wall_time_interval, Range::positive),
      "The real time between checkpoints, in s. Left out: an hour.");
  add("Wall time limit", number(p.checkpoint.wall_time_limit, Range::positive),
      "The real time in s after which tarn writes a checkpoint and exits with status 3. Leave room "
      "for one step and the writing.");

  return keys;
}

} // namespace tarn
