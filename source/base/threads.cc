#include "base/threads.h"
#include "base/machine.h"

#include <deal.II/base/config.h>
#include <deal.II/base/multithread_info.h>
#include <deal.II/base/thread_management.h>

#include <algorithm>
#include <atomic>
#include <mutex>

namespace tarn {

int thread_count() {
  return static_cast<int>(dealii::MultithreadInfo::n_threads());
}

void set_thread_count(int count) {
  dealii::MultithreadInfo::set_thread_limit(count);
}

int threads_for(std::size_t count) {
  return static_cast<int>(std::clamp<std::size_t>(count, 1, thread_count()));
}

void share_out(std::size_t count, int workers, const std::function<void(std::size_t, int)> &work) {
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  std::size_t first_failed = count;
  std::exception_ptr failure;
  const auto take_items = [&](int worker) {
    for (std::size_t item = next++; item < count; item = next++) {
      try {
        work(item, worker);
      } catch (...) {
        const std::lock_guard lock(mutex);
        if (item < first_failed) {
          first_failed = item;
          failure = std::current_exception();
        }
      }
    }
  };

  dealii::Threads::TaskGroup<void> helpers;
  for (int worker = 1; worker < workers && static_cast<std::size_t>(worker) < count; ++worker)
    helpers += dealii::Threads::new_task([&take_items, worker] { take_items(worker); });
  take_items(0);
  helpers.join_all();
  if (failure)
    std::rethrow_exception(failure);
}

std::string deal_ii_version() {
  return DEAL_II_PACKAGE_VERSION;
}

std::string deal_ii_flavour() {
#ifdef TARN_WITH_DEBUG_DEAL_II
  return "Debug";
#else
  return "Release";
#endif
}

} // namespace tarn
