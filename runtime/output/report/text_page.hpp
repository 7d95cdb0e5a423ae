#pragma once

#include "lang/support/diagnostic.hpp"
#include "runtime/output/report/prose.hpp"

namespace rxn {

struct TerminalStyle : TextStyle {
  std::size_t width = 100;
};

/// Text for a terminal or a pipe: headings, wrapped lines and aligned columns.
class TextPage final : public Prose {
 public:
  enum class Ink : std::uint8_t { bold = 1, faint = 2, red = 31, green = 32, yellow = 33, cyan = 36 };
  using Rows = std::vector<std::vector<std::string>>;

  explicit TextPage(TerminalStyle style);

  [[nodiscard]] std::string text(std::string_view plain) const override;
  [[nodiscard]] std::string painted(Ink ink, std::string_view content) const;
  [[nodiscard]] const TerminalStyle& style() const { return style_; }
  /// Columns on the screen, which colour codes do not take.
  static std::size_t width_of(std::string_view content);

  void heading(std::string_view title, std::string_view remark = "");
  /// Breaks at spaces, and indents what follows the first line by `hang` more.
  void line(std::string_view content, std::size_t indent = 2, std::size_t hang = 0);
  /// The same for sentences, which have no list of values to keep whole.
  void paragraph(std::string_view content, std::size_t indent = 0) { wrap(content, indent, 0, false); }
  /// As it is, and with its own line ends.
  void verbatim(std::string_view content) { content_ += content; }
  /// Each row as one line, in aligned columns; nothing if they are too wide.
  [[nodiscard]] std::optional<std::vector<std::string>> align(const Rows& rows) const;
  /// Aligned if they fit, and otherwise wrapped.
  void table(const Rows& rows);

  [[nodiscard]] std::string take() { return std::move(content_); }

 private:
  void wrap(std::string_view content, std::size_t indent, std::size_t hang, bool is_list);

  TerminalStyle style_;
  std::string content_;
};

}  // namespace rxn
