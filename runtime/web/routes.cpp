#include "runtime/web/routes.hpp"

#include <fmt/format.h>

#include <chrono>
#include <random>

#include "examples/examples.hpp"
#include "lang/syntax/unicode.hpp"
#include "runtime/figure/picture_file.hpp"
#include "runtime/report/lesson_page.hpp"
#include "runtime/web/assets.hpp"
#include "runtime/web/messages.hpp"

namespace rxn::web {
namespace {

constexpr auto longest_work = std::chrono::seconds(10);
constexpr int bad_request = 400;
constexpr int not_found = 404;
constexpr int deepest_request = 10;

/// Not a std::exception, so that nothing on the way takes it for a fault of the model.
struct Stopped {
  bool is_replaced;
};

Response json_response(const Json& json) { return {.body = json.dump(-1, ' ', false, Json::error_handler_t::replace)}; }

Response failure(const std::string& message, const std::string& help = "") {
  return json_response({{"errors", describe({{{}, message, help}}, "")}});
}

std::string media_type(std::string_view name) {
  const std::string_view ending = name.substr(name.rfind('.') + 1);
  return fmt::format("text/{}; charset=utf-8", ending == "js" ? "javascript" : ending);
}

Response download(const Scene& scene, const std::string& name) {
  const std::filesystem::path file = name;
  const std::string bytes_type = "application/octet-stream";
  if (const auto format = picture_format(file.extension().string()))
    return {.type = bytes_type, .body = picture_file(scene.picture(file.stem()), *format)};
  if (name == "run.csv") return {.type = bytes_type, .body = scene.csv()};
  if (name == "lesson.html")
    return {.type = bytes_type, .body = lesson_page(scene.kernel, scene.whole, scene.settings)};
  if (name == "model.rxn") return {.type = bytes_type, .body = scene.text_with_values()};
  return {not_found};
}

}  // namespace

Routes::Routes(Workspace& workspace) : workspace_(workspace) {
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
    return json_response({{"errors", describe(error.diagnostics(),
                                              workspace_.path().empty() ? "model.rxn" : workspace_.path().string())}});
  } catch (const Stopped& stopped) {
    if (stopped.is_replaced) return json_response({{"replaced", true}});
    return failure(fmt::format("this takes longer than the page's limit of {} seconds", longest_work.count()),
                   "shorten the run, or use the command line");
  } catch (const std::exception& error) {
    return failure(error.what());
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
  if (route != "examples") return {not_found};
  Json list = Json::array();
  for (const EmbeddedFile& file : example_files()) {
    list.push_back(
        {{"name", file.name},
         {"title", workspace_.path().empty() ? workspace_.read_text(std::string(file.text)).model.title : ""},
         {"text", file.text}});
  }
  return json_response(list);
}

Response Routes::post(std::string_view route, const std::string& body) {
  const Json request = Json::parse(body, [](int depth, Json::parse_event_t, const Json&) {
    if (depth > deepest_request) throw InputError("the request is nested too deeply");
    return true;
  });
  if (route == "save") {
    const auto version = workspace_.save(request.at("text"), request.at("version"));
    return json_response({{"version", version ? Json(*version) : Json()}});
  }
  if (route != "view" && route != "download") return {not_found};
  std::atomic<unsigned>& latest = latest_[request.value("page", 0U) % latest_.size()];
  const bool is_view = route == "view";
  const unsigned number = is_view ? ++latest : 0;
  const Progress watch = [&, deadline = std::chrono::steady_clock::now() + longest_work](double /*share*/) {
    if (is_view && latest != number) throw Stopped{true};
    if (std::chrono::steady_clock::now() > deadline) throw Stopped{false};
  };
  Wishes wishes = read_wishes(request);
  wishes.plot.has_title = !is_view;
  const Scene scene(workspace_, std::move(wishes), watch);
  return is_view ? json_response(describe(scene, request.value("tab", "") == "bifurcation"))
                 : download(scene, request.at("name"));
}

}  // namespace rxn::web
