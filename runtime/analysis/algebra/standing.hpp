#pragma once

#include <cstdint>
#include <string_view>

namespace rxn {

/// How a result is known, from best to worst. Its wording follows from this alone, and a result that rests on several
/// others has the worst of theirs, which is their `std::max`.
enum class Standing : std::uint8_t {
  /// By exact algebra, or by intervals that enclose every error. Only this may be worded "there are no others".
  proved,
  /// Converged, with an estimate of its error, and confirmed by a second test: "there is".
  computed,
  /// Seen in runs or at sample values: "the run...", "at the values tried...".
  observed,
  /// The budget ended, or no method applies. The wording says what was not settled.
  unknown,
};

constexpr std::string_view name_of(Standing standing) {
  switch (standing) {
    case Standing::proved: return "proved";
    case Standing::computed: return "computed";
    case Standing::observed: return "observed";
    default: return "unknown";
  }
}

}  // namespace rxn
