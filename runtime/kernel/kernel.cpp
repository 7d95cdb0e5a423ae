#include "runtime/kernel/kernel.hpp"

#include <algorithm>
#include <numeric>

#include "lang/symbolic/derivative.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

/// The distinct expressions that a tape is to give.
class Outputs {
 public:
  std::uint32_t add(const Expr& expr) {
    const auto [entry, added] = positions_.try_emplace(expr, list.size());
    if (added) list.push_back(expr);
    return entry->second;
  }
  std::vector<Expr> list;

 private:
  ExprMap<std::uint32_t> positions_;
};

std::optional<Kernel::SimpleFlux> as_simple(const Expr& flux, std::uint32_t species_count, Outputs& constants) {
  std::array<std::uint32_t, 2> species{species_count, species_count};
  std::size_t order = 0;
  const Expr* only_fixed = nullptr;
  std::size_t fixed_count = 0;
  for (const Expr& factor : flux.factors()) {
    if (!factor.varies()) {
      only_fixed = &factor;
      ++fixed_count;
      continue;
    }
    const long times = factor.exponent().integer().value_or(0);
    if (!factor.base().is(Role::species) || times < 1 || order + times > species.size()) return std::nullopt;
    for (long i = 0; i < times; ++i) species[order++] = factor.base().index();
  }
  const bool is_one_factor = fixed_count == 1 && flux.value().is_one();
  return Kernel::SimpleFlux{constants.add(is_one_factor ? *only_fixed : split_varying(flux).first), species[0],
                            species[1]};
}

std::vector<Expr> forcing_terms(const std::vector<Expr>& fluxes) {
  Outputs terms;
  for (const Expr& flux : fluxes) {
    visit(flux, [&](const Expr& part) {
      if (!part.has(Role::time) || part.is(Role::time)) return false;
      // The terms of a sum are watched apart, so that a large one does not hide a small pulse.
      if (part.has(Role::species) || part.is(Kind::sum)) return true;
      terms.add(part);
      return false;
    });
  }
  return terms.list;
}

/// Sorts entries by line and keeps their order within each. Gives the new position of each entry.
std::vector<std::uint32_t> bucket(const std::vector<std::uint32_t>& line_of_entry, std::size_t lines,
                                  std::vector<std::uint32_t>& starts) {
  starts.assign(lines + 1, 0);
  for (const std::uint32_t line : line_of_entry) ++starts[line + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::uint32_t> next = starts;
  std::vector<std::uint32_t> positions;
  positions.reserve(line_of_entry.size());
  for (const std::uint32_t line : line_of_entry) positions.push_back(next[line]++);
  return positions;
}

/// The species of each slope, by flux.
SparsePattern derive_slopes(const Kernel& kernel, const std::vector<Expr>& general_fluxes, Kernel::Jacobian& jacobian) {
  const auto none = static_cast<std::uint32_t>(kernel.size());
  SparsePattern slopes;
  for (const auto [constant, a, b] : kernel.simple_fluxes) {
    for (const auto& [species, other] : {std::pair(a, b), std::pair(b, a)}) {
      if (species == none) continue;
      slopes.indices.push_back(species);
      jacobian.simple_slopes.push_back({constant, other, none});
    }
    slopes.starts.push_back(slopes.indices.size());
  }
  std::vector<Expr> general;
  for (const Expr& flux : general_fluxes) {
    for (auto& [species, slope] : species_gradient(flux, false)) {
      slopes.indices.push_back(species);
      general.push_back(std::move(slope));
    }
    slopes.starts.push_back(slopes.indices.size());
  }
  jacobian.slopes = compile_tape(general, kernel.non_negative);
  return slopes;
}

}  // namespace

Kernel::Kernel(const Model& source) : model(source) {
  for (const Quantity& species : model.species) non_negative.push_back(species.is_amount);
  SwitchList switch_list;
  Outputs constant_list;
  std::vector<std::uint32_t> rows;
  std::vector<std::uint32_t> coefficients;
  // General fluxes are numbered from -1 down until the number of simple ones is known.
  std::vector<long> columns;
  const auto add_flux = [&](const Expr& flux) -> long {
    if (const auto simple = as_simple(flux, size(), constant_list)) {
      simple_fluxes.push_back(*simple);
      return std::ssize(simple_fluxes) - 1;
    }
    general_fluxes_.push_back(switch_list.extract(flux));
    return -std::ssize(general_fluxes_);
  };
  for (const Reaction& reaction : model.reactions) {
    if (reaction.changes.empty()) continue;
    const long flux = add_flux(reaction.flux);
    for (const auto& [species, amount] : reaction.changes) {
      rows.push_back(species);
      columns.push_back(amount.varies() ? add_flux(amount * reaction.flux) : flux);
      coefficients.push_back(constant_list.add(amount.varies() ? 1 : amount));
    }
  }
  const std::vector<std::uint32_t> positions = bucket(rows, size(), changes.starts);
  changes.indices.resize(rows.size());
  change_coefficients.resize(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    changes.indices[positions[i]] = columns[i] >= 0 ? columns[i] : std::ssize(simple_fluxes) - 1 - columns[i];
    change_coefficients[positions[i]] = coefficients[i];
  }
  constants = compile_tape(constant_list.list);
  fluxes = compile_tape(general_fluxes_, non_negative);

  std::vector<Expr> trigger_list;
  for (const Event& event : model.events) {
    trigger_list.push_back(event.timing == Event::Timing::when ? switch_list.extract(event.trigger) : event.trigger);
    std::vector<Expr> values;
    for (const Assignment& assignment : event.assignments) values.push_back(assignment.value);
    assignments.push_back(compile_tape(values));
  }
  triggers = compile_tape(trigger_list);
  switches = switch_list.all();
  std::vector<Expr> watched_list;
  for (const Switch& each : switches) watched_list.push_back(each.watched);
  watched = compile_tape(watched_list, non_negative);
  forcing = compile_tape(forcing_terms(general_fluxes_));
}

const Kernel::Jacobian& Kernel::jacobian() const {
  std::call_once(jacobian_once_, [&] {
    const SparsePattern slopes = derive_slopes(*this, general_fluxes_, jacobian_);
    SparsePattern& pattern = jacobian_.pattern;
    std::vector<std::uint32_t> last_row(size(), size());
    std::vector<std::uint32_t> entry_of(size());
    for (std::uint32_t row = 0; row < size(); ++row) {
      const auto add_column = [&](std::uint32_t column) {
        if (std::exchange(last_row[column], row) != row) pattern.indices.push_back(column);
      };
      add_column(row);
      for (const std::uint32_t flux : changes.line(row)) std::ranges::for_each(slopes.line(flux), add_column);
      std::sort(pattern.indices.begin() + pattern.starts.back(), pattern.indices.end());
      for (std::size_t entry = pattern.starts.back(); entry < pattern.indices.size(); ++entry)
        entry_of[pattern.indices[entry]] = entry;
      pattern.starts.push_back(pattern.indices.size());
      for (std::uint32_t change = changes.starts[row]; change < changes.starts[row + 1]; ++change) {
        const std::uint32_t flux = changes.indices[change];
        for (std::uint32_t slope = slopes.starts[flux]; slope < slopes.starts[flux + 1]; ++slope) {
          jacobian_.contributions.push_back({entry_of[slopes.indices[slope]], slope, change_coefficients[change]});
        }
      }
    }
  });
  return jacobian_;
}

}  // namespace rxn
