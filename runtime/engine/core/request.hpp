#pragma once

#include "runtime/engine/core/client.hpp"
#include "runtime/engine/core/option_list.hpp"

namespace rxn::engine {

struct Outcome {
  Status status = Status::done;
  /// The result is a model's text that still has errors. It must not take the place of a file that exists.
  bool is_draft = false;
};

/// One thing that rxnrun can do, with its options as fields.
class Request {
 public:
  virtual ~Request() = default;

  virtual void declare(OptionList& options) = 0;
  /// Works out the result, and writes it in the client's format. Throws UsageError, InputError or Cancelled.
  virtual Outcome answer(Client& client) const = 0;
};

/// All that a front needs to know of a kind of request.
struct Capability {
  struct Offer {
    Format format;
    /// If it has help, a command line has a flag for it.
    std::string_view help{};
  };

  std::string_view name;
  std::string_view summary;
  /// People get the first unless they ask for another. With none, the result is text, whatever a file is called.
  std::vector<Offer> offers;
  std::unique_ptr<Request> (*make)();
  std::string_view help_for_file = "Write to a file";
  /// The formats besides pictures that come with a caption.
  std::vector<Format> captioned{};
  /// A file's name must say which format it is to have.
  bool needs_ending = false;
  bool takes_model = true;
  /// It serves a host such as Python, and a command line has no use for it.
  bool is_for_programs = false;

  [[nodiscard]] bool has(Format format) const { return std::ranges::count(offers, format, &Offer::format) > 0; }
};

constexpr Capability::Offer picture_data_offer{Format::data, "Write the picture's curves and points as JSON"};

template <class Kind>
std::unique_ptr<Request> make_request() {
  return std::make_unique<Kind>();
}

}  // namespace rxn::engine
