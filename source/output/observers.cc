#include "output/observers.h"

#include "output/structure_series.h"

namespace tarn {

bool needs_maxima(const Parameters::Output &output) {
  const auto has = [&](Format format) { return output.formats.count(format) > 0; };
  return has(Format::geotiff) || !output.windows.empty() || has(Format::report) ||
         (output.maxima && (has(Format::csv) || has(Format::netcdf)));
}

NamedObservers make_standard_observers(const Parameters &parameters, const Frame &frame,
                                       const Sides &sides, const OutputPlaces &places,
                                       Solver &solver, const Maxima *maxima) {
  NamedObservers all;
  const Parameters::Output &output = parameters.output;
  const auto has = [&](Format format) { return output.formats.count(format) > 0; };
  if (output.gauges.size() + output.gauge_files.size() > 0)
    all.emplace_back("gauges", make_gauges(parameters, frame, sides, places.gauges, solver.view()));
  if (output.sections.size() + output.section_files.size() > 0)
    all.emplace_back("sections", make_sections(parameters, frame, places.sections, solver));
  if (auto series = make_structure_series(parameters, solver))
    all.emplace_back("structures", std::move(series));
  if (has(Format::vtu))
    all.emplace_back("vtu", make_vtu_series(parameters, solver.has_levels()));
  if (has(Format::netcdf))
    all.emplace_back("netcdf", make_netcdf_series(parameters, frame, solver.view(),
                                                  output.maxima ? maxima : nullptr, {}));
  if (has(Format::csv))
    all.emplace_back("final table", make_final_table(output.directory, solver.has_levels()));
  if (has(Format::csv) && output.maxima)
    all.emplace_back("maxima", make_maxima_table(output.directory, *maxima, solver.has_levels()));
  if (has(Format::geotiff))
    all.emplace_back("geotiff", make_geotiffs(output.directory, frame, *maxima, {}));
  for (const Window &window : read_windows(output, frame, solver)) {
    all.emplace_back("", make_geotiffs(output.directory, frame, *maxima, window));
    if (has(Format::netcdf))
      all.emplace_back("", make_netcdf_series(parameters, frame, solver.view(),
                                              output.maxima ? maxima : nullptr, window));
  }
  return all;
}

} // namespace tarn
