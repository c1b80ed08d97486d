#include "processes/padded_field.h"

#include "base/threads.h"

namespace tarn {

PaddedLayout::PaddedLayout(const Grid &grid, const std::array<bool, 2> &periodic)
    : grid(grid), periodic(periodic), margin_y(grid.lattice().dim == 2 ? margin : 0) {
  for (const Block &block : grid.own_blocks())
    starts.push_back(
        starts.back() +
        Box{{}, {block.box.size[0] + 2 * margin, block.box.size[1] + 2 * margin_y}}.points());
}

Index PaddedLayout::inside(Index point) const {
  point = grid.lattice().wrap(point, periodic);
  for (int a = 0; a < 2; ++a)
    point[a] = std::clamp(point[a], 0, grid.lattice().cells[a] - 1);
  return point;
}

PaddedField::PaddedField(KeyedField given, const PaddedLayout &layout, double missing,
                         Beyond beyond)
    : field(std::move(given)), layout(layout), missing(missing), beyond(beyond),
      values(is_uniform() ? max_block_width + 2 * PaddedLayout::margin : layout.size()) {
  if (is_uniform())
    return;
  knots = field.field->knots().value_or(std::vector<double>());
  copies = field.copies_for(thread_count());
}

double PaddedField::value_at(const KeyedField &own, const Index &point, double time) const {
  const Lattice &lattice = layout.grid.lattice();
  if (beyond == Beyond::by_formula && !own.is_sampled() && !lattice.box().contains(point))
    if (const double value = own(lattice.centre(point), time); std::isfinite(value))
      return value;
  for (int a = 0; beyond != Beyond::nearest && a < lattice.dim; ++a) {
    const int n = lattice.cells[a], inward = point[a] < 0 ? 1 : point[a] >= n ? -1 : 0;
    if (inward == 0 || n < 3)
      continue;
    const auto further = [&](int steps) {
      Index other = point;
      other[a] += inward * steps;
      return value_at(own, other, time);
    };
    return 3 * (further(1) - further(2)) + further(3);
  }
  const Position position = lattice.centre(layout.inside(point));
  const double value = own.checked(position, time, lattice);
  return std::isnan(value) ? missing : value;
}

void PaddedField::sample(double time, std::vector<double> &into) {
  into.resize(layout.size());
  share_out(layout.grid.own_blocks().size(), static_cast<int>(copies.size()),
            [&](std::size_t block, int worker) {
              layout.for_each_point(block, [&](std::size_t at, const Index &point) {
                into[at] = value_at(copies[worker], point, time);
              });
            });
}

double PaddedField::effective(double time) const {
  return !field.depends_on_time() ? 0
         : knots.empty()          ? time
                                  : std::clamp(time, knots.front(), knots.back());
}

void PaddedField::update(double time) {
  // A file that has ended refuses this, in a host's run that did not say when it ends.
  if (!knots.empty() && time > knots.back())
    field(layout.grid.lattice().middle(), time);
  time = effective(time);
  if (last_time == time)
    return;
  last_time.reset();

  if (is_uniform()) {
    set(field.checked(layout.grid.lattice().middle(), time, layout.grid.lattice()));
  } else if (knots.size() < 2) {
    sample(time, values);
  } else {
    const auto after = std::upper_bound(knots.begin(), knots.end() - 1, time);
    // At a jump the field has its new value, so the old one is found just before.
    const bool ends_in_jump = after + 1 != knots.end() && after[1] == *after;
    const std::array ends = {after[-1], ends_in_jump ? std::nextafter(*after, after[-1]) : *after};
    if (frames[1].time == ends[0] || frames[0].time == ends[1])
      std::swap(frames[0], frames[1]);
    const int needed = time == ends[0] ? 1 : 2;
    for (int n = 0; n < needed; ++n)
      if (frames[n].time != ends[n]) {
        frames[n].time = NAN;
        sample(ends[n], frames[n].values);
        frames[n].time = ends[n];
      }
    const double share = needed == 1 ? 0 : (time - after[-1]) / (*after - after[-1]);
    if (needed == 1)
      std::copy(frames[0].values.begin(), frames[0].values.end(), values.begin());
    else
      std::transform(frames[0].values.begin(), frames[0].values.end(), frames[1].values.begin(),
                     values.begin(), [share](double a, double b) { return a + share * (b - a); });
  }
  last_time = time;
}

} // namespace tarn
