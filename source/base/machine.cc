#include "base/machine.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <fstream>

namespace tarn {
namespace {

/// Returns the cores that each rank on this machine is bound to.
std::vector<cpu_set_t> bindings_on_machine(const Communicator &communicator, const cpu_set_t &own) {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator.get(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  std::vector<cpu_set_t> all = Communicator(machine).gather(std::vector{own}, true);
  MPI_Comm_free(&machine);
  return all;
}

/// Returns the least `limit` of the folders of this process's control groups and of their parents.
template <typename Limit>
double least_of_control_groups(const Limit &limit) {
  double least = INFINITY;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::size_t first = line.find(':') + 1, second = line.find(':', first);
    const auto root = std::filesystem::path("/sys/fs/cgroup") / line.substr(first, second - first);
    for (auto group = std::filesystem::path(line.substr(second + 1)).relative_path();;
         group = group.parent_path()) {
      least = std::min(least, limit(root / group));
      if (group.empty())
        break;
    }
  }
  return least;
}

/// Returns the quotient of the first two numbers in a file, or the only one. Infinity if it has
/// none.
double limit_in(const std::filesystem::path &path) {
  std::ifstream file(path);
  double limit = 0, period = 0;
  if (!(file >> limit) || limit <= 0)
    return INFINITY;
  return file >> period ? limit / period : limit;
}

} // namespace

int own_cores(const Communicator &communicator) {
  cpu_set_t own{};
  sched_getaffinity(0, sizeof own, &own);
  const std::vector<cpu_set_t> all = bindings_on_machine(communicator, own);
  const auto rivals = std::count_if(all.begin(), all.end(), [&](const cpu_set_t &other) {
    cpu_set_t shared;
    CPU_AND(&shared, &own, &other);
    return CPU_COUNT(&shared) > 0;
  });
  const double quota = least_of_control_groups([](const std::filesystem::path &group) {
    const double old_quota = limit_in(group / "cpu.cfs_quota_us");
    return std::isinf(old_quota) ? limit_in(group / "cpu.max")
                                 : old_quota / limit_in(group / "cpu.cfs_period_us");
  });
  const double share = std::min(CPU_COUNT(&own) / std::max(1.0, static_cast<double>(rivals)),
                                quota / static_cast<double>(all.size()));
  return std::max(1, static_cast<int>(share));
}

double memory_per_rank(const Communicator &communicator) {
  static const double of_group = least_of_control_groups([](const std::filesystem::path &group) {
    return std::min(limit_in(group / "memory.max"), limit_in(group / "memory.limit_in_bytes"));
  });
  const auto of_machine = static_cast<double>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGE_SIZE));
  const auto ranks = static_cast<double>(bindings_on_machine(communicator, {}).size());
  rlimit of_process{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &of_process);
  return communicator.min(
      std::min(std::min(of_group, of_machine) / ranks, static_cast<double>(of_process.rlim_cur)));
}

} // namespace tarn
