#include "runtime/explore/in_order.hpp"

#include <sched.h>

#include <algorithm>
#include <condition_variable>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

namespace rxn {
namespace {

/// A scheduler may have granted fewer cores than the machine has.
unsigned usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

}  // namespace

void run_in_order(std::size_t blocks, unsigned threads, const std::function<Delivery(std::size_t block)>& work) {
  const std::size_t workers = std::min<std::size_t>(threads == 0 ? usable_cores() : threads, blocks);
  if (workers <= 1) {
    for (std::size_t block = 0; block < blocks; ++block) work(block)();
    return;
  }
  std::mutex mutex;
  std::condition_variable_any changed;
  std::map<std::size_t, Delivery> finished;
  std::size_t next_to_start = 0;
  std::size_t next_to_deliver = 0;
  const auto serve = [&](const std::stop_token& stop) {
    std::unique_lock lock(mutex);
    while (changed.wait(lock, stop, [&] { return next_to_start < next_to_deliver + 4 * workers; }) &&
           !stop.stop_requested() && next_to_start < blocks) {
      const std::size_t block = next_to_start++;
      Delivery& slot = finished[block];
      lock.unlock();
      Delivery delivery;
      try {
        delivery = work(block);
      } catch (...) {
        delivery = [error = std::current_exception()] { std::rethrow_exception(error); };
      }
      lock.lock();
      slot = std::move(delivery);
      changed.notify_all();
    }
  };
  std::vector<std::jthread> pool;
  for (std::size_t i = 0; i < workers; ++i) pool.emplace_back(serve);
  for (std::size_t block = 0; block < blocks; ++block) {
    std::unique_lock lock(mutex);
    changed.wait(lock, [&] { return finished.contains(block) && finished[block]; });
    const Delivery delivery = std::move(finished.extract(block).mapped());
    next_to_deliver = block + 1;
    lock.unlock();
    changed.notify_all();
    delivery();
  }
}

}  // namespace rxn
