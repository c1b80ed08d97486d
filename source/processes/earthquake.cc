#include "case/bindings.h"
#include "processes/catalogue.h"
#include "processes/ground_motion.h"

#include <fmt/core.h>

namespace tarn {
namespace {

constexpr const char *earthquake_key = "Physics/Earthquake";

/// Moves the bed, and the water with it: to the middle of each step, and then to its end.
class Earthquake final : public GridProcess {
public:
  Earthquake(std::shared_ptr<GroundMotion> given, std::string file)
      : motion(std::move(given)), file(std::move(file)), times(motion->knots()) {}

  void declare(Fields &fields) override {
    grid = &ProcessGrid::of(fields);
    auto &array = grid->fields.add<PointArray<double>>("earthquake", 1, Saving::never);
    grid->bed_changes.push_back(&array);
    uplift = &array.values;
    if (coarser != nullptr)
      motion->negligible = static_cast<const Earthquake *>(coarser)->motion->negligible;
    motion->lay_on(grid->grid);
    is_in_place = false;
    sampled = NAN;
    // The base grid sees all of it, and speaks for the levels.
    if (coarser != nullptr)
      return;
    grid->grid.communicator().together(
        [&] { blaming(earthquake_key, [&] { motion->sample(times.back(), *uplift); }); });
    sampled = times.back();
    survey();
    if (times.back() > 0)
      sample(0);
  }

  std::optional<double> even_supply() const override { return 0; }
  std::vector<double> knots() const override { return times; }

  /// The first step has no length, and comes before any output.
  void begin_step(const Step &step) override { move_to(GridStep::of(step).middle); }
  void end_step(const Step &step) override { move_to(step.end); }
  void abandon_step(double time) override { move_to(time); }

  void persist(Memory &memory) override {
    Archive &archive = GridMemory::archive_of(memory);
    if (coarser == nullptr && archive.is_loading() && !archive.has(earthquake_key))
      throw InputError(earthquake_key, "the checkpoint's run had no earthquake. Remove the key, or "
                                       "run without --resume.");
    if (coarser == nullptr)
      archive.require_same(earthquake_key, summary);
    double time = sampled;
    archive.value("time of the earthquake", time);
    // The archive brings the bed itself.
    if (archive.is_loading())
      sample(time);
  }

  std::string describe() const override { return "Earthquake:  " + summary; }

  std::optional<std::string> warning() const override {
    const double end = grid->reader.parameters().time.end.value_or(HUGE_VAL);
    if (is_idle)
      return fmt::format(
          "{}: {} leaves the domain, {}, within 1 mm of where it was. Check its place and its "
          "units. A grid in other coordinates than the bed's needs \", crs=\".",
          earthquake_key, file, grid->reader.frame().describe_extent(grid->grid.lattice()));
    if (end < times.back())
      return fmt::format("{}: the run ends at t = {:.6g} s, and the bed moves until {:.6g} s. For "
                         "the whole displacement at the start, add \", timing=instant\".",
                         earthquake_key, end, times.back());
    return std::nullopt;
  }

  void check_host_steps() const override {
    if (times.back() > 0)
      throw InputError(earthquake_key, "only Tarn's own steps follow a rupture. Use advance_to, or "
                                       "add \", timing=instant\".");
  }

private:
  /// Returns the greatest uplift and subsidence of the open points. Collective.
  std::array<double, 2> extremes() const {
    std::array<double, 2> most = {0, 0};
    const std::vector<Block> &blocks = grid->grid.own_blocks();
    for (std::size_t b = 0; b < blocks.size(); ++b)
      for (int j = 0; j < blocks[b].box.size[1]; ++j)
        for (int i = 0; i < blocks[b].box.size[0]; ++i)
          if (const double value = (*uplift)[blocks[b].number({i, j})];
              value != 0 && !grid->is_solid(b, {i, j}))
            most = {std::max(most[0], std::isfinite(value) ? value : HUGE_VAL),
                    std::max(most[1], -value)};
    grid->grid.communicator().max_in_place(most.data(), 2);
    return most;
  }

