#include <httplib.h>

#include <csignal>

#include "runtime/fronts/web/http.hpp"

void rxn_serve_http(const rxn::web::Service* service) {
  using namespace rxn::web;
  const auto convert = [](const httplib::Request& request) {
    return Request{request.method, request.path, request.get_header_value("Host"), request.get_header_value("Origin"),
                   request.body};
  };
  // A browser that has gone away must not end the server.
  std::signal(SIGPIPE, SIG_IGN);
  httplib::Server server;
  // The library's default would let a second server share the port.
  server.set_socket_options([](socket_t socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  server.set_tcp_nodelay(true);
  server.set_payload_max_length(most_request_bytes);
  constexpr std::size_t requests_on_a_connection = 1000;
  server.set_keep_alive_max_count(requests_on_a_connection);
  server.set_default_headers(
      {{"Content-Security-Policy",
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; frame-ancestors 'none'"},
       {"X-Content-Type-Options", "nosniff"},
       {"Referrer-Policy", "same-origin"},
       {"Cache-Control", "no-store"}});
  server.set_pre_routing_handler([&](const httplib::Request& request, httplib::Response& response) {
    // The limit on a body's size does not reach one that is sent in chunks or compressed.
    const bool is_measured = !request.has_header("Transfer-Encoding") && !request.has_header("Content-Encoding") &&
                             (request.method != "POST" || request.has_header("Content-Length"));
    if (is_measured && service->admits(convert(request))) return httplib::Server::HandlerResponse::Unhandled;
    constexpr int forbidden = 403;
    response.status = forbidden;
    response.set_header("Connection", "close");
    response.set_content("Open the whole address that rxnrun printed.\n", "text/plain");
    return httplib::Server::HandlerResponse::Handled;
  });
  const auto answer = [&](const httplib::Request& request, httplib::Response& response) {
    Response result = service->answer(convert(request));
    response.status = result.status;
    // With a charset the library does not compress, which on one machine would only cost time.
    response.set_header("Content-Type", result.type + (result.type == "application/json" ? "; charset=utf-8" : ""));
    response.body = std::move(result.body);
  };
  server.Get(".{0,200}", answer);
  server.Post(".{0,200}", answer);
  const std::string loopback = "127.0.0.1";
  const int port = service->port == 0 ? server.bind_to_any_port(loopback)
                                      : (server.bind_to_port(loopback, service->port) ? service->port : -1);
  if (port < 0) return;
  service->on_listening(port);
  server.listen_after_bind();
}
