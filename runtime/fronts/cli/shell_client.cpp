#include "runtime/fronts/cli/shell_client.hpp"

#include <fmt/format.h>

#include "runtime/fronts/cli/endings.hpp"

namespace rxn::cli {

ShellClient::ShellClient(const CommandLine& line) : line_(line), files_(line.model, line.output) {
  const Output standard("");
  const ChosenFormats formats = choose_formats(line, standard.is_terminal());
  caption = {formats.caption, style_for(standard), standard.is_terminal()};
  result = {formats.result, caption.style, false, !line.output.empty()};
}

engine::Status ShellClient::run() {
  const engine::Outcome outcome = line_.request->answer(*this);
  progress_.wipe();
  // A faulty `use` hides which files the model needs, and the output may be one of them.
  if (std::error_code ignored; outcome.is_draft && std::filesystem::is_regular_file(line_.output, ignored)) {
    note(fmt::format("'{}' is left as it was, as the text still has errors; to get the text, give -o a new name",
                     line_.output));
    return outcome.status;
  }
  if (output_) output_->commit();
  output_.reset();
  write_whole("", caption_text_);
  return outcome.status;
}

engine::ModelFile ShellClient::model_file() { return files_.open(); }

engine::PreparedModel ShellClient::prepare(const std::shared_ptr<const Source>& source, const ReadOptions& options) {
  // It is never destroyed: ending the process frees a large model far quicker.
  static const auto* const kept = new engine::PreparedModel(Client::prepare(source, options));
  return *kept;
}

void ShellClient::tell(const Diagnostic& message) {
  progress_.wipe();
  // Where both streams go to one place, a message follows the rows that came before it.
  if (output_) output_->flush();
  show(message);
}

Progress ShellClient::begin(std::string_view activity) {
  files_.protect_used_files();
  const Output& output = output_.emplace(line_.output);
  result.style = style_for(output);
  result.is_terminal = output.is_terminal();
  return progress_.start(activity);
}

void ShellClient::write(std::string_view bytes) {
  // Rows that go to the terminal are their own sign of progress.
  if (result.is_terminal) progress_.stop();
  output_.value().write(bytes);
}

std::vector<std::string> ShellClient::first_steps() const {
  return {"rxnrun examples rabbits_foxes > model.rxn", "rxnrun model.rxn"};
}

}  // namespace rxn::cli
