#include "check/rewrite.h"

#include "base/number.h"
#include "check/halo.h"
#include "raster/combine.h"

static bool unite_findings(struct survey *survey, int index, struct runs *marks,
                           struct runs spares[2], struct error *err)
{
    runs_add_empty_rows(marks, marks->height);
    for (enum check check = 0; check < CHECK_ALL; check++) {
        if (survey->searches[check].found == 0)
            continue;
        if (!survey_replay(survey, check, index, &spares[0], &spares[1], err))
            return false;
        if (!runs_combine(marks, &spares[0], COMBINE_OR, &spares[1]))
            return FAIL_MEMORY(err);
        runs_swap(marks, &spares[1]);
    }
    return true;
}

bool write_marks(struct survey *survey, struct stack_writer *writer, struct error *err)
{
    struct page page = { 0 };
    struct runs spares[2] = { 0 };
    bool ok = true;
    for (int index = 0; ok && index < survey->page_count; index++) {
        struct layer layer = survey->first;
        layer.z = number_tidy(layer.z + index * layer.dz);
        ok = page_reset(&page, &layer, err)
             && unite_findings(survey, index, &page.runs, spares, err)
             && stack_write(writer, &page, err);
    }
    page_free(&page);
    runs_free(&spares[0]);
    runs_free(&spares[1]);
    return ok;
}

struct rewriting {
    const struct mended *mended;
    struct stack_reader *reader;
    struct page page;
    struct page result;
    struct runs mask;
    struct runs erased;
    struct runs spare;
    struct halo halos[2]; /* of the solid and of the void */
    bool has_halo[2];
};

/* Reads a page and its mended mask. Only a grey page's own raster is of any use. */
static bool read_pair(struct rewriting *rewriting, int index, struct error *err)
{
    struct stack_reader *reader = rewriting->reader;
    bool is_end = false;
    bool ok = stack_first_layer(reader)->kind == KIND_GREY
                  ? stack_read(reader, &rewriting->page, &is_end, err)
                  : stack_skip(reader, &rewriting->page, &is_end, err);
    if (ok && is_end)
        return FAIL_IN(err, stack_name(reader), "it changed while it was being read");
    return ok && tape_read(&rewriting->mended->solid, index, &rewriting->mask, err);
}

static bool trace_halos(struct rewriting *rewriting, struct error *err)
{
    if (!rewriting->has_halo[0] && !rewriting->has_halo[1])
        return true;
    if (!stack_rewind(rewriting->reader, err))
        return false;
    for (int index = 0; index < rewriting->mended->solid.count; index++) {
        if (!read_pair(rewriting, index, err))
            return false;
        for (int phase = 0; phase < 2; phase++) {
            if (rewriting->has_halo[phase]
                && !halo_add(&rewriting->halos[phase], &rewriting->page.runs, &rewriting->mask))
                return FAIL_MEMORY(err);
        }
    }
    return true;
}

/* The void goes first, since a piece can be filled and then removed, but not the reverse. */
static bool mend_grey(struct rewriting *rewriting, int index, struct runs *result)
{
    const struct runs *grey = &rewriting->page.runs;
    if (!take_phase(grey, false, result))
        return false;
    for (int phase = 1; phase >= 0; phase--) {
        if (!rewriting->has_halo[phase])
            continue;
        if (!halo_find(&rewriting->halos[phase], index, grey, &rewriting->mask, &rewriting->erased)
            || !runs_combine(result, &rewriting->erased, phase == 1 ? COMBINE_OR : COMBINE_SUB,
                             &rewriting->spare))
            return false;
        runs_swap(result, &rewriting->spare);
    }
    return true;
}

static bool mend_page(struct rewriting *rewriting, int index, struct error *err)
{
    /* An ldni page's samples would describe the old surface. */
    struct layer layer = rewriting->page.layer;
    layer.kind = layer.kind == KIND_GREY ? KIND_GREY : KIND_MASK;
    if (!page_derive(&rewriting->result, &layer, &rewriting->page, err))
        return false;
    if (layer.kind == KIND_GREY)
        return mend_grey(rewriting, index, &rewriting->result.runs) || FAIL_MEMORY(err);
    runs_swap(&rewriting->result.runs, &rewriting->mask);
    return true;
}

bool write_mended(const struct mended *mended, struct stack_reader *reader,
                  struct stack_writer *writer, struct error *err)
{
    bool is_grey = stack_first_layer(reader)->kind == KIND_GREY;
    struct rewriting rewriting = {
        .mended = mended,
        .reader = reader,
        .halos = { { .is_of_void = false }, { .is_of_void = true } },
        .has_halo = { is_grey && mended->removed > 0, is_grey && mended->filled > 0 },
    };
    bool ok = trace_halos(&rewriting, err) && stack_rewind(reader, err);
    for (int index = 0; ok && index < mended->solid.count; index++)
        ok = read_pair(&rewriting, index, err) && mend_page(&rewriting, index, err)
             && stack_write(writer, &rewriting.result, err);
    page_free(&rewriting.page);
    page_free(&rewriting.result);
    runs_free(&rewriting.mask);
    runs_free(&rewriting.erased);
    runs_free(&rewriting.spare);
    halo_free(&rewriting.halos[0]);
    halo_free(&rewriting.halos[1]);
    return ok;
}
