#include "runtime/engine/core/model_cache.hpp"

#include "lang/exchange/read_model.hpp"

namespace rxn::engine {

PreparedModel ModelCache::prepare(const std::shared_ptr<const Source>& source, const ReadOptions& options) {
  try {
    PreparedModel model = without_settings(source, options.loader).with_settings(options.settings, options.wording);
    if (model.values_if_given() != nullptr || !options.needs_values) return model;
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the reader says it better, below
  }
  // With the settings in hand, the reader finds every error at once and suggests fixes.
  return PreparedModel(read_model(source, options));
}

PreparedModel ModelCache::without_settings(const std::shared_ptr<const Source>& source, const FileLoader& loader) {
  std::unique_lock lock(mutex_);
  const std::shared_ptr<const Entry> last = last_;
  lock.unlock();
  const auto is_unchanged = [&](const auto& file) { return loader(file.first) == file.second; };
  if (last && last->source->name() == source->name() && last->source->text() == source->text() &&
      std::ranges::all_of(last->used, is_unchanged))
    return last->as_written;

  decltype(Entry::used) used;
  const auto noting_loader = [&](const std::filesystem::path& path) {
    return used.emplace_back(path, loader(path)).second;
  };
  PreparedModel model(read_model(source, {.needs_values = false, .loader = noting_loader}));
  auto entry = std::make_shared<const Entry>(Entry{source, std::move(used), model});
  lock.lock();
  last_ = std::move(entry);
  return model;
}

}  // namespace rxn::engine
