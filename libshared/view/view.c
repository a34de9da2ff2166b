#include "view/view.h"

#include "base/output.h"
#include "view/styles.h"

static enum view_style usual_style(enum page_kind kind)
{
    if (kind == KIND_SINOGRAM)
        return VIEW_LAYER;
    return kind == KIND_FIELD ? VIEW_SECTIONS : VIEW_SOLID;
}

static bool draw(struct subject *subject, struct figure *figure, struct error *err)
{
    enum view_style style = subject->request->style;
    if (style == VIEW_BY_KIND)
        style = usual_style(subject->kind);
    if (style == VIEW_LAYER)
        return draw_layer(subject, figure, err);
    if (style == VIEW_SHEET)
        return draw_sheet(subject, figure, err);
    if (subject->kind == KIND_SINOGRAM)
        return FAIL_IN(err, stack_name(subject->reader),
                       "a sinogram has no sections or 3D view; use --page, --z or --sheet");
    if (style == VIEW_SECTIONS)
        return draw_sections(subject, figure, err);
    return draw_solid(subject, figure, err);
}

bool view_render(const char *input_path, const struct view_request *request,
                 const struct reporter *reporter, struct bytes *png, struct error *err)
{
    struct subject subject = { .request = request, .reporter = reporter };
    struct figure figure = { 0 };
    bool ok = subject_open(&subject, input_path, err)
              && figure_init(&figure, request->size[0], request->size[1], subject.unit, err)
              && draw(&subject, &figure, err) && picture_to_png(&figure.picture, png, err);
    picture_free(&figure.picture);
    subject_free(&subject);
    return ok;
}

bool view_stack(const char *input_path, const struct view_request *request, const char *output_path,
                const struct reporter *reporter, struct error *err)
{
    struct output *output = NULL;
    struct bytes png = { 0 };
    bool ok = output_open(&output, output_path, OUTPUT_STREAM, err)
              && view_render(input_path, request, reporter, &png, err)
              && output_write_bytes(output, &png, err) && output_commit(output, err);
    bytes_free(&png);
    output_free(output);
    return ok;
}
