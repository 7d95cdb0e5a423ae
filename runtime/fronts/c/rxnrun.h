/* The C interface of rxnrun: a request in JSON goes in, and JSON, bytes or columns come out. docs/engine.md describes
   the requests. All text is UTF-8. */
#ifndef RXNRUN_H
#define RXNRUN_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#define RXN_API __attribute__((visibility("default")))
#else
#define RXN_API
#endif

/* Keeps the last model prepared, so that a request with other values starts at once. Threads can share one. */
typedef struct rxn_session rxn_session;
/* Owns everything that is read from it, and may outlive its session. */
typedef struct rxn_reply rxn_reply;

enum rxn_status { RXN_DONE, RXN_BAD_INPUT, RXN_BAD_REQUEST, RXN_UNFINISHED, RXN_CANCELLED };

/* Called now and then on the asking thread, with the share of the present stage that is done. Any answer but 0
   cancels the request. */
typedef int (*rxn_progress)(void* context, double share);

/* Such as "0.1.0". */
RXN_API const char* rxn_version(void);

/* These two give NULL only if memory has run out. `progress` may be NULL. */
RXN_API rxn_session* rxn_open(void);
RXN_API rxn_reply* rxn_ask(rxn_session* session, const char* request, rxn_progress progress, void* context);

RXN_API enum rxn_status rxn_reply_status(const rxn_reply* reply);
/* JSON with the status, the format, the messages and the columns' names. */
RXN_API const char* rxn_reply_summary(const rxn_reply* reply);
/* The result in any format but columns. A zero byte follows it. `size` may be NULL. */
RXN_API const char* rxn_reply_bytes(const rxn_reply* reply, size_t* size);
/* One column's numbers, or NULL with no rows past the last column. `rows` may be NULL. */
RXN_API const double* rxn_reply_column(const rxn_reply* reply, size_t index, size_t* rows);

/* For a reply to "describe" whose model has all its values: the rates of its `size` species at a time and a state, and
   their Jacobian, as size * size numbers row by row. Any other reply or size gives RXN_BAD_REQUEST. */
RXN_API enum rxn_status rxn_reply_rates(const rxn_reply* reply, double time, const double* state, size_t size,
                                        double* rates);
RXN_API enum rxn_status rxn_reply_jacobian(const rxn_reply* reply, double time, const double* state, size_t size,
                                           double* matrix);

/* Both accept NULL. */
RXN_API void rxn_release(rxn_reply* reply);
RXN_API void rxn_close(rxn_session* session);

#ifdef __cplusplus
}
#endif

#endif
