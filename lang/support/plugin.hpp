#pragma once

#include <filesystem>
#include <string>

namespace rxn {

/// A part of rxnrun lies beside the program or library that this code is in, or in that folder of their prefix.
std::filesystem::path own_file(const std::string& name, const std::filesystem::path& installed_in);

/// Opens a plug-in for good. Throws InputError.
void* plugin_symbol(const std::string& plugin, const char* symbol);

}  // namespace rxn

/// Declares the one function that a plug-in offers.
#define RXN_PLUGIN_ENTRY extern "C" __attribute__((visibility("default")))

/// That function, whether its plug-in is linked in or has to be opened.
#ifdef RXN_LINK_PLUGINS
#define RXN_PLUGIN_FUNCTION(plugin, function) (&(function))
#else
#define RXN_PLUGIN_FUNCTION(plugin, function) \
  reinterpret_cast<decltype(&(function))>(::rxn::plugin_symbol(plugin, #function))
#endif
