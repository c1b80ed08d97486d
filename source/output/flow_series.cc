#include "output/flow_series.h"

#include <utility>

namespace tarn {
namespace {

std::vector<std::string> flow_columns(const std::vector<std::string> &names) {
  std::vector<std::string> columns;
  for (const std::string &name : names)
    columns.insert(columns.end(), {name + ".flow", name + ".volume"});
  return columns;
}

} // namespace

FlowSeries::FlowSeries(const Parameters::Output &output, const std::string &subject,
                       const std::vector<std::string> &names, const Communicator &communicator)
    : passed(names.size()), communicator(communicator), subject(subject), volumes(names.size()),
      file(std::filesystem::path(output.directory) / (subject + ".csv"), flow_columns(names),
           output.gauge_interval) {}

void FlowSeries::add_step(double time, double length, bool has_volumes) {
  steps.push_back({time, length, has_volumes});
  for (ExactSum &sum : passed)
    sums.push_back(std::exchange(sum, {}));
  if (steps.size() >= 200 || sums.size() * communicator.size() >= 1 << 20)
    flush();
}

void FlowSeries::flush() {
  std::vector<ExactSum> all = communicator.gather(sums);
  communicator.on_root([&] {
    for (std::size_t n = sums.size(); n < all.size(); ++n)
      all[n % sums.size()] += all[n];
    const ExactSum *next = all.data();
    for (const Step &step : steps) {
      std::vector<double> row;
      for (double &volume : volumes) {
        const double amount = next++->value();
        volume += step.has_volumes ? amount : amount * step.length;
        row.insert(row.end(), {step.has_volumes ? amount / step.length : amount, volume});
      }
      file.add(step.time, std::move(row));
    }
    file.flush();
  });
  steps.clear();
  sums.clear();
}

void FlowSeries::finish() {
  flush();
  communicator.on_root([&] { file.finish(); });
}

void FlowSeries::persist(Archive &archive) {
  if (!archive.is_loading())
    flush();
  archive.value("volumes through the " + subject, volumes);
  file.persist(communicator, archive);
  passed.assign(passed.size(), {});
}

} // namespace tarn
