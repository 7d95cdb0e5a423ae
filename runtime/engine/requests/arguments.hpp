#pragma once

#include "lang/symbolic/interval.hpp"
#include "runtime/engine/core/prepared_model.hpp"
#include "runtime/output/report/csv.hpp"

/// Options whose text is in a model's own names. All throw UsageError.
namespace rxn::engine {

/// At each separator outside brackets.
std::vector<std::string> split_list(std::string_view list, char separator = ',');

/// 0 for anything but a positive whole number.
std::size_t count_in(std::string_view text);
/// From `K/N`: the shard, counted from 0, and how many there are.
std::pair<std::size_t, std::size_t> read_shard(const std::string& text, const Wording& wording);

/// `a=1:10:100:log`, or just `a`.
struct NamedRange {
  Expr symbol;
  /// From the argument, or else from the quantity's `in [a, b]`.
  Interval range;
  /// What follows the two ends.
  std::vector<std::string> rest;
};

/// `example` is the form to follow.
NamedRange read_named_range(const PreparedModel& prepared, const std::string& argument, std::string_view example);

/// Those in the lists, each once.
std::vector<std::size_t> named_species(const Model& model, const std::vector<std::string>& lists,
                                       const std::string& option);

/// The parameters and starting amounts in the lists, each once.
std::vector<Expr> named_inputs(const Model& model, const std::vector<std::string>& lists, const std::string& option);

/// The one or two species of a list such as `R,F`, or up to three.
std::vector<std::size_t> named_axes(const Model& model, const std::string& list, const Wording& wording,
                                    bool takes_three = false);

/// What the lists name, or else the species and then the formulas.
Columns selected_columns(const PreparedModel& prepared, const std::vector<std::string>& lists, const Wording& wording);

}  // namespace rxn::engine
