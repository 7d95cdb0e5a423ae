#include "lang/model/features.hpp"

#include <fmt/format.h>

#include <array>

namespace rxn {
namespace {

std::optional<Origin> first_use(const Model& model, Feature feature) {
  std::optional<Origin> found;
  if ((feature == Feature::delays && model.has_delays()) ||
      (feature == Feature::delayed_rates && model.has_delayed_rates())) {
    Model(model).for_each_expression([&](const Expr& expr, const Origin& origin) {
      if (!found && expr.has_delay()) found = origin;
    });
  }
  if (feature == Feature::implicit_parts && !model.settling.empty()) found = model.settling.front().origin;
  for (const Event& event : model.events) {
    if ((feature == Feature::waits && event.wait) || (feature == Feature::priorities && event.priority))
      return event.origin;
  }
  return found;
}

}  // namespace

void refuse_features(const Model& model, std::string_view work, std::initializer_list<Feature> features) {
  constexpr std::array names{"a delay", "a delay", "a fast reaction or a nonlinear algebraic rule",
                             "an event that waits", "priorities of events"};
  for (const Feature feature : features) {
    if (const auto origin = first_use(model, feature)) {
      throw InputError(origin->error(
          fmt::format("{} is not supported for a model with {}", work, names[static_cast<std::size_t>(feature)]),
          feature <= Feature::delayed_rates ? "a chain of stages, each feeding the next, can stand in for a delay"
                                            : ""));
    }
  }
}

}  // namespace rxn