  /// Sums up the last displacement, which must be sampled. Collective.
  void survey() {
    const auto [up, down] = extremes();
    if (const double most = std::max(up, down); most > 1e4)
      throw InputError(earthquake_key,
                       fmt::format("{} moves the bed by {:.3g} m. Check its units, and name any "
                                   "mark for no data with \", nodata=\".",
                                   file, most));
    summary =
        fmt::format("{}, {}; uplift {:.4g} m, subsidence {:.4g} m", motion->describe(),
                    times.back() <= 0 ? "at the start"
                    : times.front() == times.back()
                        ? fmt::format("at t = {:.6g} s", times.back())
                        : fmt::format("from t = {:.6g} to {:.6g} s", times.front(), times.back()),
                    up, down);
    // The ground may come back to where it was.
    const auto is_still = [](const std::array<double, 2> &most) {
      return std::max(most[0], most[1]) < 1e-3;
    };
    is_idle = is_still({up, down});
    for (std::size_t n = 0; is_idle && n + 1 < times.size(); ++n) {
      sample(0.5 * (times[n] + times[n + 1]));
      is_idle = is_still(extremes());
    }
  }

  /// Returns whether the uplift may have changed.
  bool sample(double time) {
    time = time < times.front() ? -HUGE_VAL : std::min(time, times.back());
    if (time == sampled)
      return false;
    motion->sample(sampled = time, *uplift);
    return true;
  }

  void move_to(double time) {
    if (sample(time) || !is_in_place)
      grid->move_bed(time);
    is_in_place = true;
  }

  std::shared_ptr<GroundMotion> motion;
  std::string file, summary;
  std::vector<double> times;
  ProcessGrid *grid = nullptr;
  std::vector<double> *uplift = nullptr;
  double sampled = 0;       // the time of `uplift`
  bool is_in_place = false; // The terrain has had an uplift.
  bool is_idle = false;
};

QuakeFile quake_file_in(const std::string &text, const FileSource::Evaluate &evaluate) {
  const std::vector<std::string> items = split_items(text);
  if (items.size() != 1 || split_kind(items[0]).first != "file")
    throw InputError(in_quotes(text) + " does not name one file. Write, for example, \"file: "
                                       "fault.csv, position=top\".");
  return QuakeFile(split_kind(items[0]).second, evaluate);
}

std::string change_quake_path(const std::string &text, const PathChange &change) {
  if (trim(text).empty())
    return "";
  const QuakeFile file = quake_file_in(text, {});
  return "file: " + quote_if_needed(change(file.source.path).string()) + file.source.options +
         file.own_options;
}

} // namespace

void register_earthquake(ProcessCatalogue &catalogue) {
  Key::Binding value = bind::text(catalogue.parameters.physics.earthquake);
  value.paths = change_quake_path;
  catalogue.keys.push_back(
      {"Physics", "Earthquake", value,
       "Lifts the bed and the water. \"file: NAME\" names a fault (CSV, SIFT, FSP, USGS .param or "
       "UCSB) or its displacements (dtopo or a raster). The option position=top, centre, bottom or "
       "sift says which point of a patch a table gives; timing=instant ignores the file's times; "
       "sources= picks SIFT's unit sources; scale= multiplies the slip."});
  catalogue.add([](ProcessSetup &setup) {
    const FieldReader &reader = setup.reader;
    const std::string &text = reader.parameters().physics.earthquake;
    if (trim(text).empty())
      return;
    blaming(earthquake_key, [&] {
      const QuakeFile file =
          quake_file_in(text, [&](const std::string &factor) { return reader.constant(factor); });
      using Format = QuakeFile::Format;
      const Format format = file.format();
      const bool is_fault =
          format == Format::table || format == Format::segments || format == Format::fsp;
      setup.add<Earthquake>(
          std::shared_ptr<GroundMotion>(
              (is_fault ? make_fault_motion : make_sampled_motion)(file, format, reader)),
          file.name());
    });
  });
}

} // namespace tarn
