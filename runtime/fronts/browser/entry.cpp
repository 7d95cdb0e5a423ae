// The live page's routes, inside a browser's worker.
#include <nlohmann/json.hpp>

#include "runtime/engine/live/live_page.hpp"
#include "runtime/engine/session/json_text.hpp"
#include "runtime/engine/session/session.hpp"
#include "runtime/output/report/lesson_page.hpp"

extern "C" {
void rxn_tell_progress(double share);
void rxn_tell_reply(const char* bytes, std::size_t size, bool is_file);
}

namespace rxn::browser {
namespace {

using engine::LivePage;

struct Answer {
  std::string bytes;
  bool is_file = false;
};

std::string inbox;

std::string refuse_file(const std::filesystem::path& path) {
  throw InputError("the page does not have '" + path.filename().string() + "'; open it together with the model");
}

Answer answer(std::string_view route, const std::string& body) {
  static LivePage page("model.rxn", refuse_file, {}, {});
  if (route == "lesson.css") return {lesson_style(), true};
  if (route == "examples") return {LivePage::examples()};
  if (route == "decode") return {LivePage::decode(body)};
  if (route == "ask") return {engine::Session({refuse_file}).ask(body, rxn_tell_progress).summary_and_result()};
  const Json request = engine::parse_request(body);
  if (route == "view") return {page.view(request, rxn_tell_progress)};
  return {page.download(request, rxn_tell_progress).value(), true};
}

Answer answer_or_errors(std::string_view message) {
  const std::size_t end_of_route = message.find('\n');
  try {
    return answer(message.substr(0, end_of_route), std::string(message.substr(end_of_route + 1)));
  } catch (const InputError& error) {
    return {LivePage::errors(error.diagnostics())};
  } catch (const std::bad_alloc&) {
    return {LivePage::errors({{{}, "this needs more memory than the page has", "use the installed program"}})};
  } catch (const std::exception& error) {
    return {LivePage::errors({{{}, error.what()}})};
  }
}

}  // namespace
}  // namespace rxn::browser

/// Room for the next message: a route, a line feed and a body.
extern "C" char* rxn_inbox(std::size_t size) {
  rxn::browser::inbox.resize(size);
  return rxn::browser::inbox.data();
}

extern "C" void rxn_answer() {
  const auto [bytes, is_file] = rxn::browser::answer_or_errors(rxn::browser::inbox);
  rxn_tell_reply(bytes.data(), bytes.size(), is_file);
}
