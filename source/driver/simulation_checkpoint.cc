// What a Simulation saves, and its checkpoints.

#include "driver/simulation.h"
#include "output/checkpoint.h"

#include <fmt/ranges.h>

namespace tarn {
namespace {

constexpr const char *host_levels_record = "levels of the host";

} // namespace

void Simulation::persist(Archive &archive) {
  const Lattice &lattice = own_problem->lattice;
  archive.require_same("Domain/Cells", lattice.describe_cells());
  for (const auto &[key, corner] : {std::pair("Domain/Lower corner", lattice.lower),
                                    std::pair("Domain/Upper corner", lattice.upper)})
    archive.require_same(
        key, fmt::format("{:.13g}", fmt::join(corner.begin(), corner.begin() + lattice.dim, ", ")));
  archive.require_same(
      "Domain",
      fmt::format("{} points", grid->total_points()) +
          (lattice.is_sphere() ? fmt::format(" on a sphere of radius {} m", lattice.radius) : ""));
  // The checkpoint of a uniform grid has no such record.
  std::string levels = archive.is_loading() ? "0" : std::to_string(given.refinement.levels);
  if (archive.is_loading() || own_solver->has_levels())
    archive.optional_value("Refinement/Levels", levels);
  if (levels != std::to_string(given.refinement.levels))
    throw InputError("Refinement/Levels",
                     fmt::format("this is {}, and the checkpoint has {}. Change it back, or run "
                                 "without --resume.",
                                 given.refinement.levels, levels));
  const std::string own_levels = host_mesh.describe_levels();
  std::string host_levels = archive.is_loading() ? "" : own_levels;
  if (archive.is_loading() || has_host_levels)
    archive.optional_value(host_levels_record, host_levels);
  if (host_levels != own_levels || (!host && archive.has(host_levels_record)))
    throw InputError("the checkpoint is that of a host's mesh that was refined otherwise. Give the "
                     "water that mesh before it resumes, or begin afresh.");
  archive.value("stepping seconds", stepping_seconds);
  own_solver->persist(archive);
  if (recorder)
    recorder->persist(archive);
}

bool Simulation::load_checkpoint() {
  CheckpointReader checkpoint(*grid, parameters().output.directory);
  if (!checkpoint.has_found())
    return false;
  if (own_solver->status().steps > 0)
    throw InputError("the water has moved already. Resume before the first step.");
  if (checkpoint.reading_edition() == Edition::first && rules().edition() == Edition::current &&
      !rules().disputed().empty()) {
    set_up_again(Edition::first);
    checkpoint.load_onto(*grid);
  }
  // That host had refined its mesh, and may have coarsened it again.
  if (host && !has_host_levels && checkpoint.has(host_levels_record)) {
    recorder.reset();
    has_host_levels = true;
    migrate([&] { return grid; });
    make_recorder();
  }
  persist(checkpoint);
  if (const double time = own_solver->status().time; time > parameters().time.end.value_or(time))
    throw InputError("Time/End", fmt::format("the checkpoint is at t = {} s, which is later. Raise "
                                             "the end, or run without --resume.",
                                             time));
  if (const std::string warning = checkpoint.retire_damaged(); !warning.empty())
    own_problem->warnings.push_back(warning);
  return true;
}

void Simulation::write_checkpoint(bool is_last) {
  require_recording();
  if (is_last)
    recorder->take_snapshot();
  CheckpointWriter checkpoint(*grid, parameters().output.directory, rules().edition(),
                              own_solver->has_levels());
  persist(checkpoint);
  checkpoint.close();
  checkpoint_time = own_solver->status().time;
  since_checkpoint = {};
}

bool Simulation::has_passed_checkpoint_interval() const {
  const std::optional<double> &interval = parameters().checkpoint.interval;
  const auto count = [&](double time) { return std::floor(time / *interval + 1e-9); };
  return interval && count(own_solver->status().time) > count(checkpoint_time);
}

bool Simulation::has_passed_wall_time_interval() const {
  constexpr double hour = 3600;
  return since_checkpoint.seconds() >= parameters().checkpoint.wall_time_interval.value_or(hour);
}

} // namespace tarn
