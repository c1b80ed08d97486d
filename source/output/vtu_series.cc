#include "output/observers.h"
#include "output/vtu_file.h"

#include <fmt/format.h>

namespace tarn {
namespace {

class VtuSeries final : public GridObserver {
public:
  VtuSeries(const Parameters &parameters, bool has_levels)
      : folder(parameters.output.directory), has_levels(has_levels) {}

  void persist(const StateView &state, Archive &archive) override {
    state.grid().communicator().on_root([&] {
      for (; synced < times.size(); ++synced)
        sync_path(folder / name_of(synced));
    });
    archive.value("times of the vtu files", times);
  }

  void reopen_files() override {
    write_collection();
    // From the last, so that a kill leaves no gap before the others.
    std::size_t count = times.size();
    while (std::filesystem::exists(folder / name_of(count)))
      ++count;
    while (count > times.size())
      std::filesystem::remove(folder / name_of(--count));
  }

private:
  static std::string name_of(std::size_t n) { return fmt::format("solution_{:04}.vtu", n); }

  void on_snapshot(const StateView &state, double time) override {
    if (has_levels)
      write_refined_vtu(folder / name_of(times.size()), state);
    else
      VtuFile::write(folder / name_of(times.size()), state, mesh);
    times.push_back(time);
    state.grid().communicator().on_root([&] { write_collection(); });
  }

  void write_collection() {
    for (; listed < times.size(); ++listed)
      collection += fmt::format("<DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n",
                                times[listed], name_of(listed));
    write_file(
        folder / "solution.pvd",
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n" +
            collection + "</Collection>\n</VTKFile>\n");
  }

  std::filesystem::path folder;
  bool has_levels;
  std::vector<double> times;
  VtuFile::Mesh mesh;
  std::string collection;
  std::size_t listed = 0, synced = 0;
};

} // namespace

std::unique_ptr<GridObserver> make_vtu_series(const Parameters &parameters, bool has_levels) {
  return std::make_unique<VtuSeries>(parameters, has_levels);
}

} // namespace tarn
