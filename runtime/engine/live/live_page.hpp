#pragma once

#include "runtime/engine/core/model_cache.hpp"
#include "runtime/engine/live/scene.hpp"
#include "runtime/engine/requests/model_options.hpp"
#include "runtime/output/report/diagnostic_json.hpp"

namespace rxn::engine {

/// What the live page asks of the engine, however it reaches it. Threads can share it. The requests throw
/// Json::exception for one that is not the page's, and Cancelled.
class LivePage {
 public:
  /// The page starts from the `presets`, which were given to a front with that `wording`. Throws UsageError.
  LivePage(std::string model_name, FileLoader loader, ModelOptions presets, Wording wording);

  /// The view, or the model's errors.
  std::string view(const Json& request, const Progress& progress);
  /// Nothing if there is no file of the request's name. Throws InputError.
  std::optional<std::string> download(const Json& request, const Progress& progress);
  /// What the page gets in place of either.
  [[nodiscard]] static std::string errors(const std::vector<Diagnostic>& diagnostics, const Source* source = nullptr);
  [[nodiscard]] static std::string examples();
  /// The text in a file's bytes, and whether it reads as `.rxn`.
  [[nodiscard]] static std::string decode(std::string bytes);

 private:
  struct Loaded {
    PreparedModel model;
    std::vector<Diagnostic> warnings;
    /// Those of the presets that were applied.
    std::vector<std::string> settings;
  };

  [[nodiscard]] ModelFile file_in(const Json& request) const;
  Loaded load(const ModelFile& file, ModelCache& cache) const;
  [[nodiscard]] StudySettings settings_in(const Json& request, const Progress& progress) const;
  Scene scene_of(const Loaded& loaded, const Json& request, ViewRequest wanted, const Progress& progress);
  std::shared_ptr<const Pinned> pinned(Json request, double end, const Progress& progress);
  ParameterMap recalled_map(const std::string& key, const std::function<ParameterMap()>& make);
  [[nodiscard]] std::string model_with_values(const ModelFile& file, const Loaded& loaded, const Scene& scene) const;

  std::string model_name_;
  FileLoader loader_;
  ModelOptions presets_;
  Wording wording_;
  ModelCache cache_;
  std::mutex pinning_;
  /// The last model that was pinned, with its request as text.
  std::pair<std::string, std::shared_ptr<const Pinned>> pinned_;
  std::mutex mapping_;
  /// The last map, with what it depends on.
  std::optional<std::pair<std::string, ParameterMap>> map_;
};

}  // namespace rxn::engine
