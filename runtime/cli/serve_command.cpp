#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <thread>

#include "lang/exchange/plugin.hpp"
#include "runtime/cli/commands.hpp"
#include "runtime/cli/loading.hpp"
#include "runtime/web/routes.hpp"

namespace rxn::cli {
namespace {

void open_in_browser(std::string address) {
  std::string opener = "xdg-open";
  const std::array<char*, 3> words{opener.data(), address.data(), nullptr};
  pid_t child = 0;
  if (posix_spawnp(&child, opener.c_str(), nullptr, nullptr, words.data(), environ) == 0)
    std::thread([child] { waitpid(child, nullptr, 0); }).detach();
}

}  // namespace

ExitStatus serve_command(const Options& options) {
  if (options.model == "-") throw UsageError("serve needs a file, not standard input");
  // A model with errors is served, to be mended on the page; one that cannot be read is not.
  if (!options.model.empty() && read_file(options.model).size() > web::most_request_bytes / 2) {
    throw InputError(fmt::format("'{}' is larger than the live page's limit of {} MB", options.model,
                                 web::most_request_bytes >> 21U));
  }
  StudySettings study{.tolerances = options.tolerances, .effort = options.effort};
  // The page's model comes and goes, so the end cannot be in its terms.
  if (options.end) study.end = given_end({}, {}, *options.end);
  web::Workspace workspace(options.model, write_whole, {options.settings, std::move(study)});
  web::Routes routes(workspace);
  const auto announce = [&](int port) {
    const std::string address = routes.open_on(port);
    write_whole("", address + '\n');
    show_note("open that address in a browser; Ctrl-C stops the server");
    if (!options.no_browser && is_desktop_terminal()) open_in_browser(address);
  };
  const web::Service service{options.port, announce,
                             [&](const web::Request& request) { return routes.admits(request); },
                             [&](const web::Request& request) { return routes.answer(request); }};
  plugin_function<decltype(rxn_serve_http)>("rxnrun-http", "rxn_serve_http")(&service);
  throw InputError(Diagnostic{{},
                              fmt::format("port {} is in use, or is not open to you", options.port),
                              "choose another with --port, or leave it out for any free one"});
}

}  // namespace rxn::cli
