#include "lang/exchange/sbml/screen.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "lang/exchange/sbml/translation.hpp"
#include "lang/support/xml_tags.hpp"

namespace rxn::sbml {
namespace {

constexpr std::size_t deepest_element = 1000, group_size = 300;

using xml::first_tag;
using xml::local_name;
using xml::Tag;

/// As MathML writes a number, or one part of it.
bool is_plain_number(std::string_view text) {
  const auto skip = [&](std::string_view allowed, std::size_t most) {
    const std::size_t count = std::min({text.find_first_not_of(allowed), text.size(), most});
    text.remove_prefix(count);
    return count;
  };
  constexpr std::string_view digits = "0123456789", blanks = " \t\n";
  skip(blanks, SIZE_MAX);
  skip("+-", 1);
  std::size_t count = skip(digits, SIZE_MAX);
  if (skip(".", 1) > 0) count += skip(digits, SIZE_MAX);
  if (skip("eE", 1) > 0) {
    skip("+-", 1);
    if (skip(digits, SIZE_MAX) == 0) return false;
  }
  skip(blanks, SIZE_MAX);
  return count > 0 && text.empty();
}

class Screen {
 public:
  Screen(std::string_view xml, bool keeps_remarks) : xml_(xml), keeps_remarks_(keeps_remarks) {}

  std::string run() {
    for (at_ = xml_.find('<'); at_ != std::string_view::npos; at_ = xml_.find('<', at_)) {
      const std::string_view rest = xml_.substr(at_);
      if (rest.starts_with("<!DOCTYPE") || rest.starts_with("<!ENTITY"))
        refuse("a DOCTYPE or an entity is not supported: SBML has none, and none is ever fetched");
      const auto tag = first_tag(rest);
      if (!tag) break;
      if (tag->type == Tag::Type::opening || tag->type == Tag::Type::empty) count_operand(*tag);
      if (local_name(tag->name) == "sep" || (tag->type == Tag::Type::opening && local_name(tag->name) == "cn"))
        check_number(rest.substr(tag->length));
      if (tag->type == Tag::Type::opening) open(*tag);
      if (tag->type == Tag::Type::closing) close(*tag);
      at_ += tag->length;
    }
    return kept_ += xml_.substr(copied_);
  }

 private:
  struct Element {
    std::string_view name;
    std::size_t begin;
    /// Of a sum or a product.
    std::string_view operation{};
    std::size_t children = 0;
  };

  /// libSBML takes the longest number that the text begins with, so 0,5 would be 0.
  void check_number(std::string_view rest) const {
    const std::string_view text = rest.substr(0, rest.find('<'));
    const bool has_digit = text.find_first_of("0123456789") != std::string_view::npos;
    if (remark_depth_ || !has_digit || is_plain_number(text)) return;
    refuse(text.find(',') != std::string_view::npos
               ? "this is not valid SBML: a number in <cn> has a comma, where it needs a point"
               : "this is not valid SBML: a <cn> holds something other than a number");
  }

  /// libSBML nests a sum two terms at a time, and then overflows the stack on a long one. So the later terms are put in
  /// groups.
  void count_operand(const Tag& tag) {
    if (remark_depth_ || open_.empty() || local_name(open_.back().name) != "apply") return;
    Element& apply = open_.back();
    const bool is_chain = local_name(tag.name) == "plus" || local_name(tag.name) == "times";
    if (apply.children++ == 0 && is_chain) apply.operation = tag.name;
    if (apply.operation.empty() || apply.children % group_size != 0) return;
    if (apply.children > group_size * group_size)
      refuse(fmt::format("a sum or a product has more than the limit of {} terms", group_size * group_size));
    if (apply.children > group_size) insert(fmt::format("</{}>", apply.name));
    insert(fmt::format("<{}><{}/>", apply.name, apply.operation));
  }

  void insert(const std::string& text) {
    kept_.append(xml_.substr(copied_, at_ - copied_)).append(text);
    copied_ = at_;
  }

  [[noreturn]] void refuse(std::string message) const {
    throw Refusal{1 + static_cast<std::size_t>(std::ranges::count(xml_.substr(0, at_), '\n')), std::move(message)};
  }

  void open(const Tag& tag) {
    if (open_.size() == deepest_element)
      refuse(fmt::format("elements are nested deeper than the limit of {} levels", deepest_element));
    if (!remark_depth_ && (tag.name == "notes" || tag.name == "annotation")) remark_depth_ = open_.size();
    open_.push_back({tag.name, at_});
  }

  void close(const Tag& tag) {
    if (open_.empty()) return;
    const Element element = open_.back();
    open_.pop_back();
    if (!element.operation.empty() && element.children >= group_size) insert(fmt::format("</{}>", element.name));
    // Tags that do not match stay, for the parser to report.
    if (element.name != tag.name) remark_depth_.reset();
    if (remark_depth_ != open_.size()) return;
    remark_depth_.reset();
    const std::string_view remark = xml_.substr(element.begin, at_ + tag.length - element.begin);
    if (keeps_remarks_ || remark.find(own_namespace) != std::string_view::npos) return;
    kept_ += xml_.substr(copied_, element.begin - copied_);
    kept_.append(std::ranges::count(remark, '\n'), '\n');
    copied_ = element.begin + remark.size();
  }

  std::string_view xml_;
  bool keeps_remarks_;
  std::string kept_;
  std::size_t at_ = 0;
  std::size_t copied_ = 0;
  std::vector<Element> open_;
  /// Of the outermost open notes or annotation.
  std::optional<std::size_t> remark_depth_;
};

}  // namespace

std::string screened(std::string_view xml, bool keeps_remarks) { return Screen(xml, keeps_remarks).run(); }

}  // namespace rxn::sbml
