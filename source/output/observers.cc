#include "output/observers.h"

namespace tarn {

bool needs_maxima(const Parameters::Output &output) {
  const auto has = [&](Format format) { return output.formats.count(format) > 0; };
  return has(Format::geotiff) || has(Format::report) ||
         (output.maxima && (has(Format::csv) || has(Format::netcdf)));
}

std::vector<std::string> add_standard_observers(Plugins &plugins, const Parameters &parameters,
                                                const Frame &frame, Solver &solver,
                                                const Maxima *maxima) {
  std::vector<std::string> wanted;
  const auto add = [&](bool is_wanted, const char *name, const char *description,
                       const auto &make) {
    if (!is_wanted)
      return;
    plugins.add({name, description, {}, [make](const PluginSetup &) -> std::shared_ptr<Observer> {
                   return make();
                 }});
    wanted.emplace_back(name);
  };
  const Parameters::Output &output = parameters.output;
  const auto has = [&](Format format) { return output.formats.count(format) > 0; };
  add(output.gauges.size() + output.gauge_files.size() > 0, "gauges", "Writes gauges.csv.",
      [&] { return make_gauges(parameters, frame, solver.view()); });
  add(output.sections.size() + output.section_files.size() > 0, "sections", "Writes sections.csv.",
      [&] { return make_sections(parameters, frame, solver); });
  add(has(Format::vtu), "vtu", "Writes solution.pvd and its snapshots.",
      [&] { return make_vtu_series(parameters); });
  add(has(Format::netcdf), "netcdf", "Writes solution.nc.", [&, maxima] {
    return make_netcdf_series(parameters, frame, solver.view(), output.maxima ? maxima : nullptr);
  });
  add(has(Format::csv), "final table", "Writes final.csv.",
      [&] { return make_final_table(output.directory); });
  add(has(Format::csv) && output.maxima, "maxima", "Writes maxima.csv.",
      [&, maxima] { return make_maxima_table(output.directory, *maxima); });
  add(has(Format::geotiff), "geotiff", "Writes max_depth.tif and the other maps.",
      [&, maxima] { return make_geotiffs(output.directory, frame, *maxima); });
  return wanted;
}

} // namespace tarn
