#include "lang/exchange/mending.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "lang/exchange/read_model.hpp"
#include "lang/model/checks.hpp"
#include "lang/support/codes.hpp"
#include "lang/support/edits.hpp"
#include "lang/syntax/vocabulary.hpp"

namespace rxn {
namespace {

using syntax::Dialect;

/// A fault may be only the echo of one from an earlier stage, so those are mended first.
int stage_of(Code code) {
  return static_cast<int>(std::ranges::count_if(
      std::array{Code::foreign_notation, Code::derivative_as_value, Code::unknown_function, Code::lost_exponent},
      [&](Code first_of_stage) { return code >= first_of_stage; }));
}

bool should_apply(const Diagnostic& diagnostic, Dialect dialect) {
  // XPP ignores case, and its `=` holds at all times. Antimony's is worked out once, as here.
  if (dialect == Dialect::xpp && (diagnostic.code == Code::frozen_value || diagnostic.code == Code::other_case))
    return true;
  if (dialect == Dialect::antimony && diagnostic.code == Code::frozen_value) return false;
  return diagnostic.certainty == Certainty::sure;
}

/// XPP's "fixed variables", also where they would draw no warning here.
std::vector<Diagnostic> values_as_formulas(const std::shared_ptr<const Source>& source, const ReadOptions& options) {
  std::vector<Diagnostic> faults;
  const Model model = read_model(source, options).model;
  for (const Quantity& parameter : model.parameters) {
    const Span name = parameter.definition.span;
    if (name.source != source.get() || !parameter.value || !parameter.value->varies()) continue;
    const std::size_t sign = source->text().find('=', name.end);
    faults.push_back(parameter.definition.warning("XPP's '=' holds at all times, as ':=' does here")
                         .with_fix(Code::frozen_value, {{sign, sign + 1, ":="}}, Certainty::sure));
  }
  return faults;
}

/// Edits that are apart. Each fix is taken whole or not at all.
class EditSet {
 public:
  bool add(const std::vector<Edit>& fix) {
    const auto touches = [&](const Edit& edit) {
      const auto after = edits_.upper_bound(edit.end);
      return after != edits_.begin() && std::prev(after)->second.end >= edit.begin;
    };
    if (std::ranges::any_of(fix, touches)) return false;
    for (const Edit& edit : fix) edits_.emplace(edit.begin, edit);
    return true;
  }

  [[nodiscard]] std::string applied_to(std::string_view text) const {
    std::vector<Edit> in_order;
    for (const auto& [begin, edit] : edits_) in_order.push_back(edit);
    return edited(text, in_order);
  }

 private:
  std::multimap<std::size_t, Edit> edits_;
};

}  // namespace

Findings check_model(const std::shared_ptr<const Source>& source, const ReadOptions& options) {
  Findings findings;
  try {
    Reading reading = read_model(source, options);
    findings.diagnostics = std::move(reading.warnings);
    const Model model = with_formulas_written_out(std::move(reading.model));
    const Values values = work_out_values(model);
    if (format_of(*source) == ModelFormat::rxn) warn_of_dynamics(model, values, findings.diagnostics);
    findings.reads = true;
  } catch (const UsageError&) {
    throw;
  } catch (const InputError& error) {
    std::ranges::copy(error.diagnostics(), std::back_inserter(findings.diagnostics));
  }
  return findings;
}

Mending mend_model(std::shared_ptr<const Source> source, const ReadOptions& options) {
  Mending mending{source, {}, check_model(source, options)};
  if (format_of(*source) != ModelFormat::rxn || mending.findings.diagnostics.empty()) return mending;
  // Mending removes the signs of a dialect, so it is read from the text as it came.
  const Dialect dialect = syntax::Vocabulary(source->text()).dialect();
  ReadOptions thorough = options;
  thorough.most_errors = thorough.most_warnings = limits::faults_in_a_round;
  for (int round = 0; round < limits::mending_rounds; ++round) {
    Findings findings = check_model(source, thorough);
    std::vector<Diagnostic>& faults = findings.diagnostics;
    std::erase_if(faults, [&](const Diagnostic& fault) {
      return fault.fix.empty() || fault.place.file != source->name() || !should_apply(fault, dialect);
    });
    if (faults.empty() && findings.reads && dialect == Dialect::xpp) faults = values_as_formulas(source, options);
    if (faults.empty()) break;
    const int stage = stage_of(std::ranges::min_element(faults, {}, &Diagnostic::code)->code);
    EditSet edits;
    for (Diagnostic& fault : faults) {
      if (stage_of(fault.code) == stage && edits.add(fault.fix)) mending.mended.push_back(std::move(fault));
    }
    source = std::make_shared<const Source>(source->name(), edits.applied_to(source->text()));
  }
  std::ranges::stable_sort(mending.mended, {}, [](const Diagnostic& fault) { return fault.place.line; });
  if (!mending.mended.empty()) mending.findings = check_model(source, options);
  mending.source = std::move(source);
  return mending;
}

}  // namespace rxn
