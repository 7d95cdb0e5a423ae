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

/// The first thread's stack grows on demand, and the process is killed if memory has run out by then. This claims room
/// for the deepest arithmetic in advance. Other threads have all their stack from the start.
void claim_stack();

/// The command that opens an address in the user's browser.
const char* opener();

}  // namespace rxn::platform
