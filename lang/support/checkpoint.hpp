#pragma once

#include <functional>

namespace rxn {

/// Long work that knows no share of its progress says here how much it has done, in rough machine operations.
/// Every few milliseconds that calls the thread's Polling, which may throw to stop the work.
void checkpoint(double operations);

/// While it lives, this thread's checkpoints call `poll`.
class Polling {
 public:
  explicit Polling(std::function<void()> poll);
  Polling(const Polling&) = delete;
  Polling& operator=(const Polling&) = delete;
  ~Polling();

 private:
  friend void checkpoint(double operations);

  std::function<void()> poll_;
  Polling* outer_;
  double since_poll_ = 0;
};

}  // namespace rxn
