#include "beam/sequence.h"

#include <limits.h>

#include "base/number.h"

/* The tools that begin and end a layer, and the changes that depend on that choice. */
struct ends {
    int first;
    int last;
    int changes;
};

static bool uses(const struct thin_layer *thin, int tool)
{
    return thin->used >> tool & 1;
}

static int changes_above(const struct beam_plan *plan, const struct group *group, int index,
                         int tool)
{
    if (index + 1 < group->count)
        return group->layers[index + 1].least_changes[tool];
    return group->has_thick && tool != plan->thick_tool;
}

static struct ends choose_ends(const struct beam_plan *plan, const struct group *group, int index,
                               int in_place)
{
    const struct thin_layer *thin = &group->layers[index];
    if (!thin->used)
        return (struct ends){ in_place, in_place, changes_above(plan, group, index, in_place) };
    struct ends best = { .changes = INT_MAX };
    for (int first = 0; first < plan->tools.count; first++) {
        for (int last = 0; uses(thin, first) && last < plan->tools.count; last++) {
            if (!uses(thin, last) || (first == last && thin->used != 1U << first))
                continue;
            int changes = (first != in_place) + changes_above(plan, group, index, last);
            if (changes < best.changes)
                best = (struct ends){ first, last, changes };
        }
    }
    return best;
}

/* The `finest` key tells printtime what to compare the job with, even if that beam is not used. */
static bool write_page(struct sequence *sequence, struct page *page, int tool, bool recoats,
                       struct error *err)
{
    const struct tool *finest = plan_finest(sequence->plan);
    if (recoats)
        bytes_append_text(&page->keys, "recoat=1\n");
    bytes_printf(&page->keys, "finest=%sx%s\n", number_format(finest->width).text,
                 number_format(finest->height).text);
    bytes_printf(&page->keys, "thick=%s\n",
                 number_format(number_tidy(sequence->plan->group_size * finest->height)).text);
    sequence->tool_in_place = tool;
    sequence->page_count++;
    return bytes_check(&page->keys, err) && stack_write_packed(sequence->writer, page, err);
}

static bool write_layer(struct sequence *sequence, struct thin_layer *thin, struct ends ends,
                        struct error *err)
{
    bool ok = write_page(sequence, &thin->pages[ends.first], ends.first, thin->recoats, err);
    for (int tool = 0; ok && tool < sequence->plan->tools.count; tool++) {
        if (uses(thin, tool) && tool != ends.first && tool != ends.last)
            ok = write_page(sequence, &thin->pages[tool], tool, false, err);
    }
    return ok
           && (ends.last == ends.first
               || write_page(sequence, &thin->pages[ends.last], ends.last, false, err));
}

bool sequence_write(struct sequence *sequence, struct group *group, struct error *err)
{
    const struct beam_plan *plan = sequence->plan;
    for (int i = group->count - 1; i > 0; i--) {
        for (int tool = 0; tool < plan->tools.count; tool++)
            group->layers[i].least_changes[tool] = choose_ends(plan, group, i, tool).changes;
    }
    for (int i = 0; i < group->count; i++) {
        struct ends ends = choose_ends(plan, group, i, sequence->tool_in_place);
        if (group->layers[i].used && !write_layer(sequence, &group->layers[i], ends, err))
            return false;
    }
    return !group->has_thick || write_page(sequence, &group->thick, plan->thick_tool, true, err);
}
