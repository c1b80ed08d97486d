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
                  for (int y = shared->box.first[1]; y < shared->box.end(1); ++y) {
                    summarise(*shared, y, row);
                    take(*shared, y, row);
                  }
              });
    const Communicator &communicator = coarse.grid().communicator();
    if (communicator.size() > 1)
      exchange(communicator);
  }

  /// For each own coarse point that is dry, how far its children have left their start; infinite if
  /// it is solid. It is empty without a tolerance.
  std::vector<float> hidden_rise;

private:
  /// What some parents of a row need of their children.
  struct Row {
    using Values = std::array<double, max_block_width / 2>;
    static constexpr int level = 0, // that of a wet child
        excess = 1,                 // the mean surface of the wet ones above that
        depth = 2,                  // the mean
        film = 3,                   // from 0 for a pond to 1 for a film, or if none is wet
        moved = 4;                  // the greatest size of a rise
    static constexpr int mean_of(int field) { return moved + field; } // from the second field on

    Span span; // from the start of the box; the others are at rest
    std::array<Values, moved + 9> of;
    std::vector<Values> carried; // the mean of each such field, by volume
  };

  int row_size() const { return Row::mean_of(fine.solution.unknowns.count()); }

  void summarise(const SharedBox &shared, int y, Row &row) const {
    const int dim = fine.solution.unknowns.dim, block = fine.grid().own_number(*shared.from);
    const Index first = shared.from->to_local({2 * shared.box.first[0], dim * y});
    const std::vector<Span> &nonzero = fine.equations.blocks.all[block].activity.nonzero;
    const Span moved = nonzero[first[1]].with(nonzero[first[1] + dim - 1]);
    row.span = {std::max(moved.first - first[0], 0) / 2,
                std::min((moved.end - first[0] + 1) / 2, shared.box.size[0])};
    if (moved.empty() || row.span.empty()) {
      row.span = {};
      return;
    }
    const int west = first[0] + 2 * row.span.first, count = row.span.size();
    const Cell<Number> south = fine.cell(block, {west, first[1]}),
                       north = fine.cell(block, {west, first[1] + dim - 1});
    std::array<double, max_block_width / 2> least;
    summarise_as_wet(south, north, row, least);
    for (int n = 0; n < count; ++n)
      if (!(least[n] > fine.dry_depth()))
        summarise_shore({south.beside(2 * n), north.beside(2 * n)}, row, n);
    for (int f = 1; f < fine.solution.unknowns.count(); ++f) {
      const Number *lower = &south[f], *upper = &north[f];
      const double weight = f > dim ? 0.5 : 0.25; // A slope is the change over one cell.
      typename Row::Values &mean = row.of[Row::mean_of(f)];
      for (int n = 0; n < count; ++n)
        mean[n] = weight * ((lower[2 * n] + lower[2 * n + 1]) + (upper[2 * n] + upper[2 * n + 1]));
    }
    row.carried.resize(n_carried());
    for (std::size_t f = 0; f < row.carried.size(); ++f) {
      const double *lower = &fine.transport->values(f)[shared.from->number({west, first[1]})],
                   *upper = lower + (dim - 1) * shared.from->box.size[0];
      for (int n = 0, i = 0; n < count; ++n, i += 2) {
        const double excess = south.depth(i + 1) * (lower[i + 1] - lower[i]) +
                              north.depth(i) * (upper[i] - lower[i]) +
                              north.depth(i + 1) * (upper[i + 1] - lower[i]);
        const double depth = 4 * row.of[Row::depth][n];
        row.carried[f][n] = lower[i] + (depth > 0 ? excess / depth : 0);
      }
    }
  }

  std::size_t n_carried() const { return fine.transport ? fine.transport->count() : 0; }

  static double film_share(double range, double deepest) {
    return std::min(std::max(range / deepest - 0.25, 0.0), 1.0);
  }

  /// This loop vectorises. It also gives the `least` depth of each family.
  static void summarise_as_wet(const Cell<Number> south, const Cell<Number> north,
                               Row &__restrict row, typename Row::Values &__restrict least) {
    using Four = std::array<double, 4>;
    const auto mean = [](const Four &of) { return 0.25 * ((of[0] + of[1]) + (of[2] + of[3])); };
    const auto most = [](const Four &of) {
      return std::max(std::max(of[0], of[1]), std::max(of[2], of[3]));
    };
    const auto fewest = [](const Four &of) {
      return std::min(std::min(of[0], of[1]), std::min(of[2], of[3]));
    };
    for (int n = 0, count = row.span.size(); n < count; ++n) {
      const int i = 2 * n;
      const double level = south.level(i);
      const Four rises = {south.rise(i), south.rise(i + 1), north.rise(i), north.rise(i + 1)};
      const Four depths = {south.depth(i), south.depth(i + 1), north.depth(i), north.depth(i + 1)};
      const Four surfaces = {rises[0], (south.level(i + 1) - level) + rises[1],
                             (north.level(i) - level) + rises[2],
                             (north.level(i + 1) - level) + rises[3]};
      least[n] = fewest(depths);
      row.of[Row::level][n] = level;
      row.of[Row::excess][n] = mean(surfaces);
      row.of[Row::depth][n] = mean(depths);
      row.of[Row::film][n] = film_share(most(surfaces) - fewest(surfaces), most(depths));
      row.of[Row::moved][n] = std::max(most(rises), -fewest(rises));
    }
  }

  /// Dry children have no surface, but one that lies lower than the water shows that it runs.
  void summarise_shore(const std::array<Cell<Number>, 2> &rows, Row &row, int n) const {
    row.of[Row::film][n] = 1;
    if (!(4 * row.of[Row::depth][n] > fine.dry_depth()))
      return;
    double sum = 0, wet = 0, deepest = 0, lowest = HUGE_VAL, highest = -HUGE_VAL;
    std::array<Cell<Number>, 4> children = {rows[0], rows[0].beside(1), rows[1], rows[1].beside(1)};
    for (const Cell<Number> &child : children)
      if (child.depth() > deepest) {
        deepest = child.depth();
        row.of[Row::level][n] = child.level();
      }
    for (const Cell<Number> &child : children) {
      const double surface = (child.level() - row.of[Row::level][n]) + child.rise();
      if (child.depth() > fine.dry_depth()) {
        sum += surface;
        wet += 1;
        highest = std::max(highest, surface);
      }
      if (!child.is_solid())
        lowest = std::min(lowest, surface);
    }
    if (wet == 0)
      return;
    row.of[Row::excess][n] = sum / wet;
    row.of[Row::film][n] = film_share(highest - lowest, deepest);
  }

  void take(const SharedBox &shared, int y, const Row &row) {
    const int block = coarse.grid().own_number(*shared.to);
    const Index first = shared.to->to_local({shared.box.first[0], y});
    const Cell<Number> cells = coarse.cell(block, first);
    Activity &activity = coarse.equations.blocks.all[block].activity;
    const Span span = row.span,
               stale = {std::max(activity.nonzero[first[1]].first - first[0], 0),
                        std::min(activity.nonzero[first[1]].end - first[0], shared.box.size[0])};
    for (const Span &part : {Span{stale.first, std::min(span.first, stale.end)},
                             Span{std::max(span.end, stale.first), stale.end}})
      for (int f = 0; !part.empty() && f < cells.unknowns.count(); ++f)
        std::fill_n(&cells[f] + part.first, part.size(), Number(0));
    if (span.empty())
      return;
    activity.note_change(first[1], {first[0] + span.first, first[0] + span.end});
    set_water(row, cells.beside(span.first));
    for (std::size_t f = 0; f < n_carried(); ++f)
      std::copy_n(row.carried[f].begin(), span.size(),
                  &coarse.transport->values(f)[shared.to->number(first) + span.first]);
    if (hidden_rise.empty())
      return;
    float *hidden = &hidden_rise[shared.to->number(first)];
    for (int i = span.first; i < span.end; ++i) {
      const double moved =
          cells.depth(i) > coarse.dry_depth() ? 0 : row.of[Row::moved][i - span.first];
      hidden[i] = moved > 0 && cells.is_solid(i) ? INFINITY : static_cast<float>(moved);
    }
  }

  void set_water(const Row &row, const Cell<Number> cells) const {
    const int count = row.span.size();
    const double dry_depth = coarse.dry_depth();
    typename Row::Values rises, shares;
    for (int n = 0; n < count; ++n) {
      const double of_film = row.of[Row::depth][n] - cells.level_depth(n),
                   of_pond = (row.of[Row::level][n] - cells.level(n)) + row.of[Row::excess][n];
      const double film = row.of[Row::film][n];
      const double rise = std::max(film == 1 ? of_film : of_pond + film * (of_film - of_pond),
                                   -cells.level_depth(n));
      const double open = cells.is_solid(n) ? 0 : rise;
      rises[n] = row.of[Row::moved][n] == 0 ? 0 : open;
      // A parent that is far shallower than its children keeps their velocity.
      const double depth = cells.level_depth(n) + rises[n];
      const double share = std::min(2 * depth / row.of[Row::depth][n], 1.0);
      shares[n] = depth > dry_depth ? share : 0;
    }
    std::transform(rises.begin(), rises.begin() + count, &cells[0],
                   [](double rise) { return static_cast<Number>(rise); });
    for (int f = 1; f < cells.unknowns.count(); ++f)
      std::transform(shares.begin(), shares.begin() + count, row.of[Row::mean_of(f)].begin(),
                     &cells[f],
                     [](double share, double mean) { return static_cast<Number>(share * mean); });
  }

  void exchange(const Communicator &communicator) {
    std::vector<std::vector<double>> messages(communicator.size());
    Row row;
    row.carried.resize(n_carried());
    for (const SharedBox &shared : boxes)
      for (int y = shared.box.first[1];
           shared.to->owner != communicator.rank() && y < shared.box.end(1); ++y) {
        summarise(shared, y, row);
        std::vector<double> &message = messages[shared.to->owner];
        message.insert(message.end(), {1.0 * row.span.first, 1.0 * row.span.end});
        for (int n = 0; n < row_size(); ++n)
          message.insert(message.end(), row.of[n].begin(), row.of[n].begin() + row.span.size());
        for (const typename Row::Values &values : row.carried)
          message.insert(message.end(), values.begin(), values.begin() + row.span.size());
      }
    messages = communicator.all_to_all(messages);
    std::vector<const double *> unread;
    unread.reserve(messages.size());
    for (const std::vector<double> &message : messages)
      unread.push_back(message.data());
    for (const SharedBox &shared : boxes)
      for (int y = shared.box.first[1];
           shared.from->owner != communicator.rank() && y < shared.box.end(1); ++y) {
        const double *&next = unread[shared.from->owner];
        row.span = {static_cast<int>(next[0]), static_cast<int>(next[1])};
        next += 2;
        for (int n = 0; n < row_size(); ++n, next += row.span.size())
          std::copy_n(next, row.span.size(), row.of[n].begin());
        for (typename Row::Values &values : row.carried)
          std::copy_n(std::exchange(next, next + row.span.size()), row.span.size(), values.begin());
        take(shared, y, row);
      }
  }

  Level<Number> &coarse;
  const Level<Number> &fine;
  std::vector<SharedBox> boxes;
  std::vector<std::vector<const SharedBox *>> of_blocks; // those within this rank, by coarse block
};

} // namespace tarn
