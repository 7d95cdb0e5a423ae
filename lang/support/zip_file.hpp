#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace rxn {

/// A zip archive in memory, read by MiniZip. Nothing is ever written to the disk.
class ZipFile {
 public:
  static bool has_signature(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

  /// The bytes must outlive it. One that is damaged has no entries. Throws InputError past the limit on entries.
  ZipFile(std::string_view bytes, std::string name);
  ZipFile(const ZipFile&) = delete;
  ZipFile& operator=(const ZipFile&) = delete;

  /// The paths of its files, without the hidden ones that macOS adds.
  [[nodiscard]] std::vector<std::string> entries() const;
  [[nodiscard]] bool has(const std::string& entry) const { return offsets_.contains(entry); }
  /// The entry, or its first bytes. Throws InputError if it is damaged or encrypted, and once all that has been
  /// unpacked passes the limit on a file's size.
  std::string read(const std::string& entry, std::size_t most_bytes = SIZE_MAX);

  struct Cursor {
    std::string_view bytes;
    std::size_t position = 0;
  };

 private:
  Cursor cursor_;
  std::string name_;
  std::unique_ptr<void, int (*)(void*)> handle_;
  std::map<std::string, unsigned long> offsets_;
  std::size_t unpacked_bytes_ = 0;
};

}  // namespace rxn
