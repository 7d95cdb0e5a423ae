#pragma once

#include <array>
#include <atomic>

#include "runtime/engine/live/live_page.hpp"
#include "runtime/engine/session/session.hpp"
#include "runtime/fronts/web/http.hpp"
#include "runtime/fronts/web/workspace.hpp"

namespace rxn::web {

/// The live page and what it asks for; docs/live.md lists the routes. Threads can share it.
class Routes {
 public:
  /// The page starts from the `presets`, which were given to a front with that `wording`. Throws UsageError.
  Routes(Workspace& workspace, const engine::ModelOptions& presets, Wording wording);

  /// The address to open, with the secret in it.
  std::string open_on(int port);
  /// Only what comes from that address.
  [[nodiscard]] bool admits(const Request& request) const;
  Response answer(const Request& request);

 private:
  Response get(std::string_view route) const;
  Response post(std::string_view route, const std::string& body);
  Response ask(const std::string& body);
  std::atomic<unsigned>& latest_of(const Json& request);
  Response view_or_download(const Json& request, bool is_view);

  Workspace& workspace_;
  engine::LivePage page_;
  engine::Session session_;
  std::string prefix_;
  int port_ = 0;
  /// For each of a few open pages, the number of its latest request. The one before then stops.
  std::array<std::atomic<unsigned>, 64> latest_{};
};

}  // namespace rxn::web
