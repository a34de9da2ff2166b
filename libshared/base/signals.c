#include "base/signals.h"

#include <stddef.h>

static const int stop_signals[STOP_SIGNALS] = { SIGINT, SIGHUP, SIGTERM };

void signals_hold(struct held_signals *held)
{
    const struct sigaction ignore = { .sa_handler = SIG_IGN };
    for (int i = 0; i < STOP_SIGNALS; i++)
        sigaction(stop_signals[i], &ignore, &held->before[i]);
}

void signals_release(const struct held_signals *held)
{
    for (int i = 0; i < STOP_SIGNALS; i++)
        sigaction(stop_signals[i], &held->before[i], NULL);
}
