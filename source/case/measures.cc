// What the keys and the arguments of Tarn's own plugins measure. Processes say so of their keys.

#include "case/key.h"

#include <map>

namespace tarn {
namespace {

Measure elevation(Measure::Vertical vertical = Measure::Vertical::elevation) {
  // A surface far below the bed is a usual way to say that land is dry.
  Measure measure = {"m",
                     {vertical == Measure::Vertical::ground ? -11500 : -HUGE_VAL, 9000,
                      "The Earth's surface lies between -11000 and 8849 m. Name the unit, as in "
                      "\", units=cm\", or a mark for no data with \", nodata=\"."}};
  measure.vertical = vertical;
  return measure;
}

Measure water_depth() {
  return {"m",
          {-HUGE_VAL, 11500, "No sea is deeper than 11000 m. Name the unit, as in \", units=mm\"."},
          {{"kg m-2", 1 / water_density}}};
}

Measure on_terrain(Measure measure) {
  measure.is_terrain = true;
  return measure;
}

Measure discharge() {
  return {"m^2/s",
          {-2e4, 2e4, "No ocean current carries that much through each metre. Check the unit."},
          {{"m3/s", 1, true}},
          {{"m3/s", "That is a whole flow. Give it to \"flow:\", or divide it by the width with "
                    "\", scale=\"."}}};
}

Measure total_flow() {
  return {"m^3/s",
          {-1e6, 1e6, "The Amazon carries 200000 m^3/s. Name the unit, as in \", units=l/s\"."},
          {{"kg/s", 1 / water_density}, {"m2/s", 1, true}},
          {{"m2/s", "That is a flow for each metre. Give it to \"discharge:\", or multiply it by "
                    "the width with \", scale=\"."}}};
}

Measure velocity() {
  return {"m/s", {-50, 50, "No river is that fast. Name the unit, as in \", units=cm/s\"."}};
}

Measure region() {
  Measure measure;
  measure.sampling = Sampling::region;
  return measure;
}

Measure level_of_refinement() {
  Measure measure;
  measure.sampling = Sampling::commonest;
  measure.follows_time = true;
  return measure;
}

const std::map<std::string, Measure> &listed_measures() {
  static const std::map<std::string, Measure> measures = {
      {"Physics/Bed", on_terrain(elevation(Measure::Vertical::ground))},
      {"Initial state/Surface", on_terrain(elevation())},
      {"Initial state/Depth", on_terrain(water_depth())},
      {"Initial state/Discharge x", discharge()},
      {"Initial state/Discharge y", discharge()},
      {"Initial state/Velocity x", velocity()},
      {"Initial state/Velocity y", velocity()},
      {"Refinement/Least level", level_of_refinement()},
      {"Refinement/Greatest level", level_of_refinement()},
      {"Exact solution/Surface", on_terrain(elevation())},
      {"Exact solution/Discharge x", discharge()},
      {"Exact solution/Discharge y", discharge()},

      {"surface: elevation", elevation()},
      {"incident wave: elevation", elevation()},
      {"discharge: discharge", discharge()},
      {"discharge: depth", water_depth()},
      {"flow: flow", total_flow()},
      {"flow: depth", water_depth()},
      {"rating curve: flow", total_flow()},
      {"inflow: flow", total_flow()},
      {"inflow: over", region()},
      {"drain: flow", total_flow()},
      {"drain: over", region()},

      {"observed surface", elevation()},
      {"observed depth", water_depth()},
      {"observed velocity_x", velocity()},
      {"observed velocity_y", velocity()},
      {"observed flow", total_flow()},
      {"observed volume", {"m^3", {}, {{"m2", 1, true}}}}};
  return measures;
}

} // namespace

Measure water_rate(double greatest, const char *advice) {
  constexpr const char *total =
      "That is a total, not a rate. Add \", totals=ending\" or \", totals=starting\" if each value "
      "gathered until or from its time. Or name the rate, as in \", units=mm/h\", \", "
      "units=mm/day\" or \", units=mm/5min\".";
  return {"m/s",
          {-greatest, greatest, advice},
          {{"kg m-2 s-1", 1 / water_density}},
          {{"m", total}, {"kg m-2", total}}};
}

Measure measure_of(const std::string &name) {
  if (listed_measures().count(name) > 0)
    return listed_measures().at(name);
  return {"", {}, {{"m", 1}, {"m/s", 1}, {"m2/s", 1}, {"m3/s", 1}, {"Pa", 1}}};
}

Measure measure_of_addition(Measure sum) {
  // A raster of depths that is added may be a pit or a layer of silt.
  if (sum.vertical == Measure::Vertical::ground)
    sum.vertical = Measure::Vertical::elevation;
  return sum;
}

Measure measure_of_cut() {
  Measure mask;
  mask.sampling = Sampling::mask;
  return mask;
}

} // namespace tarn
