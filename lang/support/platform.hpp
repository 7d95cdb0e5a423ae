#pragma once

#include <filesystem>

/// All that rxnrun asks of Linux and glibc beyond POSIX. Each has a fallback, which RXN_PORTABLE chooses anywhere.
namespace rxn::platform {

/// The program or shared library that holds this code.
std::filesystem::path own_binary();

/// A scheduler may have granted fewer cores than the machine has.
unsigned usable_cores();

/// A large model is millions of small blocks. This takes a fifth off the time to read one. It is for a program alone.
void tune_heap();

/// The command that opens an address in the user's browser.
const char* opener();

}  // namespace rxn::platform
