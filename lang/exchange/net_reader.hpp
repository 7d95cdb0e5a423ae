#pragma once

#include "lang/model/read.hpp"

namespace rxn {

/// A BioNetGen network. Its species are S1, S2, … and its groups and functions are formulas. Throws InputError.
Reading read_net(const std::shared_ptr<const Source>& source, const ReadOptions& options);

}  // namespace rxn
