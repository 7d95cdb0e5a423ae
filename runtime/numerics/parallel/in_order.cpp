#include "runtime/numerics/parallel/in_order.hpp"

#ifdef RXN_THREADS
#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

#include "lang/support/platform.hpp"
#endif

namespace rxn {

#ifdef RXN_THREADS
namespace {

struct Abandoned {};

void run_on_threads(std::size_t blocks, std::size_t workers, const std::function<void(double done)>& report,
                    const BlockWork& work) {
  std::mutex mutex;
  std::condition_variable_any changed;
  std::map<std::size_t, Delivery> finished;
  std::size_t next_to_start = 0;
  std::size_t next_to_deliver = 0;
  const auto serve = [&](const std::stop_token& stop) {
    const Checkpoint checkpoint = [&](double /*share*/) {
      if (stop.stop_requested()) throw Abandoned();
    };
    std::unique_lock lock(mutex);
    while (changed.wait(lock, stop, [&] { return next_to_start < next_to_deliver + 4 * workers; }) &&
           !stop.stop_requested() && next_to_start < blocks) {
      const std::size_t block = next_to_start++;
      Delivery& slot = finished[block];
      lock.unlock();
      Delivery delivery;
      try {
        delivery = work(block, checkpoint);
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
    constexpr auto between_reports = std::chrono::milliseconds(50);
    while (!changed.wait_for(lock, between_reports, [&] { return finished.contains(block) && finished[block]; })) {
      lock.unlock();
      report(static_cast<double>(block));
      lock.lock();
    }
    const Delivery delivery = std::move(finished.extract(block).mapped());
    next_to_deliver = block + 1;
    lock.unlock();
    changed.notify_all();
    delivery();
    report(static_cast<double>(block + 1));
  }
}

}  // namespace
#endif

void run_in_order(std::size_t blocks, [[maybe_unused]] unsigned threads, const std::function<void(double)>& progress,
                  const BlockWork& work) {
  const auto report = [&](double done) {
    if (progress) progress(done / static_cast<double>(blocks));
  };
#ifdef RXN_THREADS
  const std::size_t workers = std::min<std::size_t>(threads == 0 ? platform::usable_cores() : threads, blocks);
  if (workers > 1) return run_on_threads(blocks, workers, report, work);
#endif
  for (std::size_t block = 0; block < blocks; ++block) {
    const auto begun = static_cast<double>(block);
    work(block, [&](double share) { report(begun + share); })();
    report(begun + 1);
  }
}

}  // namespace rxn
