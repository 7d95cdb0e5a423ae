#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace rxn::syntax {

/// The program that a file was evidently written for, where that settles what a line means.
enum class Dialect : std::uint8_t { unknown, antimony, xpp };

/// What a whole file says of its names. It comes from the bare text, so lines that do not parse count too.
class Vocabulary {
 public:
  explicit Vocabulary(std::string_view text);
  Vocabulary(const Vocabulary&) = delete;
  Vocabulary& operator=(const Vocabulary&) = delete;

  /// The text with its comments blanked out.
  [[nodiscard]] std::string_view code() const { return code_; }
  [[nodiscard]] Dialect dialect() const { return dialect_; }

  /// The offsets at which the name stands.
  [[nodiscard]] std::span<const std::size_t> mentions(std::string_view name) const { return entry(name).mentions; }
  [[nodiscard]] bool has_value(std::string_view name) const { return entry(name).has_value; }
  [[nodiscard]] bool is_formula(std::string_view name) const { return entry(name).is_formula; }
  /// It has an equation, or is a whole term on one side of an arrow.
  [[nodiscard]] bool is_species(std::string_view name) const { return entry(name).is_species; }
  /// It is marked with Antimony's `$`.
  [[nodiscard]] bool is_boundary(std::string_view name) const { return entry(name).is_boundary; }
  [[nodiscard]] bool defines(std::string_view name) const;
  [[nodiscard]] std::vector<std::string_view> undefined_names() const;
  /// It is defined, or is several defined names run together.
  [[nodiscard]] bool explains(std::string_view word) const;

 private:
  struct Entry {
    std::vector<std::size_t> mentions;
    bool has_value = false, is_formula = false, is_species = false, is_boundary = false;
  };

  [[nodiscard]] const Entry& entry(std::string_view name) const;
  void note_names(std::string_view statement);
  void note_dialect(std::string_view line);

  std::string code_;
  std::unordered_map<std::string_view, Entry> entries_;
  Dialect dialect_ = Dialect::unknown;
};

/// Up to two ways to read a word as known names run together, as `bFR` is b, F and R. Longer names come first.
std::vector<std::vector<std::string_view>> factorings(std::string_view word,
                                                      const std::function<bool(std::string_view)>& is_known);

}  // namespace rxn::syntax
