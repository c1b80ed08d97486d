#pragma once
// Threads, through deal.II's tasks and free of its headers.

#include <cstddef>
#include <functional>

namespace tarn {

int thread_count();
void set_thread_count(int count);

/// Returns how many threads that many items can keep busy.
int threads_for(std::size_t count);

/// Calls `work` for the items 0 to `count` - 1, in that order, on whichever of at most `workers`
/// threads is free. It gets the item and the worker's number. Afterwards the exception of the first
/// item that threw, if any did, is thrown again.
void share_out(std::size_t count, int workers, const std::function<void(std::size_t, int)> &work);

} // namespace tarn
