#include "runtime/engine/session/session.hpp"

#include <fmt/format.h>
#include <map>
#include <nlohmann/json.hpp>

#include "lang/support/checkpoint.hpp"
#include "runtime/engine/session/json_request.hpp"
#include "runtime/engine/session/json_text.hpp"

namespace rxn::engine {
namespace {

/// Reads each file once, so that a model stays as it was given, whatever becomes of its files or the working folder.
FileLoader remembering(FileLoader loader) {
  struct Memory {
    std::mutex mutex;
    std::map<std::filesystem::path, std::string> files;
  };
  return [loader = std::move(loader), memory = std::make_shared<Memory>()](const std::filesystem::path& path) {
    const std::scoped_lock lock(memory->mutex);
    const std::filesystem::path name = path.lexically_normal();
    if (!memory->files.contains(name)) memory->files.emplace(name, loader(path));
    return memory->files.at(name);
  };
}

ModelFile given_model(const Json& model, const Session::Setup& setup) {
  if (!model.is_object() || model.contains("text") == model.contains("path"))
    throw UsageError(R"("model" must be an object with either "text" or "path")",
                     R"(write "model": {"text": "X -1-> 0; X = 1"})");
  for (const auto& item : model.items()) chosen_among({"text", "path", "name", "files"}, item.key(), R"("model")");
  const char* naming_key = model.contains("path") ? "path" : "name";
  const std::string name = model.contains(naming_key) ? text_in(model[naming_key], fmt::format(R"("{}")", naming_key))
                                                      : (setup.path.empty() ? "model.rxn" : setup.path);
  const FileLoader loader = with_given_files(model.value("files", Json::object()), name, setup.loader);
  return {
      std::make_shared<const Source>(name, model.contains("text") ? text_in(model["text"], R"("text")") : loader(name)),
      remembering(loader), loader};
}

bool gives_model(const Json& request) { return request.contains("model") && !request["model"].is_null(); }

Json read_json(std::string_view request) {
  try {
    return parse_request(request);
  } catch (const Json::exception& error) {
    const std::string_view reason = error.what();
    throw UsageError(fmt::format("the request is not JSON: {}", reason.substr(reason.find(' ') + 1)));
  }
}

}  // namespace

/// The client of one request.
class Session::Collector final : public Client {
 public:
  Collector(Session& session, const Json& request, Format format, const Progress& progress, Reply& reply)
      : session_(session), request_(request), progress_(progress), reply_(reply) {
    result = {format, {{.wording = reply.wording}}};
    caption = {Format::json, result.style};
  }

  ModelFile model_file() override {
    ModelFile file = find_model();
    reply_.source = file.source;
    return file;
  }

  PreparedModel prepare(const std::shared_ptr<const Source>& source, const ReadOptions& options) override {
    return session_.cache_.prepare(source, options);
  }

  void tell(const Diagnostic& message) override { reply_.messages.push_back(message); }

  Progress begin(std::string_view /*activity*/) override {
    if (progress_) progress_(0);
    return progress_;
  }

  void write(std::string_view bytes) override {
    make_room(bytes.size());
    reply_.bytes += bytes;
  }

  void write_caption(std::string_view text) override { reply_.caption = text; }

  void keep_equations(const PreparedModel& prepared) override {
    reply_.equations = std::make_shared<RightHandSide>(prepared);
  }

  void write_names(const std::vector<std::string>& names) override {
    reply_.names = names;
    reply_.columns.resize(names.size());
  }

  void write_rows(std::span<const double> cells) override {
    make_room(cells.size_bytes());
    for (auto cell = cells.begin(); cell != cells.end();) {
      for (std::vector<double>& column : reply_.columns) column.push_back(*cell++);
    }
  }

 private:
  ModelFile find_model() {
    const Setup& setup = session_.setup_;
    const bool is_given = gives_model(request_);
    if (!is_given && !setup.path.empty()) return given_model({{"path", setup.path}}, setup);
    const ModelFile given = is_given ? given_model(request_["model"], setup) : ModelFile();
    const std::scoped_lock lock(session_.mutex_);
    if (is_given) session_.last_file_ = given;
    if (!session_.last_file_.source)
      throw UsageError("no model was given", R"(add "model": {"text": "X -1-> 0; X = 1"})");
    return session_.last_file_;
  }

  void make_room(std::size_t bytes) {
    const std::size_t most = session_.setup_.most_reply_bytes;
    if ((size_ += bytes) <= most) return;
    throw InputError(Diagnostic{{},
                                fmt::format("the result is larger than the limit of {} MB for one reply", most >> 20U),
                                "ask for fewer rows or columns"});
  }

  Session& session_;
  const Json& request_;
  const Progress& progress_;
  Reply& reply_;
  std::size_t size_ = 0;
};

void Session::forget_model() {
  const std::scoped_lock lock(mutex_);
  last_file_ = {};
}

Reply Session::ask(std::string_view request, const Progress& progress) {
  Reply reply{.wording = json_wording()};
  reply.status = guarded(
      [&] {
        double share = 0;
        const Progress noting = progress ? [&](double done) { progress(share = done); } : Progress();
        const Polling polling([&] {
          if (progress) progress(share);
        });
        const Json json = read_json(request);
        if (gives_model(json)) forget_model();
        reply.wording = named_wording(json);
        const JsonRequest read = read_request(json);
        Collector client(*this, json, read.format, noting, reply);
        const Status status = read.request->answer(client).status;
        reply.format = read.format;
        return status;
      },
      [&](const Diagnostic& message) { reply.messages.push_back(message); });
  if (reply.format) return reply;
  // Part of a result could be taken for the whole.
  return {reply.status, std::nullopt, std::move(reply.messages), reply.source, reply.wording};
}

}  // namespace rxn::engine
