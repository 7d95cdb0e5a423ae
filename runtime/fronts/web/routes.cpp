#include "runtime/fronts/web/routes.hpp"

#include <fmt/format.h>

#include <chrono>
#include <nlohmann/json.hpp>
#include <random>

#include "lang/support/unicode.hpp"
#include "runtime/engine/session/json_text.hpp"
#include "runtime/fronts/web/assets.hpp"
#include "runtime/output/report/lesson_page.hpp"

namespace rxn::web {
namespace {

constexpr auto longest_work = std::chrono::seconds(10);
constexpr std::size_t most_reply_bytes = std::size_t{32} << 20U;
constexpr int bad_request = 400;
constexpr int not_found = 404;

Response json_response(const Json& json) { return {.body = engine::json_text(json)}; }

std::string media_type(std::string_view name) {
  const std::string_view ending = name.substr(name.rfind('.') + 1);
  return fmt::format("text/{}; charset=utf-8", ending == "js" ? "javascript" : ending);
}

FileLoader loader_in(const Workspace& workspace) {
  return [&workspace](const std::filesystem::path& path) { return workspace.read_in_folder(path); };
}

/// Cancels the work once it has had its time.
Progress with_deadline() {
  return [deadline = std::chrono::steady_clock::now() + longest_work](double /*share*/) {
    if (std::chrono::steady_clock::now() > deadline) throw engine::Cancelled();
  };
}

Diagnostic out_of_time() {
  return {{},
          fmt::format("this takes longer than the page's limit of {} seconds", longest_work.count()),
          "shorten the run, or use the command line"};
}

}  // namespace

Routes::Routes(Workspace& workspace, const engine::ModelOptions& presets, Wording wording)
    : workspace_(workspace),
      page_(workspace.path().empty() ? "model.rxn" : workspace.path().string(), loader_in(workspace), presets, wording),
      session_({loader_in(workspace), workspace.path().string(), most_reply_bytes}) {
  std::random_device entropy;
  prefix_ = fmt::format("/{:08x}{:08x}{:08x}{:08x}/", entropy(), entropy(), entropy(), entropy());
}

std::string Routes::open_on(int port) { return fmt::format("http://127.0.0.1:{}{}", port_ = port, prefix_); }

bool Routes::admits(const Request& request) const {
  const std::string port = port_ == 80 ? "" : fmt::format(":{}", port_);
  const bool is_local = request.host == "127.0.0.1" + port || request.host == "localhost" + port;
  // Every byte is compared, so that the time taken does not give the secret away.
  unsigned difference = request.path.size() < prefix_.size() ? 1 : 0;
  for (std::size_t i = 0; i < std::min(prefix_.size(), request.path.size()); ++i)
    difference |= static_cast<unsigned>(prefix_[i] != request.path[i]);
  return is_local && (request.origin.empty() || request.origin == "http://" + request.host) && difference == 0;
}

Response Routes::answer(const Request& request) {
  const std::string_view route = std::string_view(request.path).substr(prefix_.size());
  try {
    return request.method == "POST" ? post(route, request.body) : get(route);
  } catch (const Json::exception& error) {
    return {bad_request, "text/plain", error.what()};
  } catch (const InputError& error) {
    return {.body = engine::LivePage::errors(error.diagnostics())};
  } catch (const std::exception& error) {
    return {.body = engine::LivePage::errors({{{}, error.what()}})};
  }
}

Response Routes::get(std::string_view route) const {
  if (route == "lesson.css") return {.type = media_type(route), .body = lesson_style()};
  if (const EmbeddedFile* asset = find_file(page_assets(), route.empty() ? "index.html" : route))
    return {.type = media_type(asset->name), .body = std::string(asset->text)};
  if (route == "file") {
    const Workspace::Snapshot file = workspace_.read();
    return json_response(
        {{"path", printable(workspace_.path().string())}, {"text", file.text}, {"version", file.version}});
  }
  if (route == "examples") return {.body = engine::LivePage::examples()};
  return {not_found};
}

Response Routes::post(std::string_view route, const std::string& body) {
  if (route == "ask") return ask(body);
  if (route == "decode") return {.body = engine::LivePage::decode(body)};
  const Json request = engine::parse_request(body);
  if (route == "stop") return json_response({{"replaced", ++latest_of(request) > 0}});
  if (route == "view" || route == "download") return view_or_download(request, route == "view");
  if (route != "save") return {not_found};
  const auto version = workspace_.save(request.at("text"), request.at("version"));
  return json_response({{"version", version ? Json(*version) : Json()}});
}

Response Routes::ask(const std::string& body) {
  engine::Reply reply = session_.ask(body, with_deadline());
  if (reply.status == engine::Status::cancelled) reply.messages.push_back(out_of_time());
  if (reply.format && engine::facts_of(*reply.format).is_binary)
    return {.type = std::string(engine::facts_of(*reply.format).media_type), .body = std::move(reply.bytes)};
  return {.body = reply.summary_and_result()};
}

std::atomic<unsigned>& Routes::latest_of(const Json& request) {
  return latest_[request.value("page", 0U) % latest_.size()];
}

Response Routes::view_or_download(const Json& request, bool is_view) {
  std::atomic<unsigned>& latest = latest_of(request);
  const unsigned number = is_view ? ++latest : 0;
  const auto is_replaced = [&] { return is_view && latest != number; };
  const Progress watch = [&, in_time = with_deadline()](double share) {
    if (is_replaced()) throw engine::Cancelled();
    in_time(share);
  };
  try {
    if (is_view) return {.body = page_.view(request, watch)};
    std::optional<std::string> file = page_.download(request, watch);
    return file ? Response{.type = "application/octet-stream", .body = std::move(*file)} : Response{not_found};
  } catch (const engine::Cancelled&) {
    return is_replaced() ? json_response({{"replaced", true}})
                         : Response{.body = engine::LivePage::errors({out_of_time()})};
  }
}

}  // namespace rxn::web
