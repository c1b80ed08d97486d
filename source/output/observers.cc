#include "output/observers.h"

namespace tarn {

std::vector<std::string> add_standard_observers(Plugins &plugins, const Parameters &parameters,
                                                const Frame &frame, const StateView &state) {
  std::vector<std::string> wanted;
  const auto add = [&](bool is_wanted, const char *name, const char *description,
                       const auto &make) {
    plugins.add({name, description, {}, [make](const PluginSetup &) -> std::shared_ptr<Observer> {
                   return make();
                 }});
    if (is_wanted)
      wanted.emplace_back(name);
  };
  const Parameters::Output &output = parameters.output;
  const bool tables = output.formats.count(Format::csv) > 0;
  add(!output.gauges.empty(), "gauges", "Writes gauges.csv.",
      [&] { return make_gauges(parameters, frame, state); });
  add(output.formats.count(Format::vtu) > 0, "vtu", "Writes solution.pvd and its snapshots.",
      [&] { return make_vtu_series(parameters); });
  add(tables, "final table", "Writes final.csv.",
      [&] { return make_final_table(output.directory); });
  add(tables && output.maxima, "maxima", "Writes maxima.csv.",
      [&] { return make_maxima(parameters, state.grid()); });
  return wanted;
}

} // namespace tarn
