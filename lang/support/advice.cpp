#include "lang/support/advice.hpp"

namespace rxn {

void Advice::append(std::string_view text) {
  pattern += text;
  otherwise += text;
}

std::string Wording::operator()(const Advice& advice) const {
  constexpr std::string_view slot = "{}";
  std::string text = advice.pattern;
  std::size_t position = 0;
  for (const Control& control : advice.controls) {
    const std::optional<std::string> spelt = spell == nullptr ? std::nullopt : spell(control);
    if (!spelt) return advice.otherwise;
    position = text.find(slot, position);
    text.replace(position, slot.size(), *spelt);
    position += spelt->size();
  }
  return text;
}

std::string Wording::option(const std::string& name, const std::string& value) const {
  return (*this)({"{}", {Control::option(name, value)}, value.empty() ? name : name + " " + value});
}

}  // namespace rxn
