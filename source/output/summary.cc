#include "output/summary.h"

#include "parameters/keys.h"
#include "time/runge_kutta.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace tarn {

std::vector<std::string> warnings_of(const Problem &problem, const Solver &solver) {
  const Solver::Status &status = solver.status();
  std::vector<std::string> warnings;
  if (const double stable = butcher_table(status.integrator).stable_cfl; status.cfl > stable)
    warnings.push_back(
        fmt::format("{} is stable only up to CFL {}.", name_of(status.integrator), stable));
  std::set<std::string> seen;
  for (const auto &list : {problem.reader.frame().notes, problem.warnings, solver.warnings()})
    for (const std::string &warning : list)
      if (seen.insert(warning).second)
        warnings.push_back(warning);
  return warnings;
}

std::string as_json(const Summary &summary) {
  using Json = nlohmann::ordered_json;
  const Lattice &lattice = summary.lattice;
  Json json;
  json["status"] = !summary.failure.empty() ? "failed" : summary.is_stopped ? "stopped" : "done";
  if (!summary.failure.empty())
    json["message"] = summary.failure;
  json["time"] = summary.status.time;
  json["steps"] = summary.status.steps;
  json["repeated_steps"] = summary.status.repeated_steps;
  json["cell_steps"] = static_cast<std::int64_t>(summary.status.cell_steps);
  json["cells"] = lattice.box().points();
  if (!summary.cells_of_levels.empty())
    json["cells_of_levels"] = summary.cells_of_levels;
  json["shape"] = std::vector(lattice.cells.begin(), lattice.cells.begin() + lattice.dim);
  json["lower_corner"] = std::vector(lattice.lower.begin(), lattice.lower.begin() + lattice.dim);
  json["upper_corner"] = std::vector(lattice.upper.begin(), lattice.upper.begin() + lattice.dim);
  json["geometry"] = lattice.is_sphere() ? "sphere" : "plane";
  if (lattice.is_sphere())
    json["radius"] = lattice.radius;
  if (!summary.projection.empty())
    json["projection"] = summary.projection;
  json["ranks"] = summary.ranks;
  json["threads"] = summary.threads;
  json["rebalances"] = summary.rebalances;
  json["halo"] = {{"messages", summary.halo.messages}, {"bytes", summary.halo.bytes}};
  json["simd"] = summary.instruction_set;
  json["method"] = traits_of(summary.scheme.method).name;
  json["precision"] = name_of(summary.scheme.precision);
  json["integrator"] = name_of(summary.status.integrator);
  json["cfl"] = summary.status.cfl;
  json["stepping_seconds"] = summary.stepping_seconds;
  json["min_depth"] = summary.status.min_depth + 0.0;
  if (summary.level_of_rest)
    json["level_of_rest"] = *summary.level_of_rest;
  json["volume_initial"] = summary.volume_initial;
  json["volume_final"] = summary.volume_final;
  json["volume_added"] = summary.volume_added;
  if (!summary.cells_of_levels.empty())
    json["volume_resampled"] = summary.volume_resampled;
  if (summary.tracer) {
    json["tracer_initial"] = (*summary.tracer)[0];
    json["tracer_final"] = (*summary.tracer)[1];
    json["tracer_added"] = (*summary.tracer)[2];
  }
  json["errors"] = Json::object();
  for (const ErrorNorms &norms : summary.errors)
    json["errors"][norms.quantity] = {{"l1", norms.l1}, {"l2", norms.l2}, {"linf", norms.linf}};
  json["warnings"] = summary.warnings;
  json["version"] = TARN_VERSION;
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

} // namespace tarn
