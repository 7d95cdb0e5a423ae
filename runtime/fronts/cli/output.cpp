#include "runtime/fronts/cli/output.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "lang/support/diagnostic.hpp"
#include "runtime/fronts/cli/signals.hpp"

namespace rxn::cli {

Output::Output(const std::string& path) : name_(path.empty() ? "standard output" : "'" + path + "'") {
  if (path.empty()) return;
  std::error_code ignored;
  const auto status = std::filesystem::status(path, ignored);
  if (std::filesystem::exists(status) && !std::filesystem::is_regular_file(status)) {
    // A pipe or a device cannot be replaced.
    stream_ = std::fopen(path.c_str(), "wb");
    if (stream_ == nullptr) fail();
    return;
  }
  // A link stays a link: it is the file behind it that is replaced.
  const std::filesystem::path resolved = std::filesystem::weakly_canonical(path, ignored);
  open_beside(resolved.empty() ? std::filesystem::path(path) : resolved);
}

void Output::open_beside(const std::filesystem::path& target) {
  struct stat existing{};
  const bool exists = stat(target.c_str(), &existing) == 0;
  if (exists && access(target.c_str(), W_OK) != 0) fail();
  std::string pattern = target.parent_path() / ".rxnrun-XXXXXX";
  // A signal between making the file and naming it for removal would leave it behind.
  const HeldSignals held;
  const int descriptor = mkstemp(pattern.data());
  if (descriptor < 0) fail();
  target_ = target;
  temporary_ = std::move(pattern);
  remove_on_signal(temporary_.c_str());
  const mode_t mask = umask(0);
  umask(mask);
  constexpr mode_t readable_and_writable = 0666;
  fchmod(descriptor, exists ? existing.st_mode : readable_and_writable & ~mask);
  stream_ = fdopen(descriptor, "wb");
  if (stream_ != nullptr) return;
  close(descriptor);
  unlink(temporary_.c_str());
  remove_on_signal(nullptr);
  throw std::bad_alloc();
}

Output::~Output() {
  if (stream_ != nullptr && stream_ != stdout) std::fclose(stream_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
  remove_on_signal(nullptr);
}

void Output::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), stream_) != bytes.size()) fail();
}

void Output::flush() {
  if (std::fflush(stream_) != 0) fail();
}

void Output::commit() {
  flush();
  if (temporary_.empty()) return;
  if (fsync(fileno(stream_)) != 0 || std::fclose(std::exchange(stream_, nullptr)) != 0) fail();
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  remove_on_signal(nullptr);
  temporary_.clear();
}

bool Output::is_terminal() const { return isatty(fileno(stream_)) != 0; }

void Output::fail() const {
  throw InputError(fmt::format("cannot write {}: {}", name_,
                               errno == ENOENT ? "its folder does not exist" : std::generic_category().message(errno)));
}

void write_whole(const std::string& path, std::string_view bytes) {
  Output output(path);
  output.write(bytes);
  output.commit();
}

}  // namespace rxn::cli
