#pragma once

#include "base/exact_sum.h"
#include "output/series_file.h"

#include <tarn/parameters.h>

namespace tarn {

/// A file with the flow and the volume so far of some named places. The ranks gather their parts of
/// many steps at once. All but `reopen` is collective.
class FlowSeries {
public:
  FlowSeries(const Parameters::Output &output, const std::string &subject,
             const std::vector<std::string> &names, const Communicator &communicator);

  /// Takes `passed`, and clears it. That holds the step's volumes, or else the flows at its end.
  void add_step(double time, double length, bool has_volumes);
  void flush();
  void finish();

  void persist(Archive &archive);
  void reopen() { file.reopen(); }

  std::vector<ExactSum> passed; // on this rank, so far in this step

private:
  struct Step {
    double time, length;
    bool has_volumes;
  };

  const Communicator &communicator;
  std::string subject;
  std::vector<Step> steps;
  std::vector<ExactSum> sums; // for each of those steps and each place
  std::vector<double> volumes;
  SeriesFile file;
};

} // namespace tarn
