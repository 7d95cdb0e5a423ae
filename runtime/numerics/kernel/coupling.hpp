#pragma once

#include <span>

#include "runtime/numerics/kernel/simple_flux.hpp"

namespace rxn {

/// The parts of a model that no reaction joins. None has any bearing on the rates of another.
struct Subsystems {
  /// By species.
  std::vector<std::uint32_t> index;
  /// By subsystem.
  std::vector<std::uint32_t> sizes;

  [[nodiscard]] std::uint32_t size_around(std::size_t species) const { return sizes[index[species]]; }
};

/// `general` are the reactions that are not among the simple fluxes.
Subsystems find_subsystems(std::size_t species, std::span<const SimpleFlux> simple,
                           std::span<const Reaction* const> general);

/// The species that lie on an autocatalytic cycle or feed one, so that a trace of them may grow, at some values of
/// the parameters. Under mass action such a cycle has a reaction that leaves more of its members than it takes, other
/// than the undoing of a binding. Any cycle through another kind of rate, or through an event, counts as one.
std::vector<bool> find_autocatalytic(const Model& model, std::span<const SimpleFlux> simple,
                                     std::span<const Reaction* const> general);

}  // namespace rxn
