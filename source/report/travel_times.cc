#include "report/travel_times.h"

#include "base/threads.h"
#include "operator/survey.h"

namespace tarn {

TravelTimes::TravelTimes(const StateView &state, FieldSet &fields, const std::vector<double> &start)
    : state(state), start(start), times(fields.add_record("travel time", NAN)) {}

void TravelTimes::begin(double level_of_rest) {
  double hump = 0;
  for_each_point(state, {Quantity::surface, Quantity::depth},
                 [&](const Index & /*point*/, const std::vector<double> &values) {
                   if (values[1] > state.water().dry_depth)
                     hump = std::max(hump, std::abs(values[0] - level_of_rest));
                 });
  hump = state.grid().communicator().max(hump);
  // A low hump would never reach a centimetre far away. Less than a millimetre is no hump.
  own_height = hump < 0.001 || hump >= 0.5 ? 0.01 : hump >= 0.05 ? 0.001 : 0.0001;
}

void TravelTimes::record(double time) {
  const std::vector<Block> &blocks = state.grid().own_blocks();
  share_out(blocks.size(), thread_count(), [&](std::size_t item, int /*worker*/) {
    const int b = static_cast<int>(item);
    std::array<double, max_block_width> surface;
    for (int j = 0; j < blocks[b].box.size[1]; ++j) {
      const Span span = state.changed_points(b, j);
      if (span.empty())
        continue;
      state.read(Quantity::surface, b, {span.first, j}, span.size(), surface.data());
      const std::size_t at = blocks[b].number({span.first, j});
      for (int i = 0; i < span.size(); ++i)
        if (std::isnan(times[at + i]) && std::abs(surface[i] - start[at + i]) >= own_height)
          times[at + i] = time;
    }
  });
}

Column<double> TravelTimes::column() const {
  return [this](int block, const Index &first, int count, double *values) {
    std::copy_n(&times[state.grid().own_blocks()[block].number(first)], count, values);
  };
}

} // namespace tarn
