#pragma once

#include <atomic>
#include <memory>
#include <mutex>

namespace rxn {

/// A value that is worked out on first use. Copies share it, and so can threads.
template <class Value>
class Lazy {
 public:
  /// If `make` throws, the next use tries again.
  template <class Make>
  const Value& get(Make make) const {
    if (!state_->is_made.load(std::memory_order_acquire)) {
      const std::scoped_lock lock(state_->making);
      if (!state_->value) state_->value = std::make_unique<const Value>(make());
      state_->is_made.store(true, std::memory_order_release);
    }
    return *state_->value;
  }

 private:
  struct State {
    std::mutex making;
    std::atomic<bool> is_made = false;
    std::unique_ptr<const Value> value;
  };

  std::shared_ptr<State> state_ = std::make_shared<State>();
};

}  // namespace rxn
