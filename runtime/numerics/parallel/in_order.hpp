#pragma once

#include <cstddef>
#include <functional>

namespace rxn {

/// What a finished block leaves to be done on the calling thread.
using Delivery = std::function<void()>;

/// Long work calls it now and then, with the share of the block that is done. It throws if the work is to stop.
using Checkpoint = std::function<void(double share)>;
using BlockWork = std::function<Delivery(std::size_t block, const Checkpoint& checkpoint)>;

/// Does the blocks on up to `threads` threads (all cores if 0), and runs their deliveries in order on the calling
/// thread. Only a few blocks are ever waiting. `progress` may be empty, and is called on the calling thread too, also
/// while a block takes long. The first exception ends it all, and is rethrown.
void run_in_order(std::size_t blocks, unsigned threads, const std::function<void(double)>& progress,
                  const BlockWork& work);

}  // namespace rxn
