#include "runtime/fronts/c/rxnrun.h"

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

rxn_session* rxn_open() { return new (std::nothrow) rxn_session; }

rxn_reply* rxn_ask(rxn_session* session, const char* request, rxn_progress progress, void* context) {
  const auto watch = [=](double share) {
    if (progress(context, share) != 0) throw rxn::engine::Cancelled();
  };
  try {
    return new rxn_reply{
        session->engine.ask(request == nullptr ? "" : request, progress == nullptr ? rxn::Progress() : watch)};
  } catch (const std::bad_alloc&) {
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

void rxn_release(rxn_reply* reply) { delete reply; }

void rxn_close(rxn_session* session) { delete session; }
