#include "processes/catalogue.h"

namespace tarn {
namespace {

/// Follows a Physics/Bed that depends on time: to the middle of each step, and then to its end.
class MovingBed final : public GridProcess {
public:
  explicit MovingBed(KeyedField bed) : bed(std::move(bed)) {}

  void declare(Fields &fields) override {
    grid = &ProcessGrid::of(fields);
    grid->bed_in_time = &values.emplace(bed, grid->layout, NAN);
    is_in_place = false;
  }

  std::optional<double> even_supply() const override { return 0; }

  void begin_step(const Step &step) override {
    if (step.end > step.start)
      move_to(GridStep::of(step).middle);
  }
  void end_step(const Step &step) override { move_to(step.end); }
  void abandon_step(double time) override { move_to(time); }

  void persist(Memory &memory) override {
    is_in_place = is_in_place && !GridMemory::archive_of(memory).is_loading();
  }

  void check_host_steps() const override {
    throw InputError(
        bed.key,
        "only Tarn's own steps follow a bed that depends on t. Move it with displace_bed.");
  }

private:
  void move_to(double time) {
    if (!std::exchange(is_in_place, false) || !values->holds_at(time))
      grid->move_bed(time);
    is_in_place = true;
  }

  KeyedField bed;
  ProcessGrid *grid = nullptr;
  std::optional<PaddedField> values;
  bool is_in_place = false; // The terrain has the bed that `values` holds.
};

} // namespace

void register_moving_bed(ProcessCatalogue &catalogue) {
  catalogue.add([](ProcessSetup &setup) {
    if (setup.bed.depends_on_time())
      setup.add<MovingBed>(setup.bed);
  });
}

} // namespace tarn
