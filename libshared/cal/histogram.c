/* The doses of the part and of the void, on a logarithmic scale so that one stray voxel shows. */
#include <stdio.h>

#include "base/array.h"
#include "cal/verdict.h"
#include "view/font.h"

enum {
    BARS = 200,
    BAR_WIDTH = 4,
    PLOT_HEIGHT = 300,
    LEFT = 70,
    TOP = 50,
    BOTTOM = 60,
    LETTER = 12
};

#define COLOUR_PART ((struct colour){ { 245, 170, 70 } })
#define COLOUR_VOID ((struct colour){ { 90, 150, 230 } })
#define COLOUR_RULE ((struct colour){ { 62, 66, 76 } })

struct chart {
    struct picture picture;
    int bins_per_bar;
    int decades;
};

static double bar_count(const struct chart *chart, const uint64_t *bins, int bar)
{
    double count = 0;
    for (int i = bar * chart->bins_per_bar; i < MIN((bar + 1) * chart->bins_per_bar, DOSE_BINS);
         i++)
        count += (double)bins[i];
    return count;
}

/* A count of 1 stands half a decade high. */
static int y_of(const struct chart *chart, double count)
{
    return TOP + PLOT_HEIGHT
           - (int)lround((log10(count) + 0.5) / (chart->decades + 0.5) * PLOT_HEIGHT);
}

static int x_of(const struct chart *chart, double share_of_curing)
{
    return LEFT
           + (int)lround(share_of_curing * CURING_LEVEL * DOSE_BINS_PER_UNIT / chart->bins_per_bar
                         * BAR_WIDTH);
}

static void draw_bars(struct chart *chart, const uint64_t *bins, struct colour colour)
{
    for (int bar = 0; bar < BARS; bar++) {
        double count = bar_count(chart, bins, bar);
        for (int y = count > 0 ? y_of(chart, count) : TOP + PLOT_HEIGHT; y < TOP + PLOT_HEIGHT;
             y++) {
            for (int x = 0; x < BAR_WIDTH; x++)
                picture_blend(&chart->picture, LEFT + bar * BAR_WIDTH + x, y, colour, 0.7);
        }
    }
}

static void write_centred(struct chart *chart, const char *text, int x, int baseline)
{
    font_draw(&chart->picture, text, x - font_width(text, LETTER) / 2, baseline, LETTER,
              COLOUR_TEXT);
}

static void draw_scales(struct chart *chart)
{
    char text[32];
    for (int decade = 0; decade <= chart->decades; decade++) {
        int y = y_of(chart, pow(10, decade));
        picture_fill(&chart->picture, (struct frame){ LEFT, y, BARS * BAR_WIDTH, 1 }, COLOUR_RULE);
        snprintf(text, sizeof text, decade == 0 ? "1" : "1e%d", decade);
        write_centred(chart, text, LEFT / 2, y + LETTER / 2);
    }
    for (int fifth = 0; x_of(chart, fifth / 5.0) <= LEFT + BARS * BAR_WIDTH; fifth++) {
        int x = x_of(chart, fifth / 5.0);
        picture_fill(&chart->picture, (struct frame){ x, TOP, 1, PLOT_HEIGHT + 5 },
                     fifth == 5 ? COLOUR_TEXT : COLOUR_RULE);
        snprintf(text, sizeof text, "%g", fifth / 5.0);
        write_centred(chart, text, x, TOP + PLOT_HEIGHT + 2 * LETTER);
    }
    write_centred(chart, "dose / curing dose", LEFT + BARS * BAR_WIDTH / 2,
                  TOP + PLOT_HEIGHT + 4 * LETTER);
}

static void draw_legend(struct chart *chart, const struct score *total)
{
    char text[64];
    int baseline = TOP - 3 * LETTER / 2;
    int gap = font_width("voxels of   ", LETTER);
    font_draw(&chart->picture, "void voxels", LEFT, baseline, LETTER, COLOUR_VOID);
    font_draw(&chart->picture, "part voxels", LEFT + gap + LETTER, baseline, LETTER, COLOUR_PART);
    snprintf(text, sizeof text, "process window %.3f", score_window(total));
    font_draw(&chart->picture, text, LEFT + BARS * BAR_WIDTH - font_width(text, LETTER), baseline,
              LETTER, COLOUR_TEXT);
}

bool verdict_draw_histogram(const struct verdict *verdict, struct bytes *png, struct error *err)
{
    const struct dose_histogram *histogram = &verdict->histogram;
    double highest = fmin(1.05 * fmax(verdict->total.highest, 1) * DOSE_BINS_PER_UNIT, DOSE_BINS);
    struct chart chart = { .bins_per_bar = (int)ceil(highest / BARS), .decades = 1 };
    for (int bar = 0; bar < BARS; bar++) {
        double count =
            fmax(bar_count(&chart, histogram->part, bar), bar_count(&chart, histogram->empty, bar));
        chart.decades = MAX(chart.decades, (int)ceil(log10(count + 1)));
    }
    bool ok = picture_reset(&chart.picture, LEFT + BARS * BAR_WIDTH + LEFT / 2,
                            TOP + PLOT_HEIGHT + BOTTOM, err);
    if (ok) {
        draw_scales(&chart);
        draw_bars(&chart, histogram->empty, COLOUR_VOID);
        draw_bars(&chart, histogram->part, COLOUR_PART);
        draw_legend(&chart, &verdict->total);
    }
    ok = ok && picture_to_png(&chart.picture, png, err);
    picture_free(&chart.picture);
    return ok;
}
