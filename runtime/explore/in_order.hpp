#pragma once

#include <cstddef>
#include <functional>

namespace rxn {

/// What a finished block leaves to be done on the calling thread.
using Delivery = std::function<void()>;

/// Does `work(0)` … `work(blocks − 1)` on up to `threads` threads (all cores if 0), and runs their deliveries in that
/// order on the calling thread. Only a few blocks are ever waiting. The first exception ends it all, and is rethrown.
void run_in_order(std::size_t blocks, unsigned threads, const std::function<Delivery(std::size_t block)>& work);

}  // namespace rxn
