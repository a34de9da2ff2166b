/* The second reading of a stack, which encodes its steps piece by piece, with all threads. */
#ifndef LITHOPIPE_LASER_PIECES_H
#define LITHOPIPE_LASER_PIECES_H

#include "base/reporter.h"
#include "laser/sink.h"
#include "stack/reader.h"

/* Rewinds the stack that was surveyed. With no sink it is a rehearsal, which can only fail. */
bool pieces_write(const struct laser_job *job, struct stack_reader *reader, struct job_sink *sink,
                  const struct reporter *reporter, struct error *err);

#endif
