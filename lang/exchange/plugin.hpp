#pragma once

#include <string>

namespace rxn {

/// Opens one of the program's plug-ins, beside it or where it is installed, for good. Throws InputError.
void* plugin_symbol(const std::string& plugin, const char* symbol);

template <class Signature>
Signature* plugin_function(const std::string& plugin, const char* symbol) {
  return reinterpret_cast<Signature*>(plugin_symbol(plugin, symbol));
}

}  // namespace rxn
