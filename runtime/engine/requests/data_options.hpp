#pragma once

#include "lang/data/columns.hpp"
#include "runtime/engine/core/request.hpp"

namespace rxn::engine {

/// How a request is given a table of measurements.
struct DataOptions {
  /// A command line gives the file as an operand, or else as an option.
  void declare(OptionList& options, bool is_operand);

  /// Entries such as `Hares=H`, with commas between.
  void add_to_map(const std::string& list);

  [[nodiscard]] bool is_given() const { return !file.empty() || text; }
  /// Throws UsageError for an option that needs a table, if there is none.
  void check(const Wording& wording) const;
  /// Throws InputError.
  [[nodiscard]] DataSet read(const SharedModel& model, const ModelFile& beside, const Wording& wording) const;

  /// With a `text`, only the name that messages use.
  std::string file{};
  std::optional<std::string> text{};
  std::vector<std::string> map{};
  std::string from{};
};

/// The end of a run that is drawn with the data: their last time, unless the model's own end is later.
std::optional<double> end_to_show(const DataSet& data, const PreparedModel& prepared);

}  // namespace rxn::engine
