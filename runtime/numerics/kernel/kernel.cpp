#include "runtime/numerics/kernel/kernel.hpp"

#include <algorithm>
#include <numeric>

#include "lang/model/delays.hpp"
#include "lang/symbolic/derivative.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/numerics/kernel/pulse_terms.hpp"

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

std::optional<Monomial> as_monomial(const Expr& flux, std::uint32_t species_count, Outputs& constants) {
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
  return Monomial{constants.add(is_one_factor ? *only_fixed : split_varying(flux).first), species[0], species[1]};
}

/// The species of each slope, by flux.
SparsePattern derive_slopes(const Kernel& kernel, const std::vector<Expr>& general_fluxes, Kernel::Jacobian& jacobian) {
  const auto none = static_cast<std::uint32_t>(kernel.size());
  SparsePattern slopes;
  std::vector<Expr> general;
  for (const Expr& flux : general_fluxes) {
    for (auto& [species, slope] : species_gradient(flux, false)) {
      slopes.indices.push_back(species);
      general.push_back(std::move(slope));
    }
    slopes.starts.push_back(slopes.indices.size());
  }
  jacobian.slopes = compile_tape(general, kernel.non_negative);
  const auto differentiate = [&](Monomial flux, std::int32_t sign) {
    for (const auto& [species, other] : {std::pair(flux.a, flux.b), std::pair(flux.b, flux.a)}) {
      if (species == none) continue;
      slopes.indices.push_back(species);
      jacobian.simple_slopes.push_back({flux.constant, sign, other});
    }
  };
  for (const SimpleFlux& flux : kernel.simple_fluxes) {
    differentiate(flux.forward, 1);
    differentiate(flux.backward, -1);
    slopes.starts.push_back(slopes.indices.size());
  }
  return slopes;
}

/// With `stops_clock`, the time is one more parameter.
std::shared_ptr<const Kernel> kernel_of_flow(const Model& whole, const std::vector<Reaction>& reactions,
                                             bool stops_clock) {
  Model model;
  model.species = whole.species;
  model.parameters = whole.parameters;
  model.reactions = reactions;
  const Expr time = stops_clock ? model.add(Role::parameter, "t") : Expr::time();
  model.for_each_expression([&](Expr& expr, const Origin&) { expr = substitute(expr, Expr::time(), time); });
  return std::make_shared<const Kernel>(SharedModel(std::move(model)));
}

/// The histories as the delays in these expressions read them.
std::vector<Expr> histories_read(const Model& model, std::span<const Expr> expressions) {
  std::vector<Expr> histories;
  for (const Expr& expr : expressions) {
    for (const Expr& delay : expr.has_delay() ? delays_in(expr) : std::vector<Expr>()) {
      if (const auto& history = model.quantity(delay[0]).history)
        histories.push_back(substitute(*history, Expr::time(), call(Function::min, {Expr::time() - delay[1], 0})));
    }
  }
  return histories;
}

}  // namespace

Kernel::Kernel(SharedModel source) : source_(std::move(source)), compiled_from_(source_) {
  const Model& model = *compiled_from_;
  for (const Quantity& species : model.species) non_negative.push_back(species.is_amount);
  SwitchList switch_list;
  Outputs constant_list;
  constant_list.add(0);  // SimpleFlux::zero
  const std::uint32_t plus_one = constant_list.add(1);
  const std::uint32_t minus_one = constant_list.add(-1);
  const auto add_entry = [&](std::size_t species, std::size_t flux, const Expr& amount) {
    const long whole = amount.integer().value_or(0);
    const std::uint32_t coefficient =
        std::abs(whole) != 1 ? constant_list.add(amount) : (whole > 0 ? plus_one : minus_one);
    entries_.push_back({static_cast<std::uint32_t>(species), static_cast<std::uint32_t>(flux), coefficient});
  };
  const auto add_general = [&](const Expr& flux) {
    general_fluxes_.push_back(switch_list.extract(flux));
    return general_fluxes_.size() - 1;
  };
  SimpleFluxList simple(size(), model.reactions.size());
  for (const Reaction& reaction : model.reactions) {
    if (reaction.changes.empty()) continue;
    const bool is_fixed = std::ranges::none_of(reaction.changes, [](const Change& c) { return c.amount.varies(); });
    if (const auto monomial = is_fixed ? as_monomial(reaction.flux, size(), constant_list) : std::nullopt) {
      simple.add(*monomial, reaction.changes);
      continue;
    }
    general_reactions_.push_back(&reaction);
    const std::size_t flux = add_general(reaction.flux);
    for (const auto& [species, amount] : reaction.changes)
      add_entry(species, amount.varies() ? add_general(amount * reaction.flux) : flux, amount.varies() ? 1 : amount);
  }
  simple_fluxes = std::move(simple.all);
  subsystems = find_subsystems(size(), simple_fluxes, general_reactions_);
  transfers = Transfers(simple_fluxes, size());
  for (std::size_t i = 0; i < simple_fluxes.size(); ++i) {
    for (const auto& [species, amount] : *simple_fluxes[i].changes)
      add_entry(species, general_fluxes_.size() + i, amount);
  }
  changes = changes_by(general_fluxes_.size() + simple_fluxes.size() - transfers.size());
  constants = compile_tape(constant_list.list);
  constant_list_ = std::move(constant_list.list);
  fluxes = compile_tape(general_fluxes_, non_negative);

  std::vector<Expr> trigger_list, schedule_list, conditions;
  for (const Event& event : model.events) {
    trigger_list.push_back(event.timing == Event::Timing::when ? switch_list.extract(event.trigger) : event.trigger);
    std::vector<Expr> values;
    for (const Assignment& assignment : event.assignments) values.push_back(assignment.value);
    assignments.push_back(compile_tape(values));
    schedule_list.insert(schedule_list.end(), {event.wait.value_or(0), event.priority.value_or(0)});
  }
  schedule = compile_tape(schedule_list);
  for (const RunRequirement& each : model.requirements) conditions.push_back(each.condition);
  requirements = compile_tape(conditions);
  if (model.has_delays()) find_lags();
  if (!model.settling.empty()) {
    settling = kernel_of_flow(model, model.settling, true);
    projection = kernel_of_flow(model, model.projection, false);
  }
  // A jump or a pulse in a history is one in the rates.
  std::vector<Expr> smooth_terms = general_fluxes_;
  for (const Expr& history : histories_read(model, general_fluxes_))
    smooth_terms.push_back(switch_list.extract(history));
  // Where a rule or a fast rate jumps, the run must stop and settle again.
  for (const Reaction& reaction : model.settling) switch_list.extract(reaction.flux);
  triggers = compile_tape(trigger_list);
  switches = switch_list.all();
  std::vector<Expr> watched_list;
  for (const Switch& each : switches) watched_list.push_back(each.watched);
  watched = compile_tape(watched_list, non_negative);
  watched_angles = compile_tape(switch_list.angles(), non_negative);
  const PulseTerms terms(smooth_terms);
  pulses = compile_tape(terms.as_peaks(), non_negative);
  if (const auto all = terms.as_bends()) bends = compile_tape(*all, non_negative);
}

