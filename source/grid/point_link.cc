#include "grid/point_link.h"

namespace tarn {
namespace {

/// Sends the numbers of each item to its rank, and returns those from `senders`, in their order.
std::vector<double> deliver(const Communicator &communicator, std::vector<double> values, int count,
                            const std::vector<int> &receivers, const std::vector<int> &senders) {
  if (communicator.size() == 1)
    return values;
  std::vector<std::vector<double>> messages(communicator.size());
  const double *next = values.data();
  for (const int rank : receivers) {
    messages[rank].insert(messages[rank].end(), next, next + count);
    next += count;
  }
  messages = communicator.all_to_all(messages);
  values.resize(senders.size() * count);
  std::vector<std::size_t> used(messages.size());
  for (std::size_t n = 0; n < senders.size(); ++n)
    std::copy_n(&messages[senders[n]][used[senders[n]]++ * count], count, &values[n * count]);
  return values;
}

} // namespace

PointLink::PointLink(const Grid &grid, const std::vector<Index> &asked)
    : communicator(grid.communicator()) {
  const Block *last = nullptr;
  const auto block_of = [&](const Index &point) -> const Block & {
    if (last == nullptr || !last->box.contains(point))
      last = grid.find(point);
    if (last == nullptr)
      throw std::logic_error("a level lacks a point that another asks for");
    return *last;
  };
  std::vector<std::vector<Index>> requests(communicator.size());
  for (const Index &point : asked)
    requests[owners.emplace_back(block_of(point).owner)].push_back(point);
  requests = communicator.all_to_all(requests);
  for (int rank = 0; rank < communicator.size(); ++rank)
    for (const Index &point : requests[rank]) {
      const Block &block = block_of(point);
      served.push_back({grid.own_number(block), block.to_local(point), block.location(point)});
      askers.push_back(rank);
    }
}

std::vector<double> PointLink::to_askers(std::vector<double> of_served, int count) const {
  return deliver(communicator, std::move(of_served), count, askers, owners);
}

std::vector<double> PointLink::to_owners(std::vector<double> of_asked, int count) const {
  return deliver(communicator, std::move(of_asked), count, owners, askers);
}

} // namespace tarn
