#include "runtime/fronts/c/rxnrun.h"

#include "lang/support/platform.hpp"
#include "runtime/engine/session/session.hpp"

// NOLINTBEGIN(readability-identifier-naming): the names are C's
struct rxn_session {
  rxn::engine::Session engine{{}};
};

struct rxn_reply {
  rxn::engine::Reply engine;
  std::string summary = engine.summary();
};
// NOLINTEND(readability-identifier-naming)

static_assert(RXN_CANCELLED == static_cast<int>(rxn::engine::Status::cancelled));

namespace {

template <class Work>
rxn_status with_equations(const rxn_reply* reply, size_t size, Work work) {
  rxn::engine::RightHandSide* equations = reply->engine.equations.get();
  if (equations == nullptr || equations->size() != size) return RXN_BAD_REQUEST;
  try {
    work(*equations);
    return RXN_DONE;
  } catch (const std::exception&) {
    return RXN_UNFINISHED;
  }
}

}  // namespace

const char* rxn_version() { return RXN_VERSION; }

rxn_session* rxn_open() {
  rxn::platform::claim_stack();
  return new (std::nothrow) rxn_session;
}

rxn_reply* rxn_ask(rxn_session* session, const char* request, rxn_progress progress, void* context) {
  const auto watch = [=](double share) {
    if (progress(context, share) != 0) throw rxn::engine::Cancelled();
  };
  try {
    return new rxn_reply{
        session->engine.ask(request == nullptr ? "" : request, progress == nullptr ? rxn::Progress() : watch)};
  } catch (const std::exception&) {
    return nullptr;
  }
}

rxn_status rxn_reply_status(const rxn_reply* reply) { return static_cast<rxn_status>(reply->engine.status); }

const char* rxn_reply_summary(const rxn_reply* reply) { return reply->summary.c_str(); }

const char* rxn_reply_bytes(const rxn_reply* reply, size_t* size) {
  if (size != nullptr) *size = reply->engine.bytes.size();
  return reply->engine.bytes.c_str();
}

const double* rxn_reply_column(const rxn_reply* reply, size_t index, size_t* rows) {
  const auto& columns = reply->engine.columns;
  if (rows != nullptr) *rows = index < columns.size() ? columns[index].size() : 0;
  return index < columns.size() ? columns[index].data() : nullptr;
}

rxn_status rxn_reply_rates(const rxn_reply* reply, double time, const double* state, size_t size, double* rates) {
  return with_equations(reply, size, [&](auto& equations) { equations.rates(time, {state, size}, {rates, size}); });
}

rxn_status rxn_reply_jacobian(const rxn_reply* reply, double time, const double* state, size_t size, double* matrix) {
  return with_equations(reply, size,
                        [&](auto& equations) { equations.jacobian(time, {state, size}, {matrix, size * size}); });
}

void rxn_release(rxn_reply* reply) { delete reply; }

void rxn_close(rxn_session* session) { delete session; }
