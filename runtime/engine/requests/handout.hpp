#pragma once

#include <map>

#include "runtime/engine/core/client.hpp"

/// A handout is the page that computes in the browser, with a state of its own to open on. The state is written as in
/// the page's address; the page's address.js is the other side.
namespace rxn::engine {

constexpr std::size_t most_page_text = std::size_t{1} << 20U;

/// `&key=value`, in which no character means anything to HTML.
std::string address_part(std::string_view key, std::string_view value);

/// A model that is read as the page will read it: under its bare name, with the files that it uses noted.
struct PortableModel {
  /// Throws InputError or UsageError.
  PortableModel(const ModelFile& file, ReadOptions options);

  /// The files' parts of an address.
  [[nodiscard]] std::string files_in_address() const;

  Reading reading;
  std::map<std::string, std::string> files;
};

/// The model's text, with the present values of some parameters and starting amounts in it.
std::string text_with_present_values(const ModelFile& file, const PreparedModel& present,
                                     const std::vector<Expr>& changed);

/// Throws InputError if the page has not been built.
std::string handout(std::string_view state);

}  // namespace rxn::engine
