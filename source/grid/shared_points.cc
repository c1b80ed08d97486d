#include "grid/shared_points.h"

#include <utility>

namespace tarn {

std::vector<SharedBox> shared_boxes(const Grid &from, const Grid &to) {
  const int rank = to.communicator().rank();
  std::vector<SharedBox> boxes;
  for (const Block &source : from.all_blocks()) {
    const Box ground = from.level() > to.level() ? to.lattice().parents_of(source.box) : source.box;
    for (const Block *target : to.find_all(ground))
      if (source.owner == rank || target->owner == rank)
        boxes.push_back({&source, target, ground.overlap(target->box)});
  }
  return boxes;
}

KeptPoints::KeptPoints(const Grid &from, const Grid &to)
    : communicator(to.communicator()), boxes(shared_boxes(from, to)), is_kept(to.own_points()) {
  for (const auto &[source, target, box] : boxes)
    for (int y = box.first[1]; target->owner == communicator.rank() && y < box.end(1); ++y)
      std::fill_n(&is_kept[target->number(target->to_local({box.first[0], y}))], box.size[0], 1);
}

void KeptPoints::copy_bytes(const char *from, char *to, int n_fields, std::size_t bytes) const {
  const auto for_each_row = [&](const SharedBox &shared, const auto &visit) {
    for (int y = shared.box.first[1]; y < shared.box.end(1); ++y) {
      const Location source = shared.from->location({shared.box.first[0], y}),
                     target = shared.to->location({shared.box.first[0], y});
      for (int f = 0; f < n_fields; ++f)
        visit(source.offset(n_fields, f) * bytes, target.offset(n_fields, f) * bytes,
              shared.box.size[0] * bytes);
    }
  };
  const int rank = communicator.rank();
  std::vector<std::vector<char>> messages(communicator.size());
  for (const SharedBox &shared : boxes)
    if (shared.from->owner == rank)
      for_each_row(shared, [&](std::size_t source, std::size_t target, std::size_t size) {
        if (std::vector<char> &message = messages[shared.to->owner]; shared.to->owner != rank)
          message.insert(message.end(), from + source, from + source + size);
        else
          std::copy_n(from + source, size, to + target);
      });
  messages = communicator.all_to_all(messages);
  std::vector<std::size_t> used(messages.size());
  for (const SharedBox &shared : boxes)
    if (const int sender = shared.from->owner; sender != rank)
      for_each_row(shared, [&](std::size_t /*source*/, std::size_t target, std::size_t size) {
        std::copy_n(&messages[sender][std::exchange(used[sender], used[sender] + size)], size,
                    to + target);
      });
}

} // namespace tarn
