#include "runtime/engine/live/live_page.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "examples/examples.hpp"
#include "lang/exchange/read_model.hpp"
#include "lang/support/unpacking.hpp"
#include "runtime/engine/live/view_json.hpp"
#include "runtime/engine/live/view_request.hpp"
#include "runtime/engine/requests/handout.hpp"
#include "runtime/engine/requests/lesson.hpp"
#include "runtime/engine/session/json_request.hpp"
#include "runtime/engine/session/json_text.hpp"

namespace rxn::engine {
namespace {

/// All that a map depends on, which its two parameters' values are not.
std::string map_key(const Json& request) {
  Json settings = request.value("settings", Json::object());
  Json parts = Json::array();
  for (const char* key : {"parameter", "secondParameter"}) settings.erase(request.value(key, ""));
  for (const char* key : {"text", "files", "solver", "parameter", "parameterRange", "secondParameter", "secondRange"})
    parts.push_back(request.value(key, Json()));
  parts.push_back(std::move(settings));
  return json_text(parts);
}

}  // namespace

LivePage::LivePage(std::string model_name, FileLoader loader, ModelOptions presets, Wording wording)
    : model_name_(std::move(model_name)), loader_(std::move(loader)), presets_(std::move(presets)), wording_(wording) {
  // A wrong end time is refused at once.
  std::ignore = settings_in(Json::object(), {});
}

std::string LivePage::view(const Json& request, const Progress& progress) {
  ModelFile file;
  try {
    file = file_in(request);
    ViewRequest wanted = read_view_request(request);
    wanted.plot.has_title = false;
    Loaded loaded = load(file, cache_);
    const Scene scene = scene_of(loaded, request, std::move(wanted), progress);
    std::ranges::copy(scene.present.warnings_of_dynamics(), std::back_inserter(loaded.warnings));
    return json_text(view_json(scene, loaded.warnings, request.value("tab", "")));
  } catch (const InputError& error) {
    return errors(error.diagnostics(), file.source.get());
  }
}

std::optional<std::string> LivePage::download(const Json& request, const Progress& progress) {
  const ModelFile file = file_in(request);
  const Loaded loaded = load(file, cache_);
  const Scene scene = scene_of(loaded, request, read_view_request(request), progress);
  const std::filesystem::path name = request.at("name").get<std::string>();
  if (const auto picture = picture_format(format_with_ending(name.extension().string()).value_or(Format::text)))
    return picture_file(scene.picture(name.stem()).figure, *picture);
  if (name == "run.csv") return scene.csv();
  if (name == "lesson.html") return lesson_with_pictures(scene.present.kernel(), scene.whole, scene.settings, {});
  if (name == "model.rxn")
    return text_with_runs(model_with_values(file, loaded, scene), scene.present.model(), scene.settings.end,
                          scene.new_starts());
  if (name != "page.html") return std::nullopt;
  std::string state = request.at("address").get<std::string>();
  state += PortableModel(file, {.needs_values = false}).files_in_address();
  // Later keys of an address win, so the page's own come after the presets.
  std::string presets;
  for (const auto& [option, value] : presets_.solver_options()) presets += address_part("solver", option + "=" + value);
  if (scene.settings.end) presets += address_part("to", fmt::format("{}", *scene.settings.end));
  if (!loaded.settings.empty()) state += address_part("model", model_with_values(file, loaded, scene));
  return handout(presets + "&" + state);
}

std::string LivePage::errors(const std::vector<Diagnostic>& diagnostics, const Source* source) {
  return json_text({{"errors", editor_marks(diagnostics, source)}});
}

std::string LivePage::examples() {
  Json list = Json::array();
  for (const auto& [name, text] : example_files()) {
    // Each begins with its title, and reading them all would hold up the first picture.
    const auto heading =
        std::make_shared<const Source>(std::string(name), std::string(text.substr(0, text.find('\n'))) + "\nx' = 0");
    const EmbeddedFile* table = find_file(example_tables(), fmt::format("{}.csv", name));
    list.push_back({{"name", name},
                    {"title", read_rxn(heading).model.title},
                    {"text", text},
                    {"dataText", table != nullptr ? table->text : ""}});
  }
  return json_text(list);
}

std::string LivePage::decode(std::string bytes) {
  const Source source("", unpacked(std::move(bytes), "the file"));
  return json_text({{"text", source.text()}, {"isRxn", format_of(source) == ModelFormat::rxn}});
}

ModelFile LivePage::file_in(const Json& request) const {
  std::filesystem::path name = model_name_;
  if (is_given(request, "modelName"))
    name.replace_filename(std::filesystem::path(request["modelName"].get<std::string>()).filename());
  return {std::make_shared<const Source>(name.string(), request.at("text").get<std::string>()),
          with_given_files(request.value("files", Json::object()), name, loader_)};
}

LivePage::Loaded LivePage::load(const ModelFile& file, ModelCache& cache) const {
  const auto with = [&](const std::vector<std::string>& settings) {
    const PreparedModel model =
        cache.prepare(file.source, {.settings = settings, .loader = file.loader, .wording = wording_});
    return Loaded{model, model.warnings_of_text(), settings};
  };
  try {
    return with(presets_.settings);
  } catch (const UsageError& error) {
    // A setting may outlive its name while the text is edited.
    Loaded loaded = with({});
    loaded.warnings.push_back(
        {{}, error.what(), "so the page leaves out every " + wording_.option("set"), Severity::warning});
    return loaded;
  }
}

StudySettings LivePage::settings_in(const Json& request, const Progress& progress) const {
  ModelOptions chosen = presets_;
  OptionList options(Wording{});
  chosen.declare(options);
  give_options(options, request.value("solver", Json::object()), "solver");
  // The page's model comes and goes, so the end cannot be in its terms.
  static const PreparedModel nothing{Reading()};
  StudySettings settings = chosen.settings_for(nothing, wording_);
  settings.progress = progress;
  return settings;
}

Scene LivePage::scene_of(const Loaded& loaded, const Json& request, ViewRequest wanted, const Progress& progress) {
  Scene scene(loaded.model, std::move(wanted), settings_in(request, progress));
  if (is_given(request, "before")) scene.compare_with(pinned(request["before"], scene.whole.run.end.time, progress));
  if (!scene.request.second_parameter.empty())
    scene.recall_map = [this, key = map_key(request)](const auto& make) { return recalled_map(key, make); };
  return scene;
}

ParameterMap LivePage::recalled_map(const std::string& key, const std::function<ParameterMap()>& make) {
  if (const std::scoped_lock lock(mapping_); map_ && map_->first == key) return map_->second;
  ParameterMap map = make();
  const std::scoped_lock lock(mapping_);
  return map_.emplace(key, std::move(map)).second;
}

std::shared_ptr<const Pinned> LivePage::pinned(Json request, double end, const Progress& progress) {
  request["end"] = end;
  const std::string key = json_text(request);
  const std::scoped_lock lock(pinning_);
  if (key == pinned_.first) return pinned_.second;
  try {
    ModelCache apart;
    const Scene scene(load(file_in(request), apart).model, read_view_request(request), settings_in(request, progress));
    pinned_ = {key, std::make_shared<const Pinned>(Pinned{scene.whole, scene.orbits()})};
  } catch (const InputError& error) {
    throw InputError(Diagnostic{{}, fmt::format("in the pinned model, {}", error.what()), "unpin it"});
  }
  return pinned_.second;
}

std::string LivePage::model_with_values(const ModelFile& file, const Loaded& loaded, const Scene& scene) const {
  const Model& present = scene.present.model();
  std::vector<Expr> changed;
  for (const std::string& setting : loaded.settings) changed.push_back(read_setting(present, setting, wording_).target);
  for (const auto& [name, value] : scene.request.sliders) {
    if (const Quantity* quantity = present.find(name)) changed.push_back(quantity->symbol);
  }
  return text_with_present_values(file, scene.present, changed);
}

}  // namespace rxn::engine
