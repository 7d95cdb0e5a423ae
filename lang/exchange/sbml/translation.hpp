#pragma once

#include <functional>
#include <string>
#include <vector>

#include <map>
#include <optional>
#include "lang/support/plugin.hpp"

/// The plug-in that holds libSBML. It turns SBML into `.rxn` text, or into revised SBML.
namespace rxn::sbml {

/// Of the annotation that holds the end time.
constexpr const char* own_namespace = "urn:rxnrun";

/// Asks for the document itself, with these changes, in place of its translation.
struct Revision {
  /// By identifier; a species' is its amount.
  std::map<std::string, double> values;
  std::optional<double> end_time;
};

struct Request {
  /// UTF-8, whatever its XML declaration says.
  const std::string& xml;
  const std::string& path;
  /// Gives the text of a document that this one refers to, or throws.
  std::function<std::string(const std::string& path)> load;
  const Revision* revision = nullptr;
};

/// Why a file is not read. As a warning, what is odd about it.
struct Refusal {
  std::size_t line;
  std::string message;
};

struct Translation {
  /// Each statement is on the line of its element, and each species is `signed`.
  std::string text;
  std::vector<std::string> species;
  /// Those of them whose identifiers stand for concentrations.
  std::vector<std::string> concentrations;
  /// The reactions whose law is a net flux.
  std::vector<std::string> reversible;
  std::vector<Refusal> warnings;
  /// Empty on success.
  std::string error;
  std::size_t error_line = 0;
};

}  // namespace rxn::sbml

RXN_PLUGIN_ENTRY void rxn_translate_sbml(const rxn::sbml::Request* request, rxn::sbml::Translation* translation);
