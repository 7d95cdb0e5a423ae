#include "lang/support/checkpoint.hpp"

#include <utility>

namespace rxn {
namespace {

thread_local Polling* innermost = nullptr;

}  // namespace

Polling::Polling(std::function<void()> poll) : poll_(std::move(poll)), outer_(std::exchange(innermost, this)) {}

Polling::~Polling() { innermost = outer_; }

void checkpoint(double operations) {
  constexpr double between_polls = 2e6;
  Polling* polling = innermost;
  if (polling == nullptr || (polling->since_poll_ += operations) < between_polls) return;
  polling->since_poll_ = 0;
  polling->poll_();
}

}  // namespace rxn
