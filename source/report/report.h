#pragma once

#include "output/maxima.h"
#include "output/summary.h"
#include "report/parts.h"
#include "report/picture.h"
#include "report/travel_times.h"

namespace tarn {

/// Gathers what report.html shows of a run, within a fixed size however long that is.
class Report final : public GridObserver {
public:
  Report(const Problem &problem, Solver &solver, const Maxima &maxima, OutputPlaces shown,
         std::vector<Observation> observations);

  void persist(const StateView &state, Archive &archive) override;

  /// Comes after the other results are written. Collective.
  void write(const Summary &summary, const Parameters &used);

private:
  void on_step(const StateView &state, double time) override;
  void on_snapshot(const StateView &state, double time) override;

  void begin_sea(double level_of_rest);
  nlohmann::json describe_sea(double level_of_rest) const;
  void add_history();
  void offer_frame(double time);
  Picture picture_of(Quantity quantity, Picture::Choice choice) const;
  Column<double> where_wet(const StateView &level, Quantity quantity) const;
  std::string draw_frame(double time) const;

  const Problem &problem;
  Solver &solver;
  const StateView &state;
  const Maxima &maxima;
  OutputPlaces shown;
  std::vector<Observation> observations;

  std::vector<double> &initial_surface;
  std::optional<TravelTimes> travel_times;
  int shown_level = 0;             // the finest whose whole lattice fits into a picture
  std::vector<std::string> frames; // as JSON
  long frames_offered = 0, frame_stride = 1;
  double last_frame = -1, last_time = 0;

  std::vector<double> history; // rows of time, step, volume, added volume and high-order share
  long next_history_step = 0;
};

} // namespace tarn
