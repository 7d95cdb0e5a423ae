#include "lang/exchange/sbml/document.hpp"

#include <fmt/format.h>
#include <sbml/SBMLReader.h>
#include <sbml/conversion/ConversionProperties.h>
#include <sbml/packages/comp/util/SBMLResolver.h>
#include <sbml/packages/comp/util/SBMLResolverRegistry.h>
#include <sbml/packages/comp/util/SBMLUri.h>

#include <algorithm>
#include <filesystem>
#include <optional>

#include "lang/exchange/sbml/screen.hpp"

namespace rxn::sbml {
namespace {

constexpr int most_documents = 100;

/// What follows the reference to the specification is the part about this file.
std::string detail_of(const SBMLError& error) {
  std::string message = error.getMessage();
  const auto detail = message.find_first_not_of(" \n", message.find('\n', message.find("Reference:")));
  message = detail == std::string::npos ? message.substr(0, message.find("Reference:")) : message.substr(detail);
  std::ranges::replace(message, '\n', ' ');
  return message.substr(0, message.find_last_not_of(' ') + 1);
}

/// A flaw that cannot change the mathematics: in a drawing, a remark, a unit or the first element, or an empty list.
bool is_cosmetic(const SBMLError& error, const SBMLDocument& document) {
  const std::string detail = detail_of(error);
  const auto mentions = [&](const char* word) { return error.getMessage().find(word) != std::string::npos; };
  const auto is_from = [&](unsigned first, unsigned last) {
    return error.getErrorId() >= first && error.getErrorId() <= last;
  };
  const auto harmless = {EmptyListElement,     EmptyListInReaction, EmptyListInKineticLaw, MissingEventAssignment,
                         InvalidSBOTermSyntax, InvalidMetaidSyntax, DuplicateMetaId,       InvalidUnitIdSyntax};
  return (error.getPackage() != "core" && error.getPackage() != "comp" && !error.getPackage().empty()) ||
         mentions("RenderInformation") || mentions("listOfLayouts") ||
         detail.find("cannot be empty") != std::string::npos ||
         (error.getLine() == document.getLine() && error.getColumn() == document.getColumn()) ||
         std::ranges::any_of(harmless, [&](unsigned id) { return error.getErrorId() == id; }) ||
         is_from(InvalidUnitDefId, AllowedAttributesOnUnit) ||
         is_from(MissingAnnotationNamespace, MultipleAnnotations) ||
         is_from(NotesNotInXHTMLNamespace, OnlyOneNotesElementAllowed);
}

/// Level 3 requires these, and the earlier levels had a default for each.
bool lacks_defaulted_attribute(const SBMLError& error) {
  const std::string detail = detail_of(error);
  // The last is spelt as libSBML's message spells it.
  const auto defaulted = {"constant",          "fast",         "reversible", "hasOnlySubstanceUnits",
                          "boundaryCondition", "initialValue", "persistent", "useValuesfromTriggerTime"};
  return detail.find("missing") != std::string::npos && std::ranges::any_of(defaulted, [&](const char* name) {
           return detail.find(fmt::format("attribute '{}'", name)) != std::string::npos;
         });
}

/// Throws Refusal for the first that matters.
void sort_out_errors(const SBMLDocument& document, std::vector<Refusal>& warnings) {
  for (unsigned i = 0; i < document.getNumErrors(); ++i) {
    const SBMLError& error = *document.getError(i);
    const bool stops_reading = error.isFatal() || error.isXML();
    if ((!error.isError() && !error.isFatal()) || (!stops_reading && is_cosmetic(error, document))) continue;
    if (stops_reading || !lacks_defaulted_attribute(error))
      throw Refusal{error.getLine(), "this is not valid SBML: " + detail_of(error)};
    if (warnings.empty())
      warnings.push_back({error.getLine(), detail_of(error) + " Such attributes get the defaults of Level 2"});
  }
}

bool lacks_rates(const Model& model) {
  for (unsigned i = 0; i < model.getNumReactions(); ++i) {
    if (!model.getReaction(i)->isSetKineticLaw()) return true;
  }
  return false;
}

void refuse_missing_packages(SBMLDocument& document) {
  const XMLNamespaces& namespaces = *document.getNamespaces();
  for (int i = 0; i < namespaces.getLength() && document.getLevel() >= 3; ++i) {
    const std::string uri = namespaces.getURI(i);
    const auto is = [&](std::string_view package) {
      return uri.find(fmt::format("/{}/version", package)) != std::string::npos;
    };
    const bool is_package = uri.starts_with("http://www.sbml.org/sbml/level3/") && !uri.ends_with("/core");
    // A flux balance model says that it does not need its package, but it has no dynamics without it. Others use it
    // only for charges.
    if (is_package && !is("comp") &&
        ((is("fbc") && lacks_rates(*document.getModel())) || document.getPackageRequired(uri))) {
      throw Refusal{document.getLine(), fmt::format("the SBML package '{}' is not supported", namespaces.getPrefix(i))};
    }
  }
}

std::unique_ptr<SBMLDocument> parse(std::string xml, const std::string& path, const Request& request,
                                    std::vector<Refusal>& warnings) {
  xml = screened(xml, request.revision != nullptr);
  const std::string_view declaration = R"(<?xml version="1.0" encoding="UTF-8"?>)";
  const auto begin = xml.find_first_not_of(" \t\n");
  if (begin != std::string::npos && xml.compare(begin, 5, "<?xml") == 0) xml.erase(begin, xml.find('>') + 1 - begin);
  std::unique_ptr<SBMLDocument> document(SBMLReader().readSBMLFromString(xml.insert(0, declaration)));
  // A document is revised only after it has been read, so any new error is in a remark.
  if (request.revision == nullptr) sort_out_errors(*document, warnings);
  if (document->getModel() == nullptr)
    throw Refusal{1, "this is not an SBML model: it has no <model> in an <sbml> element"};
  refuse_missing_packages(*document);
  document->setLocationURI("file:" + path);
  return document;
}

/// Takes the place of libSBML's own, so that other documents are screened too, and are only ever local files.
class LocalResolver final : public SBMLResolver {
 public:
  struct Progress {
    std::optional<std::string> problem;
    int documents = 0;
  };
  LocalResolver(const Request& request, Progress& progress) : request_(request), progress_(progress) {}

