#include "runtime/numerics/kernel/simple_flux.hpp"

#include <algorithm>
#include <bit>

namespace rxn {
namespace {

constexpr std::uint32_t empty_slot = UINT32_MAX;

/// The same for the same species in any order.
std::size_t hash_of_species(const std::vector<Change>& changes) {
  std::uint64_t hash = 0;
  for (const Change& change : changes) {
    const std::uint64_t spread = (change.species + 1) * 0x9e3779b97f4a7c15ULL;
    hash += (spread ^ spread >> 29U) * 0xbf58476d1ce4e5b9ULL;
  }
  return hash >> 32U;
}

bool are_opposite(const std::vector<Change>& these, const std::vector<Change>& those) {
  const auto is_undone = [&](const Change& change) {
    const auto other = std::ranges::find(those, change.species, &Change::species);
    const auto amount = change.amount.integer();
    return other != those.end() && amount && other->amount.integer() == -*amount;
  };
  constexpr std::size_t most_compared = 8;
  return these.size() == those.size() && these.size() <= most_compared && std::ranges::all_of(these, is_undone);
}

}  // namespace

SimpleFluxList::SimpleFluxList(std::uint32_t species, std::size_t most_fluxes)
    : species_(species), slots_(std::bit_ceil(4 * most_fluxes), empty_slot) {
  all.reserve(most_fluxes);
}

void SimpleFluxList::add(Monomial flux, const std::vector<Change>& changes) {
  // A pair that is missed only costs a little time, whereas many reactions may have the same species.
  constexpr std::size_t most_probes = 8;
  const std::size_t first = hash_of_species(changes);
  for (std::size_t probe = 0; probe < most_probes; ++probe) {
    std::uint32_t& slot = slots_[(first + probe) & (slots_.size() - 1)];
    if (slot == empty_slot) {
      slot = all.size();
      break;
    }
    if (SimpleFlux& other = all[slot];
        other.backward.constant == SimpleFlux::zero && are_opposite(changes, *other.changes)) {
      other.backward = flux;
      return;
    }
  }
  all.push_back({flux, {SimpleFlux::zero, species_, species_}, &changes});
}

}  // namespace rxn
