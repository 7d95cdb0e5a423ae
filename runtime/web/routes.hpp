#pragma once

#include <array>
#include <atomic>

#include "runtime/web/http.hpp"
#include "runtime/web/workspace.hpp"

namespace rxn::web {

/// The live page and what it asks for; docs/live.md lists the routes. Threads can share it.
class Routes {
 public:
  explicit Routes(Workspace& workspace);

  /// The address to open, with the secret in it.
  std::string open_on(int port);
  /// Only what comes from that address.
  [[nodiscard]] bool admits(const Request& request) const;
  Response answer(const Request& request);

 private:
  Response get(std::string_view route) const;
  Response post(std::string_view route, const std::string& body);

  Workspace& workspace_;
  std::string prefix_;
  int port_ = 0;
  /// For each of a few open pages, the number of its latest request. The one before then stops.
  std::array<std::atomic<unsigned>, 64> latest_{};
};

}  // namespace rxn::web