  [[nodiscard]] SBMLResolver* clone() const override { return new LocalResolver(*this); }
  [[nodiscard]] SBMLUri* resolveUri(const std::string& uri, const std::string& base) const override {
    return new SBMLUri("file:" + path_of(uri, base));
  }

  [[nodiscard]] SBMLDocument* resolve(const std::string& uri, const std::string& base) const override {
    try {
      if (uri.find(':') != std::string::npos && !uri.starts_with("file:"))
        throw Refusal{0, "a model at a URL is not supported, and is never fetched"};
      if (++progress_.documents > most_documents)
        throw Refusal{0, fmt::format("more than the limit of {} documents are referred to", most_documents)};
      std::vector<Refusal> at_other_lines;
      return parse(request_.load(path_of(uri, base)), path_of(uri, base), request_, at_other_lines).release();
    } catch (const Refusal& refusal) {
      progress_.problem = fmt::format("in '{}', {}", uri, refusal.message);
    } catch (const std::exception& error) {
      progress_.problem = error.what();
    }
    return nullptr;
  }

 private:
  static std::string path_of(const std::string& uri, const std::string& base) {
    const auto plain = [](const std::string& text) {
      return std::filesystem::path(text.starts_with("file:") ? text.substr(5) : text);
    };
    return (plain(base).parent_path() / plain(uri)).lexically_normal();
  }

  const Request& request_;
  Progress& progress_;
};

void flatten(SBMLDocument& document, const Request& request) {
  SBMLResolverRegistry& registry = SBMLResolverRegistry::getInstance();
  while (registry.getNumResolvers() > 0) registry.removeResolver(0);
  LocalResolver::Progress progress;
  const LocalResolver resolver(request, progress);
  registry.addResolver(&resolver);
  ConversionProperties properties;
  properties.addOption("flatten comp", true);
  properties.addOption("performValidation", false);
  document.getErrorLog()->clearLog();
  const int outcome = document.convert(properties);
  while (registry.getNumResolvers() > 0) registry.removeResolver(0);
  if (progress.problem) throw Refusal{document.getLine(), *progress.problem};
  if (outcome == LIBSBML_OPERATION_SUCCESS) return;
  for (unsigned i = 0; i < document.getNumErrors(); ++i) {
    const SBMLError& error = *document.getError(i);
    if (error.isError() || error.isFatal())
      throw Refusal{error.getLine(), "the submodels do not fit together: " + detail_of(error)};
  }
  throw Refusal{document.getLine(), "the submodels do not fit together"};
}

}  // namespace

std::unique_ptr<SBMLDocument> read_flat_document(const Request& request, std::vector<Refusal>& warnings) {
  std::error_code ignored;
  auto document = parse(request.xml, std::filesystem::absolute(request.path, ignored), request, warnings);
  if (document->isPackageEnabled("comp")) flatten(*document, request);
  return document;
}

}  // namespace rxn::sbml
