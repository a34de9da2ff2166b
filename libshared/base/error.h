/* How the library reports failure: false, plus one line for the caller to show. */
#ifndef LITHOPIPE_BASE_ERROR_H
#define LITHOPIPE_BASE_ERROR_H

#include <stdbool.h>

struct error {
    char message[1024];
    bool is_misuse; /* the request was wrong, not the data: tools exit with 2 */
    bool names_file;
};

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

void error_set(struct error *err, const char *format, ...) PRINTF_LIKE(2);

/* Puts "context: " before the message. */
void error_prefix(struct error *err, const char *format, ...) PRINTF_LIKE(2);

/* Puts "file: " before the message, unless a lower layer has named a file already. */
void error_name_file(struct error *err, const char *file);

/* These evaluate to false. As macros they let static analysis see that. */
#define FAIL(err, ...) (error_set(err, __VA_ARGS__), false)
#define FAIL_IN(err, file, ...) (error_set(err, __VA_ARGS__), error_name_file(err, file), false)
#define FAIL_MISUSE(err, ...) (error_set(err, __VA_ARGS__), (err)->is_misuse = true, false)
#define FAIL_MEMORY(err) FAIL(err, "out of memory")

#endif
