#pragma once

#include <functional>
#include <string>
#include <vector>

#include "lang/support/plugin.hpp"

/// The plug-in that holds cpp-httplib, whose TLS and compression libraries are slow to load.
namespace rxn::web {

constexpr std::size_t most_request_bytes = std::size_t{2} << 20U;

struct Request {
  std::string method, path, host, origin, body;
};

struct Response {
  int status = 200;
  std::string type = "application/json";
  std::string body{};
};

struct Service {
  /// 0 for any that is free.
  int port;
  std::function<void(int port)> on_listening;
  /// Called on several threads, before the body is read. Whether to go on.
  std::function<bool(const Request&)> admits;
  std::function<Response(const Request&)> answer;
};

}  // namespace rxn::web

/// Serves on the loopback address until the program ends. Returns only if the port cannot be had.
RXN_PLUGIN_ENTRY void rxn_serve_http(const rxn::web::Service* service);
