/* 3MF: the package, components and units, slicers' projects, and the limits. */
#include <zip.h>

#include "test_meshfile.h"

#define SCHEMAS "http://schemas.microsoft.com/3dmanufacturing/"
#define BOX_OBJECT "<object id='1'>@</object>"
#define BOX_ITEM "<item objectid='1'/>"
#define PRUSA "Metadata/Slic3r_PE_model.config"
#define BAMBU "Metadata/model_settings.config"

/* In the objects, @ stands for the mesh of one box and $ for that of two. */
struct sample {
    const char *prologue;
    const char *attributes;
    const char *objects;
    const char *items;
    const char *extra_name;
    const char *extra;
};

static void append_mesh(struct bytes *out, int boxes)
{
    bytes_append_text(out, "<mesh><vertices>\n");
    for (int i = 0; i < 8 * boxes; i++) {
        const double *point = box_points[i % 8];
        bytes_printf(out, "<vertex z='%g' x='%g' y='%g'/>\n", point[2], point[0] + (i < 8 ? 0 : 10),
                     point[1]);
    }
    bytes_append_text(out, "</vertices><triangles>\n");
    for (int i = 0; i < 12 * boxes; i++) {
        int first = i / 12 * 8;
        bytes_printf(out, "<triangle v1='%d' v2='%d' v3='%d'/>\n", first + box_corner(i % 12, 0),
                     first + box_corner(i % 12, 1), first + box_corner(i % 12, 2));
    }
    bytes_append_text(out, "</triangles></mesh>");
}

static void write_model(struct bytes *out, struct sample sample)
{
    bytes_printf(out,
                 "%s<model xmlns='" SCHEMAS "core/2015/02' xmlns:c='" SCHEMAS "core/2015/02' "
                 "xmlns:prod='" SCHEMAS "production/2015/06' "
                 "xmlns:b='" SCHEMAS "beamlattice/2017/02' %s><resources>",
                 sample.prologue ? sample.prologue : "",
                 sample.attributes ? sample.attributes : "");
    for (const char *at = sample.objects ? sample.objects : BOX_OBJECT; *at; at++) {
        if (*at == '@' || *at == '$')
            append_mesh(out, *at == '@' ? 1 : 2);
        else
            bytes_append(out, at, 1);
    }
    bytes_printf(out, "</resources><build>%s</build></model>",
                 sample.items ? sample.items : BOX_ITEM);
}

static void add_part(zip_t *archive, const char *name, const void *data, size_t size)
{
    zip_source_t *source = zip_source_buffer(archive, data, size, 0);
    CHECK(source && zip_file_add(archive, name, source, 0) >= 0, "%s", zip_strerror(archive));
}

static struct bytes pack(const struct bytes *model, const char *extra_name, const char *extra)
{
    static const char relationships[] = "<Relationships><Relationship Target='/3d/My%20Part.model' "
                                        "Type='" SCHEMAS "2013/01/3dmodel'/></Relationships>";
    zip_source_t *memory = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *archive = zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
    CHECK(archive, "no archive");
    zip_source_keep(memory);
    add_part(archive, "_rels/.rels", relationships, strlen(relationships));
    add_part(archive, "3D/My Part.model", model->data, model->size);
    if (extra)
        add_part(archive, extra_name, extra, strlen(extra));
    CHECK(zip_close(archive) == 0 && zip_source_open(memory) == 0, "cannot write the archive");
    struct bytes packed = { 0 };
    for (zip_int64_t count = 1; count > 0; packed.size += (size_t)count) {
        count = zip_source_read(memory, bytes_reserve(&packed, 4096), 4096);
        CHECK(count >= 0, "cannot read the archive back");
    }
    zip_source_close(memory);
    zip_source_free(memory);
    return packed;
}

static struct outcome parse_sample(struct sample sample)
{
    struct bytes model = { 0 };
    write_model(&model, sample);
    struct bytes packed = pack(&model, sample.extra_name, sample.extra);
    struct outcome got = parse_bytes(&packed);
    bytes_free(&model);
    bytes_free(&packed);
    return got;
}

#define PARSE(...) parse_sample((struct sample){ __VA_ARGS__ })

static void expect_one_box_and_remark(struct outcome got, const char *remark)
{
    EXPECT_BOXES(got, 1, "");
    CHECK_NEAR(got.bounds.high[0], 1.5, 0);
    CHECK(strstr(got.file.remark, remark), "\"%s\" lacks \"%s\"", got.file.remark, remark);
}

