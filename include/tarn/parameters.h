#pragma once

#include <tarn/choices.h>

#include <array>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace dealii {
class ParameterHandler;
}

namespace tarn {

/**
 * Everything that describes a case. The members mirror the keys of a `.prm` file, which
 * `tarn parameters` explains. An empty field is one that was left out.
 */
struct Parameters {
  /** Declares every key in the current subsection of @p handler, which then fills this object. */
  void declare(dealii::ParameterHandler &handler);

  std::string constants;

  struct Domain {
    std::vector<double> lower_corner, upper_corner;
    std::vector<int> cells;
  } domain;

  struct Physics {
    double gravity = 9.81;
    std::string bed = "0", manning = "0";
  } physics;

  struct InitialState {
    std::string surface, depth;
    std::array<std::string, 2> discharge, velocity;
  } initial_state;

  struct Boundaries {
    std::string west = "wall", east = "wall", south = "wall", north = "wall";
  } boundaries;

  struct Scheme {
    Method method = Method::hweno;
    Precision precision = Precision::double_precision;
    double dry_depth = 1e-6;
    double epsilon = 1e-6;
  } scheme;

  struct Time {
    std::optional<double> end, cfl;
    Integrator integrator = Integrator::automatic;
  } time;

  struct ExactSolution {
    std::string surface;
    std::array<std::string, 2> discharge;
  } exact_solution;

  struct Gauge {
    std::string name;
    std::vector<double> position;
  };

  struct Output {
    std::string directory = "output";
    std::set<Format> formats = {Format::csv, Format::vtu};
    std::vector<double> times;
    std::optional<double> interval;
    std::vector<Gauge> gauges;
    std::optional<double> gauge_interval;
    bool maxima = false;
    std::optional<double> wet_depth;
  } output;
};

} // namespace tarn
