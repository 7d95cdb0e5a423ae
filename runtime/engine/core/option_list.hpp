#pragma once

#include <functional>
#include <string>
#include <vector>

#include "lang/support/advice.hpp"

namespace rxn::engine {

/// One thing that a request can be told. Every front gives its value as text.
struct Option {
  enum class Kind : std::uint8_t {
    /// It has no value: `take` is called if it is on.
    flag,
    single,
    repeated,
    /// A command line gives these without the option's name.
    operand,
    operands,
  };
  /// Throws UsageError.
  using Take = std::function<void(const std::string& value)>;

  Kind kind;
  /// With underscores between words.
  std::string name;
  /// What stands for the value in the help, such as "N".
  std::string placeholder;
  std::string help;
  Take take;
};

/// A request declares its options here, bound to its own fields. From that each front makes its way of giving them.
class OptionList {
 public:
  explicit OptionList(Wording wording) : wording_(wording) {}

  void add(Option option) { options_.push_back(std::move(option)); }
  void flag(std::string name, std::string help, bool& target);
  void text(std::string name, std::string placeholder, std::string help, std::string& target);
  void texts(std::string name, std::string placeholder, std::string help, std::vector<std::string>& target);
  void operands(std::string name, std::string placeholder, std::string help, std::vector<std::string>& target);
  void number(std::string name, std::string help, double least, double most, std::function<void(double)> take);
  void whole_number(std::string name, std::string help, double least, double most,
                    std::function<void(std::uint64_t)> take);
  /// `take` is given the position of the word among the `choices`. An empty word leaves the default.
  void choice(std::string name, std::string placeholder, std::string help, std::vector<std::string> choices,
              std::function<void(std::size_t)> take);

  [[nodiscard]] const std::vector<Option>& all() const { return options_; }

 private:
  Wording wording_;
  std::vector<Option> options_;
};

/// The position of the word among the choices. Throws UsageError that names `option`.
std::size_t chosen_among(const std::vector<std::string>& choices, const std::string& word, const std::string& option);

}  // namespace rxn::engine
