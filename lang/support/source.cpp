#include "lang/support/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>

#include "lang/support/decoding.hpp"
#include "lang/support/diagnostic.hpp"
#include "lang/support/limits.hpp"
#include "lang/support/unpacking.hpp"

namespace rxn {
namespace {

[[noreturn]] void refuse(const std::string& name, std::string_view reason) {
  throw InputError(fmt::format("cannot read '{}': {}", name, reason));
}

/// A file that is no text says what it is in its first bytes. No model can begin with any of these.
void refuse_if_no_text(std::string_view bytes, const std::string& name) {
  const auto is_zip_of = [&](std::string_view member) {
    return bytes.starts_with("PK\x03\x04") && bytes.find(member) != std::string_view::npos;
  };
  const auto kinds = std::to_array<std::pair<bool, std::string_view>>(
      {{is_zip_of("word/"), "a word processor's document (Word, .docx)"},
       {is_zip_of("opendocument.text"), "a word processor's document (OpenDocument, .odt)"},
       {is_zip_of(""), "a zip archive with no model in it (perhaps a spreadsheet)"},
       {bytes.starts_with("{\\rtf"), "a word processor's document (rich text, .rtf)"},
       {bytes.starts_with("\xD0\xCF\x11\xE0"), "a word processor's or spreadsheet's document (Word .doc, or .xls)"},
       {bytes.starts_with("%PDF-"), "a PDF document"}});
  for (const auto& [matches, kind] : kinds) {
    if (!matches) continue;
    throw InputError(
        Diagnostic{{},
                   fmt::format("cannot read '{}': it is {}, not plain text", name, kind),
                   "save the model as plain text, or paste it into a text editor and save that; save a table as CSV"});
  }
}

std::string read_stream(std::FILE* stream, const std::string& name, const std::string& entry = "") {
  constexpr std::size_t block = 1U << 16U;
  std::string bytes;
  while (std::feof(stream) == 0) {
    const std::size_t before = bytes.size();
    bytes.resize(before + block);
    bytes.resize(before + std::fread(bytes.data() + before, 1, block, stream));
    if (std::ferror(stream) != 0) refuse(name, std::generic_category().message(errno));
    if (bytes.size() > limits::file_bytes) {
      refuse(name, fmt::format("it is larger than the limit of {} MB", limits::file_bytes >> 20U));
    }
  }
  bytes = unpacked(std::move(bytes), name, entry);
  refuse_if_no_text(bytes, name);
  return bytes;
}

}  // namespace

Source::Source(std::string name, std::string bytes)
    : name_(std::move(name)), text_(decode_text(std::move(bytes))), line_starts_{0} {
  for (auto end = text_.find('\n'); end != std::string::npos; end = text_.find('\n', end + 1)) {
    line_starts_.push_back(end + 1);
  }
}

std::size_t Source::line_at(std::size_t offset) const {
  return std::ranges::upper_bound(line_starts_, offset) - line_starts_.begin();
}

std::size_t Source::line_start(std::size_t line) const {
  return line_starts_[std::clamp<std::size_t>(line, 1, line_starts_.size()) - 1];
}

std::string_view Source::line_text(std::size_t line) const {
  const auto rest = std::string_view(text_).substr(line_start(line));
  return rest.substr(0, rest.find('\n'));
}

Span Span::of(const Source& source, std::string_view part_of_its_text) {
  const auto begin = static_cast<std::uint32_t>(part_of_its_text.data() - source.text().data());
  return {&source, begin, static_cast<std::uint32_t>(begin + part_of_its_text.size())};
}

std::string_view Span::text() const {
  return source == nullptr ? "" : std::string_view(source->text()).substr(begin, end - begin);
}

std::string read_file(const std::filesystem::path& path) {
  std::error_code ignored;
  if (path.native().find('\0') != std::string::npos) refuse(path, "a file's name cannot hold a zero byte");
  if (std::filesystem::is_directory(path, ignored)) refuse(path, "it is a folder, not a file");
  // A path may lead into an archive.
  std::filesystem::path file = path;
  while (file.has_relative_path() && !std::filesystem::exists(file, ignored)) file = file.parent_path();
  if (!std::filesystem::is_regular_file(file, ignored)) file = path;
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(std::fopen(file.c_str(), "rb"), &std::fclose);
  if (!stream) refuse(path, errno == ENOENT ? "there is no such file" : std::generic_category().message(errno));
  return read_stream(stream.get(), file, file == path ? "" : path.lexically_relative(file).lexically_normal().string());
}

std::string read_standard_input() { return read_stream(stdin, "<stdin>"); }

}  // namespace rxn
