#pragma once

#include "base/threads.h"
#include "refinement/level.h"

namespace tarn {

/// Gives the covered cells of a level the water of their children. They count for no volume, and
/// only stand beside the cells that do, so they keep the surface of a pond and the depth of a film.
template <typename Number>
class Restriction {
public:
  /// Marks the covered cells. It does not communicate.
  Restriction(Level<Number> &coarse, const Level<Number> &fine)
      : coarse(coarse), fine(fine), boxes(shared_boxes(fine.grid(), coarse.grid())),
        of_blocks(coarse.grid().own_blocks().size()) {
    std::vector<char> &covered = coarse.solution.covered;
    covered.assign(coarse.grid().own_points(), 0);
    for (const SharedBox &shared : boxes)
      if (const int block = coarse.grid().own_number(*shared.to); block >= 0) {
        for (int y = shared.box.first[1]; y < shared.box.end(1); ++y)
          std::fill_n(&covered[shared.to->number(shared.to->to_local({shared.box.first[0], y}))],
                      shared.box.size[0], 1);
        if (shared.from->owner == shared.to->owner)
          of_blocks[block].push_back(&shared);
      }
    if (coarse.problem.parameters.refinement.tolerance)
      hidden_rise.resize(covered.size());
  }

  /// Collective.
  void apply() {
    share_out(of_blocks.size(), threads_for(fine.grid().own_points() / 8192),
              [&](std::size_t block, int /*worker*/) {
                Row row;
                for (const SharedBox *shared : of_blocks[block])
                  for (int y = shared->box.first[1]; y < shared->box.end(1); ++y)
                    take(*shared, y, summarise(*shared, y, row), row.data());
              });
    const Communicator &communicator = coarse.grid().communicator();
    if (communicator.size() > 1)
      exchange(communicator);
  }

  /// For each own coarse point that is dry, how far its children have left their start; infinite if
  /// it is solid. It is empty without a tolerance.
  std::vector<float> hidden_rise;

private:
  /// What a parent needs of its children. The mean of each field but the first follows.
  struct Summary {
    static constexpr int level = 0, // that of a wet child
        excess = 1,                 // the mean surface of the wet ones above that
        depth = 2, film = 3,        // from 0 for a pond to 1 for a film, or for none that is wet
        moved = 4,                  // the greatest size of a rise
        fields = 4;
  };
  using Row = std::array<double, std::size_t{max_block_width / 2} * (Summary::fields + 9)>;

  int summary_size() const { return Summary::fields + fine.solution.unknowns.count(); }

  /// Returns the parents of row `y` whose children may have moved, from the start of the box.
  Span summarise(const SharedBox &shared, int y, Row &row) const {
    const int dim = fine.solution.unknowns.dim, block = fine.grid().own_number(*shared.from);
    const Index first = shared.from->to_local({2 * shared.box.first[0], dim * y});
    const std::vector<Span> &nonzero = fine.equations.blocks.all[block].activity.nonzero;
    const Span moved = nonzero[first[1]].with(nonzero[first[1] + dim - 1]);
    const Span span = {std::max(moved.first - first[0], 0) / 2,
                       std::min((moved.end - first[0] + 1) / 2, shared.box.size[0])};
    if (moved.empty() || span.empty())
      return {};
    const std::array<Cell<Number>, 2> children = {fine.cell(block, first),
                                                  fine.cell(block, {first[0], first[1] + dim - 1})};
    const int size = summary_size();
    for (int n = span.first; n < span.end; ++n)
      summarise_surface({children[0].beside(2 * n), children[1].beside(2 * n)},
                        &row[(n - span.first) * size]);
    for (int f = 1; f < fine.solution.unknowns.count(); ++f) {
      const Number *south = &children[0][f], *north = &children[1][f];
      const double weight = f > dim ? 0.5 : 0.25; // A slope is the change over one cell.
      double *mean = &row[Summary::fields + f];
      for (int i = 2 * span.first; i < 2 * span.end; i += 2, mean += size)
        *mean = weight * ((south[i] + south[i + 1]) + (north[i] + north[i + 1]));
    }
    return span;
  }

