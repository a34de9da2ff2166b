#include "nozzle/heaters.h"

#include <string.h>

#include "laser/gline.h"

/* A hot nozzle is left so unless it has this many times its heating time to wait. */
#define WORTHWHILE_WAIT 3

void heaters_start(struct heaters *heaters, const struct machine *machine,
                   const struct queue *queue)
{
    *heaters = (struct heaters){ .machine = machine, .queue = queue };
    memcpy(heaters->next_uses, queue->first_uses, sizeof heaters->next_uses);
}

static double wanted_temperature(const struct heaters *heaters, int nozzle, size_t index)
{
    const struct nozzle_printer *printer = &heaters->machine->nozzles;
    const struct queue *queue = heaters->queue;
    double hot = heaters->machine->tools.items[nozzle].nozzle.temperature;
    size_t use = heaters->next_uses[nozzle];
    if (use == queue->count)
        return 0;
    if (use == index || printer->standby_temperature == 0)
        return hot;

    /* The next chance to turn it up is after this layer. */
    const struct queued_layer *now = &queue->items[index];
    double spare = queue->items[use].start - (now->start + now->least_seconds);
    double needed = printer->heat_time * (heaters->targets[nozzle] == hot ? WORTHWHILE_WAIT : 1);
    return use == index + 1 || spare < needed ? hot : printer->standby_temperature;
}

void heaters_update(struct heaters *heaters, size_t index, struct bytes *out)
{
    const struct tools *tools = &heaters->machine->tools;
    for (int nozzle = tools->count - 1; nozzle >= 0; nozzle--) {
        double wanted = wanted_temperature(heaters, nozzle, index);
        if (wanted != heaters->targets[nozzle])
            gline_write(out, "M104", "TS",
                        (const double[]){ tools->items[nozzle].nozzle.slot, wanted });
        heaters->targets[nozzle] = wanted;
    }
    if (index < heaters->queue->count) {
        const struct queued_layer *now = &heaters->queue->items[index];
        heaters->next_uses[now->layer.nozzle] = now->next_use;
    }
}
