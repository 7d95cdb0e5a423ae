#pragma once

#include <cstdio>
#include <filesystem>
#include <string>

namespace rxn::cli {

/// Standard output, or a file that is replaced whole or not at all. Make it before the work, so that a bad path is
/// known at once. Only one may be open at a time. Everything throws InputError.
class Output {
 public:
  /// Standard output if the path is empty.
  explicit Output(const std::string& path);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  /// Without a commit, the file stays as it was.
  ~Output();

  void write(std::string_view bytes);
  void flush();
  void commit();
  [[nodiscard]] bool is_terminal() const;

 private:
  void open_beside(const std::filesystem::path& target);
  [[noreturn]] void fail() const;

  std::string name_;
  std::filesystem::path target_;
  std::string temporary_;
  std::FILE* stream_ = stdout;
};

/// Opens, writes and commits.
void write_whole(const std::string& path, std::string_view bytes);

}  // namespace rxn::cli
