#include "lang/support/zip_file.hpp"

#include <fmt/format.h>
#include <minizip/unzip.h>

#include <algorithm>
#include <filesystem>

#include "lang/support/diagnostic.hpp"
#include "lang/support/limits.hpp"

namespace rxn {
namespace {

ZipFile::Cursor& cursor_of(void* stream) { return *static_cast<ZipFile::Cursor*>(stream); }

void* open_in_memory(ZipFile::Cursor& cursor) {
  zlib_filefunc_def calls{};
  calls.opaque = &cursor;
  calls.zopen_file = [](void* opaque, const char*, int) { return opaque; };
  calls.zread_file = [](void*, void* stream, void* buffer, uLong size) -> uLong {
    auto& [bytes, position] = cursor_of(stream);
    const std::size_t count = bytes.copy(static_cast<char*>(buffer), size, position);
    position += count;
    return count;
  };
  calls.ztell_file = [](void*, void* stream) { return static_cast<long>(cursor_of(stream).position); };
  calls.zseek_file = [](void*, void* stream, uLong offset, int origin) -> long {
    auto& [bytes, position] = cursor_of(stream);
    const std::size_t from =
        origin == ZLIB_FILEFUNC_SEEK_SET ? 0 : (origin == ZLIB_FILEFUNC_SEEK_CUR ? position : bytes.size());
    if (offset > bytes.size() - from) return -1;
    position = from + offset;
    return 0;
  };
  calls.zclose_file = calls.zerror_file = [](void*, void*) { return 0; };
  return unzOpen2("", &calls);
}

}  // namespace

ZipFile::ZipFile(std::string_view bytes, std::string name)
    : cursor_{bytes}, name_(std::move(name)), handle_(open_in_memory(cursor_), &unzClose) {
  if (!handle_) return;
  std::size_t count = 0;
  for (int outcome = unzGoToFirstFile(handle_.get()); outcome == UNZ_OK; outcome = unzGoToNextFile(handle_.get())) {
    if (++count > limits::archive_entries)
      throw InputError(
          fmt::format("cannot read '{}': it has more than the limit of {} files", name_, limits::archive_entries));
    constexpr std::size_t longest_path = 1000;
    std::string path(longest_path + 1, '\0');
    // MiniZip 1.1 writes to it even if it is null.
    unz_file_info unused{};
    if (unzGetCurrentFileInfo(handle_.get(), &unused, path.data(), longest_path, nullptr, 0, nullptr, 0) != UNZ_OK)
      return;
    path.resize(path.find('\0'));
    std::ranges::replace(path, '\\', '/');
    const std::filesystem::path plain = std::filesystem::path(path).lexically_normal().relative_path();
    if (plain.has_filename() && !plain.filename().string().starts_with('.'))
      offsets_.emplace(plain, unzGetOffset(handle_.get()));
  }
}

std::vector<std::string> ZipFile::entries() const {
  std::vector<std::string> paths;
  for (const auto& [path, offset] : offsets_) paths.push_back(path);
  return paths;
}

std::string ZipFile::read(const std::string& entry, std::size_t most_bytes) {
  const auto refuse = [&](std::string_view reason) {
    throw InputError(fmt::format("cannot read '{}': {}", name_, reason));
  };
  const std::string damaged =
      fmt::format("'{}' in it is damaged, encrypted, or packed in a way that is not supported", entry);
  if (!has(entry)) refuse(fmt::format("it holds no '{}'", entry));
  int method = 0;
  if (unzSetOffset(handle_.get(), offsets_[entry]) != UNZ_OK ||
      unzOpenCurrentFile2(handle_.get(), &method, nullptr, 0) != UNZ_OK || (method != 0 && method != Z_DEFLATED))
    refuse(damaged);
  std::string text;
  for (int count = 1; count > 0 && text.size() < most_bytes;) {
    const std::size_t before = text.size();
    text.resize(before + std::min<std::size_t>(most_bytes - before, 1U << 14U));
    count = unzReadCurrentFile(handle_.get(), &text[before], text.size() - before);
    if (count < 0) refuse(damaged);
    text.resize(before + count);
    if ((unpacked_bytes_ += count) > limits::file_bytes)
      refuse(fmt::format("unpacked, it is larger than the limit of {} MB", limits::file_bytes >> 20U));
  }
  if (unzCloseCurrentFile(handle_.get()) != UNZ_OK) refuse(damaged);
  return text;
}

}  // namespace rxn
