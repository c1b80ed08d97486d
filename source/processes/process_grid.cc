#include "processes/process_grid.h"

#include "text/text.h"

namespace tarn {
namespace {

/// The name heads a column of the results, and names a variable of NetCDF.
void require_free_name(const std::string &name, const std::deque<ProcessField> &declared) {
  std::vector<std::string> taken = split(
      "x,y,time,crs,longitude,latitude,level,bed,surface,depth,discharge_x,discharge_y,velocity,"
      "tracer,max_surface,max_depth,max_speed,arrival_time,hazard",
      ',');
  for (const ProcessField &field : declared)
    taken.push_back(field.name);
  const std::string letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  if (name.find_first_of(letters) != 0 || name.size() > 64 ||
      name.find_first_not_of(letters + "0123456789_") != std::string::npos ||
      std::count(taken.begin(), taken.end(), name) > 0)
    throw InputError(in_quotes(name) + " cannot name a field of a process. Give it up to 64 "
                                       "letters, digits and underscores, unlike any other result.");
}

} // namespace

Process::Values &ProcessGrid::add(const Process::Declaration &declaration) {
  const auto &[name, unit, meaning, kind, initial, from_boundaries, from_sources] = declaration;
  require_free_name(name, declared);
  const std::string key = "Physics/Sources";
  Measure inflow;
  inflow.follows_time = true;
  const KeyedField start = reader.read(key, initial, Abscissa::x, {});
  if (kind == ProcessField::Kind::bed_change && !start.is_zero())
    throw InputError(in_quotes(name) + " must start at 0. Put the first bed into Physics/Bed.");
  auto &array = fields.add_scalar("field " + name, Saving::always);
  array.halo.emplace(plan, 1);
  add({name, unit, meaning.empty() ? name : meaning, kind, array,
       reader.read(key, from_boundaries, Abscissa::time, inflow),
       reader.read(key, from_sources, Abscissa::time, inflow)},
      start);
  return array.values;
}

void ProcessGrid::add(const ProcessField &field, const KeyedField &initial) {
  grid.for_each_own_point([&](const Index &point, const Location &at) {
    if (fields.is_kept(at.offset(1, 0)))
      return;
    const double value = initial.checked(grid.lattice().centre(point), 0, grid.lattice());
    field.array.values[at.offset(1, 0)] = std::isnan(value) ? 0 : value;
  });
  if (field.kind == ProcessField::Kind::bed_change)
    bed_changes.push_back(&field.array);
  if (field.kind == ProcessField::Kind::carried) {
    field.array.merging = RegisteredArray::Merging::by_volume;
    account.gained.resize(grid.own_points());
    account.counts_each_source = true;
  }
  declared.push_back(field);
}

} // namespace tarn
