#include "runtime/numerics/kernel/transfers.hpp"

#include <algorithm>
#include <map>
#include <optional>

namespace rxn {
namespace {

struct Transfer {
  Transfers::Family family;
  Transfers::Member member;
};

/// Whether it is a multiple of x[a]·x[b].
bool has_factors(Monomial flux, std::uint32_t a, std::uint32_t b) {
  return flux.constant == SimpleFlux::zero || (flux.a == a && flux.b == b) || (flux.a == b && flux.b == a);
}

/// Of two reactants, the partner is the one that more fluxes change.
std::optional<Transfer> as_transfer(SimpleFlux flux, const std::vector<std::uint32_t>& uses) {
  const auto none = static_cast<std::uint32_t>(uses.size());
  std::array<std::uint32_t, 2> lost{none, none};
  std::array<std::uint32_t, 2> gained{none, none};
  for (const auto& [species, amount] : *flux.changes) {
    const long count = amount.integer().value_or(0);
    auto& side = count < 0 ? lost : gained;
    if (std::abs(count) != 1 || side[1] != none) return std::nullopt;
    side = {static_cast<std::uint32_t>(species), side[0]};
  }
  if (gained[1] != none) {
    std::swap(lost, gained);
    std::swap(flux.forward, flux.backward);
  }
  if (lost[0] == none || gained[0] == none || gained[1] != none) return std::nullopt;
  const bool consumes_partner = lost[1] != none;
  if (consumes_partner && uses[lost[0]] > uses[lost[1]]) std::swap(lost[0], lost[1]);
  const std::uint32_t catalyst = flux.forward.a == lost[0] ? flux.forward.b : flux.forward.a;
  const std::uint32_t partner = consumes_partner ? lost[1] : catalyst;
  if (!has_factors(flux.forward, lost[0], partner) || !has_factors(flux.backward, gained[0], none)) return std::nullopt;
  return Transfer{{flux.forward.constant, flux.backward.constant, partner, consumes_partner}, {lost[0], gained[0]}};
}

}  // namespace

Transfers::Transfers(std::vector<SimpleFlux>& fluxes, std::uint32_t species) {
  std::vector<std::uint32_t> uses(species);
  for (const SimpleFlux& flux : fluxes) {
    for (const Change& change : *flux.changes) ++uses[change.species];
  }
  std::map<Family, std::vector<std::pair<Member, std::size_t>>> candidates;
  for (std::size_t i = 0; i < fluxes.size(); ++i) {
    if (const auto transfer = as_transfer(fluxes[i], uses))
      candidates[transfer->family].emplace_back(transfer->member, i);
  }
  constexpr std::size_t fewest_members = 4;
  std::vector<bool> is_taken(fluxes.size());
  for (const auto& [family, members] : candidates) {
    if (members.size() < fewest_members) continue;
    families_.emplace_back(family, members.size());
    for (const auto& [member, flux] : members) {
      members_.push_back(member);
      is_taken[flux] = true;
    }
  }
  std::vector<SimpleFlux> reordered;
  reordered.reserve(fluxes.size());
  for (const bool taken : {false, true}) {
    for (std::size_t i = 0; i < fluxes.size(); ++i) {
      if (is_taken[i] == taken) reordered.push_back(fluxes[i]);
    }
  }
  fluxes = std::move(reordered);
}

void Transfers::add_rates(std::span<const double> constants, std::span<const double> state,
                          std::span<double> rates) const {
  std::span<const Member> rest = members_;
  for (const auto& [family, count] : families_) {
    const double forward = constants[family.forward_constant] * state[family.partner];
    const double backward = constants[family.backward_constant];
    double total = 0;
    for (const auto [from, to] : rest.first(count)) {
      const double flux = forward * state[from] - backward * state[to];
      rates[from] -= flux;
      rates[to] += flux;
      total += flux;
    }
    if (family.consumes_partner) rates[family.partner] -= total;
    rest = rest.subspan(count);
  }
}

}  // namespace rxn
