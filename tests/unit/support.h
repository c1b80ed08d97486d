#pragma once

#include "../refusal.h"
#include "grid/triangulation.h"
#include "operator/survey.h"
#include "output/error_norms.h"
#include "time/solver.h"

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace tarn::test {

/// A folder that lasts as long as a test.
class Scratch {
public:
  Scratch() {
    std::string name = (std::filesystem::temp_directory_path() / "tarn-test-XXXXXX").string();
    folder = mkdtemp(name.data());
  }
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  }
  Scratch(const Scratch &) = delete;
  Scratch &operator=(const Scratch &) = delete;

  /// Writes a file, and returns the field that names it.
  std::string field(const std::string &name, const std::string &content) const {
    std::ofstream(folder / name, std::ios::binary) << content;
    return "file: " + (folder / name).string();
  }

private:
  std::filesystem::path folder;
};

/// A case in memory, without result files.
struct Model {
  explicit Model(const Parameters &parameters)
      : problem(parameters), grid(make_tiled_grid(MPI_COMM_SELF, problem.lattice)),
        solver(make_solver(problem, *grid)) {}

  Model &run_to(double time) {
    while (solver->status().time < time)
      solver->step(time);
    return *this;
  }

  Model &run_steps(int count) {
    for (int step = 0; step < count; ++step)
      solver->step(1e30);
    return *this;
  }

  /// Row by row, with NaN at solid cells.
  std::vector<double> values(Quantity quantity) const {
    std::vector<double> all(problem.lattice.box().points(), NAN);
    for_each_point(solver->view(), {quantity}, [&](const Index &p, const std::vector<double> &v) {
      all[p[1] * problem.lattice.cells[0] + p[0]] = v[0];
    });
    return all;
  }

  double largest(Quantity quantity) const {
    const Range range = range_of(solver->view(), quantity);
    return std::max(-range.least, range.greatest);
  }

  double volume() const { return total_volume(solver->view()); }

  ErrorNorms surface_error() const {
    return measure_errors(solver->view(), problem.exact, solver->status().time).at(0);
  }

  Problem problem;
  std::unique_ptr<Grid> grid;
  std::unique_ptr<Solver> solver;
};

inline Parameters channel(double length, int cells) {
  Parameters p;
  p.domain = {{0}, {length}, {cells}};
  return p;
}

inline Parameters basin(const Position &size, const Index &cells) {
  Parameters p;
  p.domain = {{0, 0}, {size[0], size[1]}, {cells[0], cells[1]}};
  return p;
}

} // namespace tarn::test
