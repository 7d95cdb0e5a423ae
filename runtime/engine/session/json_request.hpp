#pragma once

#include "runtime/engine/core/request.hpp"
#include "runtime/output/report/diagnostic_json.hpp"

namespace rxn::engine {

/// How a request in JSON speaks of controls: `"effort": 10`.
Wording json_wording();
/// That, unless the request asks for keywords: `effort=10`. Throws UsageError.
Wording named_wording(const Json& json);

struct JsonRequest {
  std::unique_ptr<Request> request;
  Format format;
};

// These three throw UsageError.
std::string text_in(const Json& json, const std::string& what);
/// Looks among the files that came with the request first. Their names count from the model's folder.
FileLoader with_given_files(const Json& files, const std::filesystem::path& model, const FileLoader& otherwise);
/// Gives each option its value from the object, and passes over the `own_keys`.
void give_options(const OptionList& options, const Json& json, std::string_view taker,
                  std::vector<std::string> own_keys = {});

/// Reads the command, the format and the options, which are all the keys but "model". Throws UsageError.
JsonRequest read_request(const Json& json);

}  // namespace rxn::engine