static void test_placing(void)
{
    CHECK_NEAR(PARSE(0).file.microns_per_unit, 1000, 0);
    CHECK_NEAR(PARSE(.attributes = "unit='inch'").file.microns_per_unit, 25400, 0);
    EXPECT_BOXES(PARSE(.items = BOX_ITEM "<c:item objectid='1'/><b:item objectid='1'/>"), 2, "");

    /* A quarter turn about z and a shift in x, and only then a mirror in x. */
    struct outcome got =
        PARSE(.objects = "<object id='7'><components><component objectid='1' "
                         "transform='0 1 0 -1 0 0 0 0 1 10 0 0'/></components></object>" BOX_OBJECT,
              .items = "<item objectid='7' transform='-1 0 0 0 1 0 0 0 1 0 0 5'/>");
    EXPECT_BOXES(got, 1, "");
    CHECK_NEAR(got.bounds.low[0], -10, 0);
    CHECK_NEAR(got.bounds.high[1], 1.5, 0);
    CHECK_NEAR(got.bounds.low[2], 5, 0);

    struct bytes part = { 0 };
    write_model(&part, (struct sample){ .attributes = "unit='centimeter'" });
    got = PARSE(.attributes = "requiredextensions=' prod '",
                .items = "<item objectid='1' prod:path='/3D/b.model' "
                         "transform='1 0 0 0 1 0 0 0 1 7 0 0'/>",
                .extra_name = "3D/b.model", .extra = bytes_text(&part));
    CHECK_NEAR(got.volume, 1000 * BOX_VOLUME, 1e-9);
    CHECK_NEAR(got.bounds.low[0], 7, 0);
    bytes_free(&part);

    expect_one_box_and_remark(
        PARSE(.objects = BOX_OBJECT "<object id='2' type='support'>$</object>",
              .items = BOX_ITEM "<item objectid='2'/>"),
        "support");
    expect_one_box_and_remark(PARSE(.items = BOX_ITEM "<item objectid='1' printable='0'/>"),
                              "unprintable");
}

static struct outcome parse_project(bool is_prusa, const char *type)
{
    char settings[400];
    if (is_prusa) {
        snprintf(settings, sizeof settings,
                 "<config><object id='1'><volume firstid='0' lastid='11'/>"
                 "<volume firstid='12' lastid='23'><metadata key='volume_type' value='%s'/>"
                 "</volume></object></config>",
                 type);
        return PARSE(.objects = "<object id='1'>$</object>", .extra_name = PRUSA,
                     .extra = settings);
    }
    snprintf(settings, sizeof settings,
             "<config><object id='2'><part id='1' subtype='normal_part'/>"
             "<part id='1' subtype='%s'/></object><plate/></config>",
             type);
    return PARSE(.objects =
                     BOX_OBJECT "<object id='2'><components><component objectid='1'/>"
                                "<component objectid='1' transform='1 0 0 0 1 0 0 0 1 9 0 0'/>"
                                "</components></object>",
                 .items = "<item objectid='2'/>", .extra_name = BAMBU, .extra = settings);
}

static void test_slicer_projects(void)
{
    EXPECT_BOXES(parse_project(true, "ModelPart"), 2, "");
    EXPECT_BOXES(parse_project(false, "normal_part"), 2, "");
    expect_one_box_and_remark(parse_project(true, "ParameterModifier"), "modifiers");
    expect_one_box_and_remark(parse_project(true, "SupportBlocker"), "blockers");
    expect_one_box_and_remark(parse_project(false, "modifier_part"), "modifiers");
    EXPECT_REFUSAL(parse_project(true, "NegativeVolume"), "negative volume");
    EXPECT_REFUSAL(parse_project(false, "negative_part"), "negative volume");
    EXPECT_REFUSAL(parse_project(false, "new_part"), "new_part");
    expect_one_box_and_remark(
        PARSE(.extra_name = "Metadata/Slic3r_PE_sla_drain_holes.txt", .extra = "1"), "drain holes");
}

