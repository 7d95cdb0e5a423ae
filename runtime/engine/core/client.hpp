#pragma once

#include "runtime/engine/core/formats.hpp"
#include "runtime/engine/core/prepared_model.hpp"
#include "runtime/numerics/simulate/run.hpp"
#include "runtime/output/report/text_page.hpp"

namespace rxn::engine {

/// How a request ended. The first four are the program's exit statuses.
enum class Status : std::uint8_t {
  done,
  /// The model is wrong, unreadable, unsupported or past a limit.
  bad_input,
  bad_request,
  /// A run could not be finished. What was computed up to there has been given.
  unfinished,
  cancelled,
};

/// A client's Progress throws this to stop the work. It is no std::exception, so that nothing on the way takes it for
/// a fault of the model.
struct Cancelled {};

/// Where part of an answer goes.
struct Destination {
  Format format = Format::text;
  TerminalStyle style{};
  bool is_terminal = false;
  /// The user named a file for it.
  bool is_file = false;
};

struct ModelFile {
  std::shared_ptr<const Source> source;
  /// For the files that it uses.
  FileLoader loader;
  /// For a table of data, if `loader` would give a file as it was when the model was read.
  FileLoader fresh_loader{};
};

/// All that a front does for a request: it supplies the model, and takes messages and the result.
class Client {
 public:
  virtual ~Client() = default;

  /// Throws InputError.
  virtual ModelFile model_file() = 0;
  /// Reads the model, unless the front has kept it.
  virtual PreparedModel prepare(const std::shared_ptr<const Source>& source, const ReadOptions& options);

  virtual void tell(const Diagnostic& message) = 0;
  /// The request is sound, and the work begins. Nothing is written before this. `activity` is a word such as "running".
  virtual Progress begin(std::string_view activity) = 0;
  /// The next bytes of the result.
  virtual void write(std::string_view bytes) = 0;
  /// Words that go with a picture, in the format of `caption`.
  virtual void write_caption(std::string_view text) = 0;
  /// For Format::columns: their names, and then whole rows one after another.
  virtual void write_names(const std::vector<std::string>& /*names*/) {}
  virtual void write_rows(std::span<const double> /*cells*/) {}
  /// For a front that can evaluate the equations of this model, which has all its values.
  virtual void keep_equations(const PreparedModel& /*prepared*/) {}
  /// How a newcomer tries an example on this front, line by line.
  [[nodiscard]] virtual std::vector<std::string> first_steps() const { return {}; }

  [[nodiscard]] const Wording& wording() const { return result.style.wording; }
  void note(std::string message) { tell({{}, std::move(message), "", Severity::note}); }

  Destination result, caption;
};

/// Gives the status of `work`, or that of what it throws, and then tells why.
Status guarded(const std::function<Status()>& work, const std::function<void(const Diagnostic&)>& tell);

}  // namespace rxn::engine
