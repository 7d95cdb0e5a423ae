#include "runtime/fronts/cli/terminal.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "lang/support/unicode.hpp"
#include "runtime/fronts/cli/signals.hpp"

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

std::optional<std::string> spell(const Control& control) {
  if (control.kind == Control::Kind::command) return "rxnrun " + control.name;
  std::string flag = "--" + control.name;
  std::ranges::replace(flag, '_', '-');
  return flag + (control.value.empty() ? "" : " " + control.value);
}

TextStyle text_style(bool is_terminal) {
  return {understands_codes(is_terminal) && environment("NO_COLOR").empty(), is_utf8_locale(), {spell}};
}

void write_error_stream(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stderr); }

}  // namespace

Wording wording() { return {spell}; }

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

Progress ProgressLine::start(std::string_view activity) {
  if (!understands_codes(isatty(STDERR_FILENO) != 0)) return {};
  activity_ = activity;
  next_update_ = std::chrono::steady_clock::now() + 1s;
  return [this](double share) { update(share); };
}

void ProgressLine::wipe() {
  if (std::exchange(is_shown_, false)) write_error_stream("\r\x1b[K");
  wipe_line_on_signal(false);
}

void ProgressLine::stop() {
  wipe();
  next_update_ = std::chrono::steady_clock::time_point::max();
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
