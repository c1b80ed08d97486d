#include "output/record_sheet.h"

#include "grid/point_link.h"
#include "grid/shared_points.h"

#include <cstring>

namespace tarn {

void CellRecord::raise(const CellRecord &other) {
  for (const auto member : {&CellRecord::surface, &CellRecord::depth, &CellRecord::speed_squared,
                            &CellRecord::hazard_squared, &CellRecord::began_wet, &CellRecord::bed})
    this->*member = std::fmax(this->*member, other.*member);
  arrival_time = std::fmin(arrival_time, other.arrival_time);
}

void CellRecord::inherit(const CellRecord &parent, double start) {
  if (began_wet == 1 && parent.arrival_time > start)
    arrival_time = std::fmin(arrival_time, parent.arrival_time);
  // A film on a slope must not pass for a pond over the lower children.
  const bool was_wet = depth > 0;
  const double own = was_wet ? surface : bed, more = std::min(parent.surface - own, parent.depth);
  if (more > 0) {
    surface = own + more;
    depth = was_wet ? std::max(depth, std::min(depth + more, surface - bed)) : more;
    arrival_time = was_wet ? arrival_time : parent.arrival_time;
  }
  if (more > 0 || began_wet == 1) {
    speed_squared = std::fmax(speed_squared, parent.speed_squared);
    hazard_squared = std::fmax(
        hazard_squared, std::min(parent.hazard_squared, parent.speed_squared * depth * depth));
  }
}

RecordSheet::RecordSheet(const Grid &base, int level) : base(&base), level(level) {
  if (level > 0)
    own_grid = std::make_unique<Grid>(base, level, std::vector<MeshPatch>());
  records.resize(grid().own_points());
}

void RecordSheet::add_patch(const MeshPatch &patch) {
  patches.emplace(patch.box.first, patch);
  waiting_points += patch.box.points();
}

void RecordSheet::add_all(RecordSheet &other) {
  other.settle();
  for (const auto &[first, patch] : other.patches)
    add_patch(patch);
  other.grid().for_each_own_point(
      [&](const Index &point, const Location &at) { add(point, other.records[at.offset(1, 0)]); });
}

void RecordSheet::settle(bool only_if_due) {
  if (only_if_due && 2 * waiting_points <= grid().total_points())
    return;
  if (patches.size() > grid().patches().size()) {
    std::vector<MeshPatch> all;
    all.reserve(patches.size());
    for (const auto &[first, patch] : patches)
      all.push_back(patch);
    auto larger = std::make_unique<Grid>(*base, level, std::move(all));
    std::vector<CellRecord> kept(larger->own_points());
    KeptPoints(*own_grid, *larger).copy(records.data(), kept.data(), 1);
    records = std::move(kept);
    own_grid = std::move(larger);
  }

  const Communicator &communicator = base->communicator();
  std::vector<std::vector<PointRecord>> messages(communicator.size());
  const Block *block = nullptr;
  const auto take = [&](const PointRecord &one) {
    if (block == nullptr || !block->box.contains(one.point))
      block = grid().find(one.point);
    if (block->owner == communicator.rank())
      records[block->number(block->to_local(one.point))].raise(one.record);
    else
      messages[block->owner].push_back(one);
  };
  for (const PointRecord &one : std::exchange(waiting, {}))
    take(one);
  for (const std::vector<PointRecord> &message : communicator.all_to_all(messages))
    std::for_each(message.begin(), message.end(), take);
  waiting_points = 0;
}

void RecordSheet::inherit_from(const RecordSheet &coarser, double start) {
  const Lattice &lattice = grid().lattice();
  std::vector<Index> parents;
  for (const Block &block : grid().own_blocks())
    lattice.parents_of(block.box).for_each_point([&](const Index &p) { parents.push_back(p); });
  const PointLink link(coarser.grid(), parents);
  constexpr int size = sizeof(CellRecord) / sizeof(double);
  std::vector<double> numbers(link.served.size() * size);
  for (std::size_t n = 0; n < link.served.size(); ++n)
    std::memcpy(&numbers[n * size], &coarser.records[link.served[n].at.offset(1, 0)],
                sizeof(CellRecord));
  numbers = link.to_askers(std::move(numbers), size);

  const double *next = numbers.data();
  for (const Block &block : grid().own_blocks())
    lattice.parents_of(block.box).for_each_point([&](const Index &point) {
      CellRecord parent;
      std::memcpy(static_cast<void *>(&parent), std::exchange(next, next + size), sizeof(parent));
      lattice.children_of({point, {1, 1}}).for_each_point([&](const Index &child) {
        records[block.number(block.to_local(child))].inherit(parent, start);
      });
    });
}

void RecordSheet::fold_into(RecordSheet &coarser) const {
  const Lattice &lattice = grid().lattice();
  for (const Block &block : grid().own_blocks())
    lattice.parents_of(block.box).for_each_point([&](const Index &parent) {
      CellRecord all;
      lattice.children_of({parent, {1, 1}}).for_each_point([&](const Index &child) {
        all.raise(records[block.number(block.to_local(child))]);
      });
      coarser.add(parent, all);
    });
  coarser.settle();
}

void RecordSheet::persist(Archive &archive) {
  std::vector<double> boxes;
  for (const auto &[first, patch] : patches)
    boxes.insert(boxes.end(), {1.0 * first[0], 1.0 * first[1], 1.0 * patch.box.size[0],
                               1.0 * patch.box.size[1]});
  archive.on_level(grid(), [&] { archive.value("earlier patches", boxes); });
  for (std::size_t n = 0; archive.is_loading() && n + 4 <= boxes.size(); n += 4) {
    const auto number = [&](int m) { return static_cast<int>(boxes[n + m]); };
    add_patch({{{number(0), number(1)}, {number(2), number(3)}},
               static_cast<int>(n * base->communicator().size() / boxes.size())});
  }
  settle();
  archive.on_level(grid(), [&] { archive.points("earlier records", records.data(), 1); });
}

} // namespace tarn
