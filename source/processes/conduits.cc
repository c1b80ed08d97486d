// Culverts and pumps as a process.
#include "base/exact_sum.h"
#include "processes/catalogue.h"
#include "processes/conduit_network.h"

#include <boost/crc.hpp>

#include <map>
#include <set>

namespace tarn {
namespace {

/// Each level has one of these, and that of the base grid holds what they share.
class Conduits final : public GridProcess {
public:
  Conduits(std::vector<Structure> all, const ProcessSetup &setup) : given(std::move(all)) {
    name = "conduits";
    for (const Structure &one : given)
      conduits.push_back(one.kind == "pump" ? Conduit::pump_of(one, setup.reader)
                                            : Conduit::culvert(one, setup.reader));
    for (const auto &process : setup.processes)
      if (const std::vector<Structure> *others = process->structures())
        levees.push_back(others);
  }

  void declare(Fields &fields) override {
    level = &ProcessGrid::of(fields);
    level->is_poured_into = true;
    passed.clear();
    if (coarser != nullptr)
      return;
    note_levees(level->grid.lattice());
    is_running.assign(conduits.size(), 0);
    finer = nullptr;
    base = this;
    network.emplace(given, conduits, std::vector{level});
  }

  void meet(GridProcess *next) override {
    finer = static_cast<Conduits *>(next);
    if (coarser != nullptr)
      return;
    std::vector<ProcessGrid *> levels;
    for (Conduits *one = this; one != nullptr; one = one->finer) {
      one->base = this;
      levels.push_back(one->level);
    }
    network.emplace(given, conduits, levels);
  }

  bool move_water(double dt) override {
    return base->network->move_water(level->grid.level(), dt, base->is_running, passed);
  }

  std::optional<double> even_supply() const override { return 0.0; }

  const std::vector<Structure> *structures() const override { return &given; }

  void add_passed_volumes(ExactSum *sums) const override {
    for (std::size_t n = 0; n < passed.size(); ++n)
      sums[n] += passed[n];
  }

  std::optional<std::string> warning() const override {
    return network ? network->warning : std::nullopt;
  }

  /// Pumps go by their names, as a resumed case may have others.
  void persist(Memory &memory) override {
    if (coarser != nullptr)
      return;
    const auto checksum = [&](std::size_t n) {
      boost::crc_32_type sum;
      sum.process_bytes(given[n].name.data(), given[n].name.size());
      return static_cast<double>(sum.checksum());
    };
    std::vector<double> running;
    for (std::size_t n = 0; n < given.size(); ++n)
      if (is_running[n] != 0)
        running.push_back(checksum(n));
    memory.keep("running pumps", running);
    const std::set<double> kept(running.begin(), running.end());
    for (std::size_t n = 0; n < given.size(); ++n)
      is_running[n] = conduits[n].pump && kept.count(checksum(n)) > 0 ? 1 : 0;
  }

  void check_host_steps() const override {
    throw InputError(given[0].key, "these move water after each of Tarn's own steps. Use "
                                   "advance_to, or remove them.");
  }

private:
  /// Gives each end the pieces of levees that its mouth could reach on any level.
  void note_levees(const Lattice &lattice) {
    std::multimap<double, Conduit::End *> from_west;
    Position margin = {0, 0};
    for (Conduit &conduit : conduits)
      for (Conduit::End &end : conduit.ends) {
        from_west.emplace(end.place[0], &end)->second->levees.clear();
        const int row = Mouth::cell_of(end, lattice)[1];
        const double cell = std::max(lattice.width(0, row), lattice.width(1, row));
        const double reach = Mouth::reach(conduit, lattice.dim, cell, cell) + conduit.barrel.width;
        for (int a = 0; a < 2; ++a)
          margin[a] = std::max(margin[a], (reach / lattice.width(a, row) + 1) * lattice.spacing(a));
      }
    const auto note = [&](const Position &a, const Position &b) {
      const auto last = from_west.upper_bound(std::max(a[0], b[0]) + margin[0]);
      for (auto near = from_west.lower_bound(std::min(a[0], b[0]) - margin[0]); near != last;
           ++near)
        if (const double y = near->second->place[1];
            y > std::min(a[1], b[1]) - margin[1] && y < std::max(a[1], b[1]) + margin[1])
          near->second->levees.push_back({a, b});
    };
    for (const std::vector<Structure> *list : levees)
      for (const Structure &levee : *list)
        for (std::size_t n = 0; n < levee.points.size(); ++n)
          if (lattice.dim == 1)
            note({levee.points[n][0], -1}, {levee.points[n][0], 1});
          else if (n > 0)
            note(levee.points[n - 1], levee.points[n]);
  }

  std::vector<Structure> given;
  std::vector<Conduit> conduits;
  std::vector<const std::vector<Structure> *> levees;
  ProcessGrid *level = nullptr;
  Conduits *base = nullptr, *finer = nullptr;
  std::vector<double> passed; // in this level's last step

  // Only the base grid's has these.
  std::optional<ConduitNetwork> network;
  std::vector<char> is_running;
};

} // namespace

void register_conduits(ProcessCatalogue &catalogue) {
  Parameters::Structures &structures = catalogue.parameters.structures;
  catalogue.keys.push_back({"Structures", "Culverts", bind_structures(structures.culverts),
                            "As in \"road: 95, 20, 110, 20, diameter=1.2\", or with width= and "
                            "height=, and separated by "
                            "semicolons. Further options: manning=0.013, entrance=0.5, flap=false, "
                            "and the elevations of "
                            "the inverts, inlet= and outlet=, which are otherwise the bed's."});
  catalogue.keys.push_back(
      {"Structures", "Pumps", bind_structures(structures.pumps),
       "As in \"polder: 40, 10, 60, 10, flow=2, on=1.5, off=1\", and separated by semicolons. Each "
       "lifts its flow in m^3/s from its first point to its second, from when the surface at the "
       "first has risen to on until it has fallen to off."});
  catalogue.add([](ProcessSetup &setup) {
    const Parameters::Structures &texts = setup.reader.parameters().structures;
    std::vector<Structure> all = read_structures(
        setup.reader, "Structures/Culverts", "culvert", texts.culverts,
        {"diameter", "width", "height", "manning", "entrance", "inlet", "outlet", "flap"});
    for (Structure &pump : read_structures(setup.reader, "Structures/Pumps", "pump", texts.pumps,
                                           {"flow", "on", "off"}))
      all.push_back(std::move(pump));
    if (!all.empty())
      setup.processes.push_back(std::make_shared<Conduits>(std::move(all), setup));
  });
}

} // namespace tarn
