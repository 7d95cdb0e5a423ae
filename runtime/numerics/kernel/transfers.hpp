#pragma once

#include <span>

#include "runtime/numerics/kernel/simple_flux.hpp"

namespace rxn {

/// Families of reactions A + P ⇌ B that differ only in A and B, as a rule of a rule-based model makes them. The partner
/// P may be a catalyst, or missing. With the shared part held in registers they take half the time of other fluxes.
class Transfers {
 public:
  Transfers() = default;
  /// Moves the fluxes that it takes on to the end of the list.
  Transfers(std::vector<SimpleFlux>& fluxes, std::uint32_t species);

  [[nodiscard]] std::size_t size() const { return members_.size(); }
  /// The state has a 1 after the last species.
  void add_rates(std::span<const double> constants, std::span<const double> state, std::span<double> rates) const;

  struct Family {
    std::uint32_t forward_constant, backward_constant, partner;
    bool consumes_partner;
    auto operator<=>(const Family&) const = default;
  };
  struct Member {
    std::uint32_t from, to;
  };

 private:
  /// Each with the number of its members.
  std::vector<std::pair<Family, std::size_t>> families_;
  std::vector<Member> members_;
};

}  // namespace rxn
