#include "runtime/engine/core/option_list.hpp"

#include <fmt/format.h>
#include <cmath>
#include <sstream>

#include "lang/support/diagnostic.hpp"
#include "runtime/output/report/prose.hpp"

namespace rxn::engine {
namespace {

double read_number(const std::string& text, double least, double most, bool is_whole, const std::string& option) {
  double value = 0;
  // The browser's C++ library has no std::from_chars for doubles.
  std::istringstream stream(text);
  stream.imbue(std::locale::classic());
  if (!(stream >> std::noskipws >> value) || !stream.eof() || !(value >= least && value <= most) ||
      (is_whole && value != std::floor(value))) {
    throw UsageError(fmt::format("{} needs a {}number from {} to {}, not '{}'", option, is_whole ? "whole " : "", least,
                                 most, text));
  }
  return value;
}

Option::Take appending_to(std::vector<std::string>& target) {
  return [&target](const std::string& value) { target.push_back(value); };
}

}  // namespace

void OptionList::flag(std::string name, std::string help, bool& target) {
  add({Option::Kind::flag, std::move(name), "", std::move(help), [&target](const std::string&) { target = true; }});
}

void OptionList::text(std::string name, std::string placeholder, std::string help, std::string& target) {
  add({Option::Kind::single, std::move(name), std::move(placeholder), std::move(help),
       [&target](const std::string& value) { target = value; }});
}

void OptionList::texts(std::string name, std::string placeholder, std::string help, std::vector<std::string>& target) {
  add({Option::Kind::repeated, std::move(name), std::move(placeholder), std::move(help), appending_to(target)});
}

void OptionList::operands(std::string name, std::string placeholder, std::string help,
                          std::vector<std::string>& target) {
  add({Option::Kind::operands, std::move(name), std::move(placeholder), std::move(help), appending_to(target)});
}

void OptionList::number(std::string name, std::string help, double least, double most,
                        std::function<void(double)> take) {
  const auto read = [least, most, take = std::move(take), option = wording_.option(name)](const std::string& text) {
    take(read_number(text, least, most, false, option));
  };
  add({Option::Kind::single, std::move(name), "X", std::move(help), read});
}

void OptionList::whole_number(std::string name, std::string help, double least, double most,
                              std::function<void(std::uint64_t)> take) {
  const auto read = [least, most, take = std::move(take), option = wording_.option(name)](const std::string& text) {
    take(static_cast<std::uint64_t>(read_number(text, least, most, true, option)));
  };
  add({Option::Kind::single, std::move(name), "N", std::move(help), read});
}

void OptionList::choice(std::string name, std::string placeholder, std::string help, std::vector<std::string> choices,
                        std::function<void(std::size_t)> take) {
  const auto read = [choices = std::move(choices), take = std::move(take),
                     option = wording_.option(name)](const std::string& word) {
    if (!word.empty()) take(chosen_among(choices, word, option));
  };
  add({Option::Kind::single, std::move(name), std::move(placeholder), std::move(help), read});
}

std::size_t chosen_among(const std::vector<std::string>& choices, const std::string& word, const std::string& option) {
  const auto found = std::ranges::find(choices, word);
  if (found != choices.end()) return found - choices.begin();
  throw UsageError(fmt::format("{}: there is no '{}'", option, word),
                   suggest_name(word, choices, "choose " + join_words(choices, "or")));
}

}  // namespace rxn::engine
