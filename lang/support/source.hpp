#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace rxn {

/// A file's decoded text, under the name by which messages call it.
class Source {
 public:
  Source(std::string name, std::string bytes);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& text() const { return text_; }
  /// Counts from 1.
  [[nodiscard]] std::size_t line_at(std::size_t offset) const;
  [[nodiscard]] std::size_t line_start(std::size_t line) const;
  [[nodiscard]] std::string_view line_text(std::size_t line) const;

 private:
  std::string name_;
  std::string text_;
  std::vector<std::uint32_t> line_starts_;
};

/// A stretch of bytes in a source that outlives it, or nowhere.
struct Span {
  const Source* source = nullptr;
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  static Span of(const Source& source, std::string_view part_of_its_text);
  [[nodiscard]] std::string_view text() const;
  [[nodiscard]] std::size_t line() const { return source == nullptr ? 0 : source->line_at(begin); }
};

/// A gzip file or an archive is unpacked, and `a.zip/b.xml` is an entry of one. Throws InputError for a folder, or a
/// file that is missing, unreadable or past the size limit.
std::string read_file(const std::filesystem::path& path);
std::string read_standard_input();

}  // namespace rxn
