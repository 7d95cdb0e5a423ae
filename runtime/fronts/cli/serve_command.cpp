#include "runtime/fronts/cli/serve_command.hpp"

#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <thread>

#include "lang/support/platform.hpp"
#include "runtime/engine/requests/handout.hpp"
#include "runtime/fronts/cli/terminal.hpp"
#include "runtime/fronts/web/routes.hpp"

// POSIX leaves it to the program to declare this.
extern "C" char** environ;  // NOLINT(readability-redundant-declaration)

namespace rxn::cli {
namespace {

void open_in_browser(std::string address) {
  std::string opener = platform::opener();
  const std::array<char*, 3> words{opener.data(), address.data(), nullptr};
  pid_t child = 0;
  if (posix_spawnp(&child, opener.c_str(), nullptr, nullptr, words.data(), environ) == 0)
    std::thread([child] { waitpid(child, nullptr, 0); }).detach();
}

struct ServeRequest final : engine::Request {
  void declare(engine::OptionList& options) override {
    options.add({engine::Option::Kind::operand, "model", "MODEL",
                 "The model's file; without one, the page opens on the examples",
                 [this](const std::string& path) { model = path; }});
    presets.declare(options);
    options.whole_number("port", "The port on this machine; 0, the default, is any that is free", 0, UINT16_MAX,
                         [this](std::uint64_t n) { port = static_cast<int>(n); });
    options.flag("no_browser", "Only print the address", no_browser);
  }

  engine::Outcome answer(engine::Client& client) const override {
    if (model == "-") throw UsageError("serve needs a file, not standard input");
    // A model with errors is served, to be mended on the page; one that cannot be read is not.
    if (!model.empty() && read_file(model).size() > engine::most_page_text)
      throw InputError(
          fmt::format("'{}' is larger than the live page's limit of {} MB", model, engine::most_page_text >> 20U));
    web::Workspace workspace(model, write_whole);
    web::Routes routes(workspace, presets, client.wording());
    const auto announce = [&](int opened) {
      const std::string address = routes.open_on(opened);
      write_whole("", address + '\n');
      client.note("open that address in a browser; Ctrl-C stops the server");
      if (!no_browser && is_desktop_terminal()) open_in_browser(address);
    };
    const web::Service service{port, announce, [&](const web::Request& request) { return routes.admits(request); },
                               [&](const web::Request& request) { return routes.answer(request); }};
    RXN_PLUGIN_FUNCTION("rxnrun-http", rxn_serve_http)(&service);
    throw InputError(Diagnostic{{},
                                fmt::format("port {} is in use, or is not open to you", port),
                                "choose another with --port, or leave it out for any free one"});
  }

  std::string model;
  engine::ModelOptions presets;
  int port = 0;
  bool no_browser = false;
};

}  // namespace

engine::Capability serve_command() {
  return {.name = "serve",
          .summary = "A live page with sliders, in your browser",
          .offers = {},
          .make = engine::make_request<ServeRequest>,
          .help_for_file = "",
          .takes_model = false};
}

}  // namespace rxn::cli
