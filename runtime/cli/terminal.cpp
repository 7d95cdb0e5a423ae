#include "runtime/cli/terminal.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "lang/syntax/unicode.hpp"
#include "runtime/cli/signals.hpp"

namespace rxn::cli {
namespace {

using namespace std::chrono_literals;

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing changes the environment
  return value == nullptr ? "" : value;
}

bool is_utf8_locale() {
  for (const char* variable : {"LC_ALL", "LC_CTYPE", "LANG"}) {
    const std::string locale = lower_case(environment(variable));
    if (!locale.empty()) return locale.find("utf-8") != std::string::npos || locale.find("utf8") != std::string::npos;
  }
  return false;
}

bool understands_codes(bool is_terminal) { return is_terminal && environment("TERM") != "dumb"; }

TextStyle text_style(bool is_terminal) {
  return {understands_codes(is_terminal) && environment("NO_COLOR").empty(), is_utf8_locale()};
}

void write_error_stream(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stderr); }

}  // namespace

TerminalStyle style_for(const Output& output) {
  TerminalStyle style{text_style(output.is_terminal())};
  winsize size{};
  if (output.is_terminal() && ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0)
    style.width = std::clamp<std::size_t>(size.ws_col, 40, 120);
  return style;
}

bool is_desktop_terminal() {
  return isatty(STDOUT_FILENO) != 0 && (!environment("DISPLAY").empty() || !environment("WAYLAND_DISPLAY").empty());
}

void show(const Diagnostic& diagnostic) {
  write_error_stream(render(diagnostic, text_style(isatty(STDERR_FILENO) != 0)));
}

void show_note(std::string message) { show({{}, std::move(message), "", Severity::note}); }

ProgressLine::ProgressLine(std::string activity, bool shares_terminal)
    : activity_(std::move(activity)),
      is_wanted_(!shares_terminal && understands_codes(isatty(STDERR_FILENO) != 0)),
      next_update_(std::chrono::steady_clock::now() + 1s) {}

ProgressLine::~ProgressLine() {
  if (is_shown_) write_error_stream("\r\x1b[K");
  wipe_line_on_signal(false);
}

Progress ProgressLine::callback() {
  return is_wanted_ ? Progress([this](double share) { update(share); }) : Progress();
}

void ProgressLine::update(double share) {
  const auto now = std::chrono::steady_clock::now();
  if (now < next_update_) return;
  next_update_ = now + 100ms;
  is_shown_ = true;
  wipe_line_on_signal(true);
  write_error_stream(fmt::format("\r{}: {:.1f}% (Ctrl-C stops it)\x1b[K", activity_, 100 * share));
}

}  // namespace rxn::cli
