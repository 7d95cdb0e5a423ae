#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace rxn {

/// Something that a user can ask for, under the engine's name for it. Each front spells it in its own way.
struct Control {
  enum class Kind : std::uint8_t { option, format, command };

  static Control option(std::string name, std::string value = "") {
    return {Kind::option, std::move(name), std::move(value)};
  }
  static Control format(std::string name) { return {Kind::format, std::move(name)}; }
  static Control command(std::string name) { return {Kind::command, std::move(name)}; }

  Kind kind;
  std::string name;
  std::string value{};
};

/// Words that send the user to controls which not every front has.
struct Advice {
  /// Each `{}` stands for the next control.
  std::string pattern{};
  std::vector<Control> controls{};
  /// What a front says if it lacks one of them.
  std::string otherwise{};

  /// Adds words that hold on every front.
  void append(std::string_view text);
};

/// How one front speaks of its controls.
struct Wording {
  /// Gives nothing for a control that the front lacks. Without it, the front has none.
  std::optional<std::string> (*spell)(const Control&) = nullptr;

  [[nodiscard]] std::string operator()(const Advice& advice) const;
  /// For a message about an option that was given: the front's spelling, or else the engine's.
  [[nodiscard]] std::string option(const std::string& name, const std::string& value = "") const;
};

}  // namespace rxn
