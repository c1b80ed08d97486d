#include "processes/conduit_network.h"

#include "case/field_reader.h"
#include "text/text.h"

#include <fmt/core.h>

#include <map>

namespace tarn {

ConduitNetwork::ConduitNetwork(const std::vector<Structure> &given,
                               const std::vector<Conduit> &conduits,
                               std::vector<ProcessGrid *> all_levels)
    : given(given), conduits(conduits), levels(std::move(all_levels)), groups(levels.size()) {
  for (std::size_t f = 0; f < levels[0]->declared.size(); ++f)
    if (levels[0]->declared[f].kind == ProcessField::Kind::carried)
      carried.push_back(f);
  stride += carried.size();
  std::vector<Link> links = find_links();
  connect(links);
  form_groups(links);
}

auto ConduitNetwork::find_links() -> std::vector<Link> {
  const int finest = static_cast<int>(levels.size()) - 1;
  std::vector<Link> links;
  for (const Conduit &conduit : conduits) {
    std::array<int, 2> level = {finest, finest};
    for (int e = 0; e < 2; ++e)
      for (; level[e] > 0; --level[e])
        if (const Grid &grid = levels[level[e]]->grid;
            grid.find(Mouth::cell_of(conduit.ends[e], grid.lattice())) != nullptr)
          break;
    const auto mouth = [&](int e) {
      return Mouth(conduit, conduit.ends[e], levels[level[e]]->grid,
                   level[e] < finest ? &levels[level[e] + 1]->grid : nullptr,
                   std::ldexp(1.0, level[e] - std::min(level[0], level[1])));
    };
    links.push_back({links.size(), {mouth(0), mouth(1)}});
  }
  return links;
}

/// A bed that moves must not change the mouths, or a resumed run would find others.
void ConduitNetwork::connect(std::vector<Link> &links) {
  std::vector<double> beds;
  const auto add_bed = [&](const ProcessGrid &level, const Index &point) {
    const Block *block = level.grid.find(point);
    const int own = block == nullptr ? -1 : level.grid.own_number(*block);
    if (block != nullptr && own < 0)
      beds.push_back(-HUGE_VAL);
    else if (block == nullptr || level.is_solid(own, block->to_local(point)))
      beds.push_back(HUGE_VAL);
    else
      beds.push_back(level.initial_bed(own, block->to_local(point)));
  };
  for (const Link &link : links)
    for (int e = 0; e < 2; ++e) {
      add_bed(*levels[0], Mouth::cell_of(conduits[link.number].ends[e], levels[0]->grid.lattice()));
      for (const Mouth::Cell &cell : link.mouths[e].cells)
        add_bed(*levels[link.mouths[e].level], cell.point);
    }
  levels[0]->grid.communicator().max_in_place(beds.data(), static_cast<int>(beds.size()));

  const double *next = beds.data();
  for (Link &link : links)
    for (int e = 0; e < 2; ++e) {
      const Conduit &conduit = conduits[link.number];
      const Conduit::End &end = conduit.ends[e];
      const Structure &structure = given[link.number];
      Mouth &mouth = link.mouths[e];
      const Lattice &lattice = levels[mouth.level]->grid.lattice();
      if (std::isinf(*next++))
        structure.refuse(fmt::format("has an end at {}, on a solid cell. Move it onto open ground.",
                                     lattice.describe(end.place)));
      const double *own_beds = std::exchange(next, next + mouth.cells.size());
      const double bed = mouth.connect(conduit, end, lattice, own_beds);
      const auto warn = [&](const std::string &cause) {
        warning = warning.value_or(
            fmt::format("the {} {} {}", structure.kind, in_quotes(structure.name), cause));
      };
      if (mouth.cells.empty()) {
        const std::string cause = fmt::format(
            "passes nothing, as no open cell of level {} has its centre in front of its "
            "end at {}. Move that end, or refine the grid.",
            mouth.level, lattice.describe(end.place));
        if (levels[0]->reader.parameters().refinement.levels == 0 && levels.size() == 1)
          structure.refuse(cause);
        if (levels.size() > 1)
          warn(cause);
      } else if (end.invert && *end.invert + conduit.barrel.height < bed) {
        warn(fmt::format("is buried at {}: its invert is at {:.6g} m and the bed at {:.6g} m. It "
                         "meets only the water above the bed. Check its inlet= and outlet=, which "
                         "are elevations.",
                         lattice.describe(end.place), *end.invert, bed));
      }
    }
}

void ConduitNetwork::form_groups(std::vector<Link> &links) {
  std::map<std::pair<int, Index>, int> users;
  for (const Link &link : links)
    for (const Mouth &mouth : link.mouths)
      for (const Mouth::Cell &cell : mouth.cells)
        ++users[{mouth.level, cell.point}];
  for (Link &link : links) {
    if (link.mouths[0].cells.empty() || link.mouths[1].cells.empty())
      continue;
    const auto owner = [&](const Mouth &mouth, const Mouth::Cell &cell) {
      return levels[mouth.level]->grid.find(cell.point)->owner;
    };
    const int first_owner = owner(link.mouths[0], link.mouths[0].cells[0]);
    // Every rank follows the switches of all pumps.
    const bool is_pump = conduits[link.number].pump.has_value();
    bool is_shared = is_pump, is_needed = is_pump;
    for (Mouth &mouth : link.mouths)
      for (Mouth::Cell &cell : mouth.cells) {
        cell.share = 1.0 / users[{mouth.level, cell.point}];
        is_shared = is_shared || owner(mouth, cell) != first_owner;
        is_needed = is_needed || cell.block >= 0;
      }
    Group &group = groups[std::min(link.mouths[0].level, link.mouths[1].level)];
    group.reaches_finer = group.reaches_finer || link.mouths[0].level != link.mouths[1].level;
    std::vector<double> &values = is_shared ? group.shared_values : group.own_values;
    for (int e = 0; e < 2 && (is_shared || is_needed); ++e) {
      link.first_value[e] = values.size();
      values.resize(values.size() + stride * link.mouths[e].cells.size());
    }
    if (is_needed) {
      group.links.push_back(std::move(link));
      group.is_shared.push_back(is_shared ? 1 : 0);
    }
  }
}

void ConduitNetwork::read_water(Group &group) const {
  std::fill(group.shared_values.begin(), group.shared_values.end(), 0.0);
  for (std::size_t n = 0; n < group.links.size(); ++n)
    for (int e = 0; e < 2; ++e) {
      const Mouth &mouth = group.links[n].mouths[e];
      const ProcessGrid &level = *levels[mouth.level];
      double *values = (group.is_shared[n] != 0 ? group.shared_values : group.own_values).data() +
                       group.links[n].first_value[e];
      for (const Mouth::Cell &cell : mouth.cells) {
        double *own = std::exchange(values, values + stride);
        if (cell.block < 0)
          continue;
        const std::array<double, 2> water = level.surface_and_depth(cell.block, cell.local);
        own = std::copy(water.begin(), water.end(), own);
        for (const std::size_t f : carried)
          *own++ = level.declared[f]
                       .array.values[level.grid.own_blocks()[cell.block].number(cell.local)];
      }
    }
  // All but one of the terms of each sum are 0.
  if (!group.shared_values.empty())
    levels[0]->grid.communicator().sum_in_place(group.shared_values);
}

/// Returns the volume to move from the first of the `ponds` to the second, and prepares them for
/// it.
double ConduitNetwork::plan_volume(const Conduit &conduit, double dt, char &is_running) {
  const int from = conduit.pump || ponds[0].level >= ponds[1].level ? 0 : 1;
  Pond &source = ponds[from], &target = ponds[1 - from];
  double flow = 0, floor = -HUGE_VAL;
  if (const auto &pump = conduit.pump) {
    is_running = source.level >= pump->on || (is_running != 0 && source.level > pump->off) ? 1 : 0;
    flow = is_running != 0 ? pump->flow : 0;
  } else if (from == 0 || !conduit.has_flap) {
    const BarrelEnd inlet = {conduit.ends[from].invert.value_or(source.bed), source.level},
                    outlet = {conduit.ends[1 - from].invert.value_or(target.bed), target.level};
    flow = culvert_flow(conduit.barrel, inlet, outlet);
    floor = std::max(inlet.invert, outlet.invert);
  }
  if (!(flow > 0))
    return 0;
  const double spare = source.plan_taking(floor);
  double volume = flow * dt;
  if (!(std::min(volume, spare) > 1e-100))
    return 0;
  target.plan_giving(std::min(volume, spare), conduit.size());
  if (!conduit.pump) {
    // The flow falls within the step as the root of the levels' difference. Its exact integral ends
    // where they meet, which a whole step at the first flow would pass.
    const double to_meet = (source.level - target.level) / (source.response() + target.response());
    volume = volume < 2 * to_meet ? volume * (1 - 0.25 * volume / to_meet) : to_meet;
  }
  volume = std::min(volume, spare);
  return from == 0 ? volume : -volume;
}

/// Also adds the concentrations of what it takes to `concentrations`.
void ConduitNetwork::take(const Mouth &mouth, const Pond &pond, double volume) {
  for (std::size_t n = 0; n < mouth.cells.size(); ++n)
    if (const Mouth::Cell &cell = mouth.cells[n]; cell.block >= 0 && pond.depth_per_volume(n) > 0)
      levels[mouth.level]->pour(cell.block, cell.local, -volume * pond.depth_per_volume(n), {});
  for (std::size_t f = 2; f < stride; ++f) {
    const double first = pond.values_of(0)[f];
    double excess = 0;
    for (std::size_t n = 0; n < mouth.cells.size(); ++n)
      excess += mouth.cells[n].area * pond.depth_per_volume(n) * (pond.values_of(n)[f] - first);
    concentrations.push_back(first + excess);
  }
}

/// The water comes with the speed at which it must leave the mouth. Water at rest would need a head
/// for that, which the law's loss at the exit has counted already.
void ConduitNetwork::send(const Mouth &mouth, const Pond &pond, const Conduit::End &end,
                          double volume, double dt) {
  double held = volume;
  for (std::size_t n = 0; n < mouth.cells.size(); ++n)
    held += mouth.cells[n].area * pond.values_of(n)[1];
  const double gravity = levels[0]->reader.parameters().physics.gravity;
  const double needed = volume / dt * mouth.length / held;
  for (std::size_t n = 0; n < mouth.cells.size(); ++n) {
    const double depth = volume * pond.depth_per_volume(n);
    if (mouth.cells[n].block < 0 || !(depth > 0))
      continue;
    const double critical_square = gravity * std::max(pond.values_of(n)[1], 0.0);
    const double speed = needed * needed < critical_square ? needed : std::sqrt(critical_square);
    deliveries.push_back({mouth.level,
                          &mouth.cells[n],
                          depth,
                          {speed * end.outward[0], speed * end.outward[1]},
                          concentrations.size() - carried.size()});
  }
}

void ConduitNetwork::deliver(const Delivery &delivery) {
  ProcessGrid &level = *levels[delivery.level];
  const Mouth::Cell &cell = *delivery.cell;
  for (std::size_t n = 0; n < carried.size(); ++n) {
    const double before = std::max(level.depth(cell.block, cell.local), 0.0);
    const double arriving = concentrations[delivery.first_concentration + n];
    double &mixed = level.declared[carried[n]]
                        .array.values[level.grid.own_blocks()[cell.block].number(cell.local)];
    mixed = arriving + (mixed - arriving) * (before / (before + delivery.depth));
  }
  level.pour(cell.block, cell.local, delivery.depth, delivery.velocity);
}

bool ConduitNetwork::move_water(int level, double dt, std::vector<char> &is_running,
                                std::vector<double> &passed) {
  Group &group = groups[level];
  read_water(group);
  passed.assign(conduits.size(), 0);
  deliveries.clear();
  concentrations.clear();
  for (std::size_t n = 0; n < group.links.size(); ++n) {
    const Link &link = group.links[n];
    const Conduit &conduit = conduits[link.number];
    const std::vector<double> &values =
        group.is_shared[n] != 0 ? group.shared_values : group.own_values;
    for (int e = 0; e < 2; ++e)
      ponds[e].read(link.mouths[e], &values[link.first_value[e]], stride);
    const double volume = plan_volume(conduit, dt, is_running[link.number]);
    if (volume == 0)
      continue;
    const int from = volume > 0 ? 0 : 1, to = 1 - from;
    take(link.mouths[from], ponds[from], std::abs(volume));
    send(link.mouths[to], ponds[to], conduit.ends[to], std::abs(volume), dt);
    if (link.mouths[0].cells[0].block >= 0)
      passed[link.number] = volume;
  }
  // Only now, so that all that was taken had the concentration that was read.
  for (const Delivery &delivery : deliveries)
    deliver(delivery);
  return group.reaches_finer;
}

} // namespace tarn
