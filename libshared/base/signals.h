/* Lets a commit that has begun run to its end, since a stop within it would leave a stray file. */
#ifndef LITHOPIPE_BASE_SIGNALS_H
#define LITHOPIPE_BASE_SIGNALS_H

#include <signal.h>

enum {
    STOP_SIGNALS = 3
};

struct held_signals {
    struct sigaction before[STOP_SIGNALS];
};

/* Ctrl-C, a hang-up and a plain kill are ignored in between. Blocking them would cover one thread.
 */
void signals_hold(struct held_signals *held);
void signals_release(const struct held_signals *held);

#endif