  void summarise_surface(const std::array<Cell<Number>, 2> &rows, double *summary) const {
    std::array<double, 4> depths, rises;
    for (int child = 0; child < 4; ++child) {
      rises[child] = rows[child / 2].rise(child % 2);
      depths[child] = rows[child / 2].depth(child % 2);
    }
    const auto greatest = [](const std::array<double, 4> &of) {
      return std::max(std::max(of[0], of[1]), std::max(of[2], of[3]));
    };
    const double deepest = greatest(depths), dry_depth = fine.dry_depth();
    summary[Summary::depth] = 0.25 * ((depths[0] + depths[1]) + (depths[2] + depths[3]));
    summary[Summary::moved] =
        greatest({std::abs(rises[0]), std::abs(rises[1]), std::abs(rises[2]), std::abs(rises[3])});
    summary[Summary::film] = 1;
    summary[Summary::level] = summary[Summary::excess] = 0;
    if (!(deepest > dry_depth))
      return;
    const int model = depths[0] > dry_depth   ? 0
                      : depths[1] > dry_depth ? 1
                      : depths[2] > dry_depth ? 2
                                              : 3;
    const double level = summary[Summary::level] = rows[model / 2].level(model % 2);
    double sum = 0, wet = 0, lowest = rises[model], highest = lowest;
    for (int child = 0; child < 4; ++child) {
      const double surface = (rows[child / 2].level(child % 2) - level) + rises[child];
      if (depths[child] > dry_depth) {
        sum += surface;
        wet += 1;
        highest = std::max(highest, surface);
      } else if (rows[child / 2].is_solid(child % 2)) {
        continue;
      }
      lowest = std::min(lowest, surface);
    }
    summary[Summary::excess] = wet == 4 ? 0.25 * sum : sum / wet;
    summary[Summary::film] =
        4 * (highest - lowest) < deepest ? 0 : std::min((highest - lowest) / deepest - 0.25, 1.0);
  }

  /// Sets a row of a box from the summaries of the parents in `span`. The others are at rest.
  void take(const SharedBox &shared, int y, const Span &span, const double *summary) {
    const int block = coarse.grid().own_number(*shared.to),
              count = coarse.solution.unknowns.count();
    const Index first = shared.to->to_local({shared.box.first[0], y});
    const Cell<Number> row = coarse.cell(block, first);
    Activity &activity = coarse.equations.blocks.all[block].activity;
    const Span stale = {std::max(activity.nonzero[first[1]].first - first[0], 0),
                        std::min(activity.nonzero[first[1]].end - first[0], shared.box.size[0])};
    for (const Span &part :
         {Span{stale.first, span.empty() ? stale.end : std::min(span.first, stale.end)},
          span.empty() ? Span() : Span{std::max(span.end, stale.first), stale.end}})
      for (int f = 0; !part.empty() && f < count; ++f)
        std::fill_n(&row[f] + part.first, part.size(), Number(0));
    if (span.empty())
      return;
    activity.note_change(first[1], {first[0] + span.first, first[0] + span.end});
    float *hidden = hidden_rise.empty() ? nullptr : &hidden_rise[shared.to->number(first)];
    for (int n = span.first; n < span.end; ++n, summary += summary_size()) {
      const Cell<Number> cell = row.beside(n);
      take_point(summary, cell);
      if (hidden != nullptr)
        hidden[n] = cell.depth() > coarse.dry_depth() || summary[Summary::moved] == 0 ? 0
                    : cell.is_solid()                                                 ? INFINITY
                                      : static_cast<float>(summary[Summary::moved]);
    }
  }

  void take_point(const double *summary, const Cell<Number> &cell) const {
    const bool is_solid = cell.is_solid();
    double rise = 0;
    if (summary[Summary::moved] != 0 && !is_solid) {
      const double film = summary[Summary::film];
      const double of_film = summary[Summary::depth] - cell.level_depth(),
                   of_pond = (summary[Summary::level] - cell.level()) + summary[Summary::excess];
      rise =
          std::max(film == 1 ? of_film : of_pond + film * (of_film - of_pond), -cell.level_depth());
    }
    cell[0] = static_cast<Number>(rise);
    const double depth = cell.depth();
    const double share = is_solid || !(depth > coarse.dry_depth()) ? 0
                         : 2 * depth < summary[Summary::depth] ? 2 * depth / summary[Summary::depth]
                                                               : 1;
    for (int f = 1; f < cell.unknowns.count(); ++f)
      cell[f] = static_cast<Number>(share * summary[Summary::fields + f]);
  }

  void exchange(const Communicator &communicator) {
    std::vector<std::vector<double>> messages(communicator.size());
    Row row;
    for (const SharedBox &shared : boxes)
      for (int y = shared.box.first[1];
           shared.to->owner != communicator.rank() && y < shared.box.end(1); ++y) {
        const Span span = summarise(shared, y, row);
        std::vector<double> &message = messages[shared.to->owner];
        message.insert(message.end(), {1.0 * span.first, 1.0 * span.end});
        message.insert(message.end(), row.begin(), row.begin() + span.size() * summary_size());
      }
    messages = communicator.all_to_all(messages);
    std::vector<std::size_t> used(messages.size());
    for (const SharedBox &shared : boxes)
      for (int y = shared.box.first[1];
           shared.from->owner != communicator.rank() && y < shared.box.end(1); ++y) {
        const double *next = &messages[shared.from->owner][used[shared.from->owner]];
        const Span span = {static_cast<int>(next[0]), static_cast<int>(next[1])};
        take(shared, y, span, next + 2);
        used[shared.from->owner] += 2 + span.size() * summary_size();
      }
  }

  Level<Number> &coarse;
  const Level<Number> &fine;
  std::vector<SharedBox> boxes;
  std::vector<std::vector<const SharedBox *>> of_blocks; // those within this rank, by coarse block
};

} // namespace tarn
