#pragma once

#include <tarn/choices.h>
#include <tarn/field.h>
#include <tarn/plugins.h>

#include <array>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace dealii {
class ParameterHandler;
}

namespace tarn {

/**
 * Everything that describes a case. Set the members by name, or let a `ParameterHandler` do it.
 * They mirror the keys of a `.prm` file, which `tarn parameters` explains.
 */
struct Parameters {
  /**
   * Declares every key in the current subsection of @p handler, with the present values as
   * defaults. Parsing then fills this object, which must stay where it is until then. Relative
   * paths count from the working directory.
   */
  void declare(dealii::ParameterHandler &handler);

  std::string constants;

  std::vector<std::string> plugin_libraries; ///< The key `Plugins`.
  Plugins plugins;                           ///< The host's own.

  /** On a host's mesh these may be left out. If they are given, they must agree with it. */
  struct Domain {
    std::vector<double> lower_corner, upper_corner;
    std::vector<int> cells;
    Geometry geometry = Geometry::plane;
    double radius = 6371000;
  } domain;

  struct Physics {
    double gravity = 9.81;
    double density = 1000;
    Field bed = 0;
    Field manning = 0, chezy, darcy_weisbach; ///< At most one of them.
    Field rain, coriolis, air_pressure;
    std::array<Field, 2> wind_stress;
    std::string sources;                                 ///< Sources and processes, as text.
    std::vector<std::shared_ptr<Source>> source_objects; ///< And objects of your own.
    std::array<Field, 2> wind = {};                      ///< In m/s, 10 m above the water.
    std::string earthquake = {}, storm = {};             ///< As text.
    Equations equations = Equations::shallow_water;
  } physics;

  struct Infiltration {
    Field rate, suction, moisture_deficit;
  } infiltration;

  struct InitialState {
    Field surface, depth;
    std::array<Field, 2> discharge, velocity;
  } initial_state;

  /**
   * A face takes the condition of its boundary id, or else that of the side of the mesh's bounding
   * box on which it lies. Any other face is a wall.
   */
  struct Boundaries {
    BoundaryCondition west, east, south, north;
    std::map<unsigned int, BoundaryCondition> by_id = {};
    BoundaryCondition outline = {}; ///< Against no-data cells that reach the mesh's edge.
  } boundaries;

  /** A passive tracer, if any of them is set. */
  struct Tracer {
    Field initial, boundaries, sources;
  } tracer;

  struct Scheme {
    Method method = Method::hweno;
    Precision precision = Precision::double_precision;
    double dry_depth = 1e-6;
    double epsilon = 1e-6;
  } scheme;

  struct Time {
    std::optional<double> end, cfl;
    Integrator integrator = Integrator::automatic;
    std::string start_date = {};
  } time;

  struct ExactSolution {
    Field surface;
    std::array<Field, 2> discharge;
  } exact_solution;

  /** A gauge's coordinates, or those of a section's corners one after the other. */
  struct Place {
    std::string name;
    std::vector<double> position;
  };

  /** It takes effect between ShallowWater::begin_output() and ShallowWater::end_output(). */
  struct Output {
    std::string directory = "output";
    std::string title;
    std::set<Format> formats = {Format::csv, Format::vtu};
    std::vector<double> times;
    std::optional<double> interval;
    std::vector<Place> gauges, sections;
    std::vector<std::string> gauge_files, section_files; ///< Each as after `file:`.
    std::string observations;
    std::optional<double> gauge_interval;
    bool maxima = false;
    std::optional<double> wet_depth;
    std::string observers;                                   ///< Plugins, as text.
    std::vector<std::shared_ptr<Observer>> observer_objects; ///< And objects of your own.
    std::optional<double> arrival_height;
    std::vector<Place> windows = {}; ///< Each by two opposite corners.
  } output;

  /** In seconds. A host asks ShallowWater::checkpoint_is_due(). */
  struct Checkpoint {
    std::optional<double> interval, wall_time_interval, wall_time_limit;
  } checkpoint;

  /** The fields of keys that have no member above, by their full names: "Section/Key". */
  std::map<std::string, Field> other_fields = {};

  struct Refinement {
    int levels = 0;
    Field least_level = {}, greatest_level = {};
    std::optional<double> tolerance = {};
  } refinement = {};

  /** Each is the text of its key. */
  struct Structures {
    std::string levees = {}, culverts = {}, pumps = {};
  } structures = {};
};

} // namespace tarn