static void test_refusals(void)
{
    EXPECT_REFUSAL(PARSE(.attributes = "unit='cubit'"), "cubit");
    EXPECT_REFUSAL(PARSE(.attributes = "requiredextensions='prod b'"), "beam lattice");
    EXPECT_REFUSAL(PARSE(.attributes = "xmlns:n='urn:new' requiredextensions='n'"), "urn:new");
    EXPECT_REFUSAL(PARSE(.objects = "<object id='1'>@<b:beamlattice/></object>"), "beam lattice");
    EXPECT_REFUSAL(PARSE(.prologue = "<!DOCTYPE model [<!ENTITY a 'aa'>]>"), "DOCTYPE");
    EXPECT_REFUSAL(PARSE(.objects = BOX_OBJECT BOX_OBJECT), "two objects");
    EXPECT_REFUSAL(PARSE(.objects = "<object id='1'><vertex x='1,5' y='0' z='0'/></object>"),
                   "comma");
    EXPECT_REFUSAL(PARSE(.objects = "<object id='1'><vertex x='NaN' y='0' z='0'/></object>"),
                   "finite");
    EXPECT_REFUSAL(PARSE(.objects = "<object id='1'>@<triangle v1='0' v2='1' v3='8'/></object>"),
                   "line 23: a triangle has the vertex index 8");
    EXPECT_REFUSAL(PARSE(.objects = "<object id='1'><component objectid='1'/></object>"), "itself");
    EXPECT_REFUSAL(PARSE(.items = ""), "no build items");
    EXPECT_REFUSAL(PARSE(.items = "<item objectid='2'/>"), "not defined");
    EXPECT_REFUSAL(PARSE(.items = "<item objectid='1' prod:path='/no.model'/>"), "missing");
    EXPECT_REFUSAL(PARSE(.items = "<item objectid='1' transform='1 0 0'/>"), "twelve");
}

/* Each level holds the next one `copies` times. */
static struct outcome parse_nested(int levels, int copies, const char *leaf)
{
    struct bytes objects = { 0 };
    for (int id = 1; id < levels; id++) {
        bytes_printf(&objects, "<object id='%d'><components>", id);
        for (int copy = 0; copy < copies; copy++)
            bytes_printf(&objects, "<component objectid='%d'/>", id + 1);
        bytes_append_text(&objects, "</components></object>");
    }
    bytes_printf(&objects, "<object id='%d'>%s</object>", levels, leaf);
    struct outcome got = PARSE(.objects = bytes_text(&objects));
    bytes_free(&objects);
    return got;
}

static void test_limits(void)
{
    EXPECT_BOXES(parse_nested(32, 1, "@"), 1, "");
    EXPECT_BOXES(parse_nested(4, 3, "@"), 27, "");
    EXPECT_REFUSAL(parse_nested(33, 1, "@"), "nested deeper");
    EXPECT_REFUSAL(parse_nested(30, 10, "@"), "triangles");
    EXPECT_REFUSAL(parse_nested(30, 10, ""), "components");

    struct bytes zeros = { 0 };
    bytes_append_zeros(&zeros, 80 << 20);
    struct bytes bomb = pack(&zeros, NULL, NULL);
    EXPECT_REFUSAL(parse_bytes(&bomb), "unpacks to more than the limit");
    bytes_free(&bomb);
    bytes_free(&zeros);
}

static void test_damage(void)
{
    struct bytes model = { 0 };
    write_model(&model, (struct sample){ 0 });
    struct bytes packed = pack(&model, NULL, NULL);
    for (size_t size = 4; size < packed.size; size++)
        EXPECT_REFUSAL(parse(packed.data, size), "cut short");
    check_mutations(&packed);
    bytes_free(&packed);

    /* The checksum stops damage to the archive before it reaches the XML, so damage that too. */
    uint64_t seed = 5;
    size_t whole_size = model.size;
    for (size_t size = 1; size < whole_size; size += 3) {
        bytes_clear(&model);
        write_model(&model, (struct sample){ 0 });
        bool is_cut = size % 2;
        if (is_cut)
            model.size = size;
        else
            mutate(&model, &seed);
        packed = pack(&model, NULL, NULL);
        struct outcome got = parse_bytes(&packed);
        if (is_cut)
            EXPECT_REFUSAL(got, "cut short");
        bytes_free(&packed);
    }
    bytes_free(&model);
}

int main(void)
{
    test_placing();
    test_slicer_projects();
    test_refusals();
    test_limits();
    test_damage();
    return 0;
}
