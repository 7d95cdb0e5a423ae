/* A client of the C interface, in C. It asks each of its arguments of one session. For each reply it prints the
   summary, a line for each column, and the bytes in hexadecimal. With RXN_CANCEL_AFTER, it cancels at that report of
   progress. */
#include <rxnrun.h>
#include <stdio.h>
#include <stdlib.h>

static int count_down(void* context, double share) {
  long* left = context;
  if (!(share >= 0 && share <= 1)) abort();
  return --*left == 0;
}

static void print_reply(const rxn_reply* reply) {
  size_t size = 0;
  const double* column = NULL;
  printf("%s\n", rxn_reply_summary(reply));
  for (size_t index = 0; (column = rxn_reply_column(reply, index, &size)) != NULL; ++index) {
    for (size_t row = 0; row < size; ++row) printf("%.17g ", column[row]);
    printf("\n");
  }
  const char* bytes = rxn_reply_bytes(reply, &size);
  for (size_t i = 0; i < size; ++i) printf("%02x", (unsigned char)bytes[i]);
  printf("\n--\n");
}

int main(int argc, char** argv) {
  const char* cancel_after = getenv("RXN_CANCEL_AFTER"); /* NOLINT(concurrency-mt-unsafe): there is one thread */
  long left = cancel_after == NULL ? 0 : strtol(cancel_after, NULL, 10);
  rxn_session* session = rxn_open();
  for (int i = 1; i < argc; ++i) {
    rxn_reply* reply = rxn_ask(session, argv[i], cancel_after == NULL ? NULL : count_down, &left);
    print_reply(reply);
    rxn_release(reply);
  }
  rxn_close(session);
  return 0;
}
