// The results and the plugins of a run whose host changes the mesh.

#include "host.h"

#include <filesystem>
#include <fstream>

namespace tarn::test {
namespace {

std::string text_in(const std::filesystem::path &file) {
  std::ifstream stream(file);
  return {std::istreambuf_iterator<char>(stream), {}};
}

/// Returns the numbers under `name` in a table without quotes.
std::vector<double> column_in(const std::filesystem::path &file, const std::string &name) {
  std::vector<double> numbers;
  std::ifstream stream(file);
  std::string line;
  std::getline(stream, line);
  const std::vector<std::string> names = Utilities::split_string_list(line);
  const auto place = std::find(names.begin(), names.end(), name) - names.begin();
  while (std::getline(stream, line))
    numbers.push_back(std::stod(Utilities::split_string_list(line).at(place)));
  return numbers;
}

/// Takes the turns from `first` to before `end`. A refined spot moves, and is gone in the last two.
void take_turns(Water &water, Triangulation<2> &mesh, int first, int end) {
  for (int n = first; n < end; ++n) {
    water.advance_to(0.03 * (n + 1));
    move_spot(mesh, {0.3 + 0.13 * n, 0.3 + 0.1 * n}, n < 4 ? 0.27 : 0);
    water.follow(mesh);
  }
}

TEST(RemeshedOutput, IsTheSameOnAnyRanksAndAfterAResume) {
  Parameters p = rough_flow();
  p.output.formats = {Format::csv, Format::vtu, Format::netcdf, Format::geotiff, Format::report};
  p.output.sections = {{"section", {0.2, 0.1, 0.6, 0.9}}};
  p.output.windows = {{"window", {0.2, 0.2, 0.5, 0.5}}};
  p.output.gauges = {{"gauge", {0.4, 0.3}}};
  p.output.maxima = true;
  p.output.arrival_height = 0.01;
  p.output.interval = 0.05;
  const auto finish = [](Water &water, Square &mesh, int first) {
    take_turns(water, mesh, first, 6);
    water.advance_to(0.2);
    water.end_output();
  };
  const bool is_root = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
  if (is_root) {
    p.output.directory = "remeshed_alone";
    Square mesh(8, MPI_COMM_SELF);
    Water water(mesh, p, 2);
    water.begin_output();
    finish(water, mesh, 0);
  }
  for (const int pause : {3, 6}) {
    p.output.directory = "remeshed_" + std::to_string(pause);
    Square mesh(8);
    {
      Water water(mesh, p, 2);
      water.begin_output();
      take_turns(water, mesh, 0, pause);
      water.write_checkpoint();
      water.advance_to(0.19);
    }
    Water water(mesh, p, 2);
    EXPECT_TRUE(water.resume_output());
    finish(water, mesh, pause);
    if (!is_root)
      continue;
    for (const std::string name : {"final.csv", "gauges.csv", "sections.csv", "maxima.csv",
                                   "max_depth.tif", "window_max_depth.tif", "solution.pvd"}) {
      const std::string expected = text_in("remeshed_alone/" + name);
      EXPECT_FALSE(expected.empty()) << name;
      EXPECT_TRUE(text_in(p.output.directory + "/" + name) == expected) << name << ' ' << pause;
    }
    EXPECT_TRUE(std::filesystem::exists(p.output.directory + "/report.html"));
  }
}

TEST(RemeshedOutput, KeepsTheMaximaOfTheUniformMesh) {
  // The lake only falls, so each point's greatest depth is its first.
  Parameters p;
  p.initial_state.depth = 1;
  p.output.directory = "remeshed_lake";
  p.output.formats = {Format::csv};
  p.output.maxima = true;
  Square mesh(8);
  Water water(mesh, p);
  water.set_mass_source(at_points(water, [](double, double) { return -1; }));
  water.begin_output();
  take_turns(water, mesh, 0, 4);
  water.end_output();
  const std::vector<double> greatest = column_in("remeshed_lake/maxima.csv", "max_depth"),
                            last = column_in("remeshed_lake/final.csv", "depth");
  EXPECT_GE(greatest.size(), mesh.n_global_active_cells());
  EXPECT_EQ(last.size(), mesh.n_global_active_cells());
  EXPECT_LT(greatest_difference(greatest, std::vector<double>(greatest.size(), 1)), 1e-12);
  EXPECT_LT(greatest_difference(last, std::vector<double>(last.size(), 1 - 0.12)), 1e-12);
}

/// A field that counts the seconds, which the process holds against its own memory of them.
struct Clock : Process {
  void declare(Fields &fields) override { age = &fields.add({"age", "s"}); }
  void end_step(const Step &step) override {
    seconds[0] += step.end - step.start;
    EXPECT_NEAR(seconds[0], step.end, 1e-14);
    EXPECT_EQ(age->size(), step.water.points().size());
    for (double &value : *age)
      value += step.end - step.start;
  }
  void persist(Memory &memory) override { memory.keep("seconds", seconds); }

  Values *age = nullptr;
  std::vector<double> seconds = {0};
};

TEST(RemeshedOutput, HasAProcessOnEachLevelAndOneObserver) {
  struct Surveyor : Observer {
    void after_step(const State &state, double /*time*/) override {
      const std::vector<double> areas = state.cell_areas();
      EXPECT_NEAR(sum_over_ranks(areas), 1, 1e-13);
      points = Utilities::MPI::sum(areas.size(), state.communicator());
    }
    std::size_t points = 0;
  };
  const auto surveyor = std::make_shared<Surveyor>();
  Parameters p = rough_flow();
  p.plugins.add<Clock>("clock", "");
  p.physics.sources = "clock";
  p.output.directory = "remeshed_clock";
  p.output.formats = {Format::csv};
  p.output.observer_objects = {surveyor};
  Square mesh(8);
  Water water(mesh, p);
  water.begin_output();
  take_turns(water, mesh, 0, 4);
  water.advance_to(0.15);
  water.end_output();
  EXPECT_EQ(surveyor->points, mesh.n_global_active_cells());
  const std::vector<double> ages = column_in("remeshed_clock/final.csv", "age");
  EXPECT_EQ(ages.size(), mesh.n_global_active_cells());
  EXPECT_LT(greatest_difference(ages, std::vector<double>(ages.size(), 0.15)), 1e-14);

  p.plugins.add({"shared",
                 "",
                 {},
                 Plugins::Factory<std::shared_ptr<Process>>(
                     [clock = std::make_shared<Clock>()](const PluginSetup &) { return clock; })});
  p.physics.sources = "shared";
  EXPECT_REFUSED(Water(mesh, p), "the same Process");
}

} // namespace
} // namespace tarn::test