void Kernel::find_lags() {
  Outputs names, distinct;
  const auto note = [&](const Expr& expr, const Origin& /*origin*/) {
    for (const Expr& delay : delays_in(expr)) {
      names.add(delay[0]);
      distinct.add(delay[1]);
    }
  };
  for (const Expr& rate : source_.system().rates) note(rate, {});
  lags_in_rates = distinct.list.size();
  Model(*source_).for_each_expression(note);
  delayed_names = std::move(names.list);
  lags = std::move(distinct.list);
}

Kernel Kernel::with_values(const std::vector<ValueChange>& changes_of_value) const {
  Kernel changed = *this;
  changed.source_ = source_.with_values(changes_of_value);
  return changed;
}

/// Of the first so many fluxes.
Kernel::Changes Kernel::changes_by(std::size_t flux_count) const {
  Changes part;
  std::vector<std::uint32_t>& starts = part.fluxes.starts;
  starts.assign(size() + 1, 0);
  for (const Entry& entry : entries_) starts[entry.species + 1] += entry.flux < flux_count ? 1 : 0;
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  part.fluxes.indices.resize(starts.back());
  part.coefficients.resize(starts.back());
  std::vector<std::uint32_t> next = starts;
  for (const auto [species, flux, coefficient] : entries_) {
    if (flux >= flux_count) continue;
    part.fluxes.indices[next[species]] = flux;
    part.coefficients[next[species]++] = coefficient;
  }
  return part;
}

std::vector<Expr> Kernel::rates_in_modes() const {
  const auto amount = [&](std::uint32_t i) { return i < size() ? source_->species[i].symbol : Expr(1); };
  const auto value_of = [&](Monomial flux) {
    return product({constant_list_[flux.constant], amount(flux.a), amount(flux.b)});
  };
  std::vector<std::vector<Expr>> terms(size());
  for (const auto [species, flux, coefficient] : entries_) {
    const Expr& times = constant_list_[coefficient];
    if (flux < general_fluxes_.size()) {
      terms[species].push_back(times * general_fluxes_[flux]);
      continue;
    }
    const SimpleFlux& simple = simple_fluxes[flux - general_fluxes_.size()];
    terms[species].insert(terms[species].end(), {times * value_of(simple.forward), -times * value_of(simple.backward)});
  }
  std::vector<Expr> rates;
  for (std::vector<Expr>& each : terms) rates.push_back(sum(std::move(each)));
  return rates;
}

const std::vector<bool>& Kernel::autocatalytic() const {
  return autocatalytic_.get([&] { return find_autocatalytic(*compiled_from_, simple_fluxes, general_reactions_); });
}

const Kernel::Jacobian& Kernel::jacobian() const {
  return jacobian_.get([&] {
    Jacobian derived;
    const SparsePattern slopes = derive_slopes(*this, general_fluxes_, derived);
    const Changes all = changes_by(slopes.lines());
    std::size_t contributions = 0;
    for (const Entry& entry : entries_) contributions += slopes.line(entry.flux).size();
    derived.contributions.reserve(contributions);
    SparsePattern& pattern = derived.pattern;
    std::vector<std::uint32_t> last_row(size(), size());
    std::vector<std::uint32_t> entry_of(size());
    for (std::uint32_t row = 0; row < size(); ++row) {
      const auto add_column = [&](std::uint32_t column) {
        if (std::exchange(last_row[column], row) != row) pattern.indices.push_back(column);
      };
      add_column(row);
      for (const std::uint32_t flux : all.fluxes.line(row)) std::ranges::for_each(slopes.line(flux), add_column);
      std::sort(pattern.indices.begin() + pattern.starts.back(), pattern.indices.end());
      for (std::size_t entry = pattern.starts.back(); entry < pattern.indices.size(); ++entry)
        entry_of[pattern.indices[entry]] = entry;
      pattern.starts.push_back(pattern.indices.size());
      for (std::uint32_t change = all.fluxes.starts[row]; change < all.fluxes.starts[row + 1]; ++change) {
        const std::uint32_t flux = all.fluxes.indices[change];
        for (std::uint32_t slope = slopes.starts[flux]; slope < slopes.starts[flux + 1]; ++slope) {
          derived.contributions.push_back({entry_of[slopes.indices[slope]], slope, all.coefficients[change]});
        }
      }
    }
    return derived;
  });
}

}  // namespace rxn
