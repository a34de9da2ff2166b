#include "expose/gwl_math.h"

#include <math.h>

#include "base/array.h"
#include "base/number.h"
#include "expose/gwl_text.h"

enum {
    MOST_VARIABLES = 10000,
    DEEPEST_NESTING = 100,
    SIGN_RANK = 6 /* a sign binds less tightly than a power, and more than the rest */
};

enum operation {
    OP_OR,
    OP_AND,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_AT_MOST,
    OP_AT_LEAST,
    OP_LESS,
    OP_MORE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_MODULO,
    OP_POWER
};

struct infix {
    const char *spelling;
    enum operation operation;
    int rank;
};

struct function {
    const char *name;
    double (*apply)(double);
};

struct parser {
    const struct gwl_variables *variables;
    const char *at;
    bool is_in_list;
    int nesting;
    struct error *err;
};

struct gwl_variable *gwl_variable_find(const struct gwl_variables *variables, const char *name,
                                       size_t size)
{
    struct gwl_variable *global = NULL;
    for (size_t i = 0; i < variables->count; i++) {
        struct gwl_variable *variable = &variables->items[i];
        if (variable->size != size || strncasecmp(variable->name, name, size) != 0)
            continue;
        if (variable->owner == variables->depth)
            return variable;
        if (variable->owner == 0)
            global = variable;
    }
    return global;
}

bool gwl_variable_declare(struct gwl_variables *variables, const struct gwl_variable *variable,
                          struct error *err)
{
    for (size_t i = 0; i < variables->count; i++) {
        struct gwl_variable *old = &variables->items[i];
        if (old->owner == variable->owner && old->size == variable->size
            && strncasecmp(old->name, variable->name, old->size) == 0) {
            old->value = variable->value;
            return true;
        }
    }
    if (variables->count == MOST_VARIABLES)
        return FAIL(err, "there are more than %d variables", MOST_VARIABLES);
    if (!ARRAY_RESERVE(variables->items, variables->capacity, variables->count + 1))
        return FAIL_MEMORY(err);
    variables->items[variables->count++] = *variable;
    return true;
}

void gwl_variables_leave_file(struct gwl_variables *variables)
{
    size_t kept = 0;
    for (size_t i = 0; i < variables->count; i++) {
        if (variables->items[i].owner != variables->depth)
            variables->items[kept++] = variables->items[i];
    }
    variables->count = kept;
    variables->depth--;
}

static bool fail_unexpected(const char *text, const char *expected, struct error *err)
{
    if (*text == ',')
        return FAIL(err, "unexpected comma; GWL has a decimal point, and blanks between numbers");
    if (*text == '\0')
        return FAIL(err, "%s is missing", expected);
    return FAIL(err, "expected %s, not '%.20s'", expected, text);
}

static const struct infix *find_infix(const char *text)
{
    static const struct infix infixes[] = {
        { "||", OP_OR, 1 },      { "or", OP_OR, 1 },       { "&&", OP_AND, 2 },
        { "and", OP_AND, 2 },    { "==", OP_EQUAL, 3 },    { "!=", OP_UNEQUAL, 3 },
        { "<=", OP_AT_MOST, 3 }, { ">=", OP_AT_LEAST, 3 }, { "<", OP_LESS, 3 },
        { ">", OP_MORE, 3 },     { "+", OP_ADD, 4 },       { "-", OP_SUBTRACT, 4 },
        { "*", OP_MULTIPLY, 5 }, { "/", OP_DIVIDE, 5 },    { "mod", OP_MODULO, 5 },
        { "^", OP_POWER, 7 },
    };
    for (size_t i = 0; *text && i < COUNT_OF(infixes); i++) {
        const char *spelling = infixes[i].spelling;
        if (gwl_is_letter(*spelling)
                ? gwl_after_word(text, spelling) != NULL
                : *text == *spelling && (!spelling[1] || text[1] == spelling[1]))
            return &infixes[i];
    }
    return NULL;
}

static double operate(enum operation operation, double a, double b)
{
    switch (operation) {
    case OP_OR:
        return a != 0 || b != 0;
    case OP_AND:
        return a != 0 && b != 0;
    case OP_EQUAL:
        return a == b;
    case OP_UNEQUAL:
        return a != b;
    case OP_AT_MOST:
        return a <= b;
    case OP_AT_LEAST:
        return a >= b;
    case OP_LESS:
        return a < b;
    case OP_MORE:
        return a > b;
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_MODULO:
        return fmod(a, b);
    case OP_POWER:
        return pow(a, b);
    }
    return NAN;
}

static bool parse_from_rank(struct parser *parser, int rank, double *value);

static bool parse_bracket(struct parser *parser, double *value)
{
    bool was_in_list = parser->is_in_list;
    parser->is_in_list = false;
    parser->at++;
    if (!parse_from_rank(parser, 0, value))
        return false;
    parser->is_in_list = was_in_list;
    parser->at = gwl_skip_blanks(parser->at);
    if (*parser->at != ')')
        return fail_unexpected(parser->at, "a closing bracket", parser->err);
    parser->at++;
    return true;
}

static const struct function *find_function(const char *text)
{
    static const struct function functions[] = {
        { "abs", fabs },  { "sqrt", sqrt }, { "exp", exp },     { "sin", sin },
        { "cos", cos },   { "tan", tan },   { "asin", asin },   { "acos", acos },
        { "atan", atan }, { "ceil", ceil }, { "floor", floor }, { "round", round },
    };
    for (size_t i = 0; i < COUNT_OF(functions); i++) {
        const char *argument = gwl_after_word(text, functions[i].name);
        if (argument && *argument == '(')
            return &functions[i];
    }
    return NULL;
}

bool gwl_starts_with_function(const char *text)
{
    return find_function(text) != NULL;
}

static bool parse_function(struct parser *parser, double *value)
{
    const struct function *function = find_function(parser->at);
    if (!function)
        return fail_unexpected(parser->at, "a number", parser->err);
    parser->at = strchr(parser->at, '(');
    if (!parse_bracket(parser, value))
        return false;
    *value = function->apply(*value);
    return true;
}

static bool parse_operand(struct parser *parser, double *value)
{
    const char *at = parser->at = gwl_skip_blanks(parser->at);
    if (*at == '-' || *at == '+') {
        parser->at++;
        if (!parse_from_rank(parser, SIGN_RANK, value))
            return false;
        *value = *at == '-' ? -*value : *value;
        return true;
    }
    if (*at == '(')
        return parse_bracket(parser, value);
    if (*at == '$') {
        size_t size = gwl_word_size(at + 1);
        const struct gwl_variable *variable = gwl_variable_find(parser->variables, at + 1, size);
        if (!variable)
            return FAIL(parser->err, "$%.*s is not declared", (int)size, at + 1);
        *value = variable->value;
        parser->at += 1 + size;
        return true;
    }
    const char *end = number_scan(at, value);
    if (!end)
        return parse_function(parser, value);
    parser->at = end;
    return true;
}

static bool starts_next_item(const struct parser *parser, const char *next)
{
    return parser->is_in_list && next > parser->at && (*next == '-' || *next == '+')
           && gwl_skip_blanks(next + 1) == next + 1;
}

static bool parse_from_rank(struct parser *parser, int rank, double *value)
{
    if (++parser->nesting > DEEPEST_NESTING)
        return FAIL(parser->err, "the expression is nested more than %d deep", DEEPEST_NESTING);
    if (!parse_operand(parser, value))
        return false;
    for (;;) {
        if (!isfinite(*value))
            return FAIL(parser->err, "a value is not finite, as after a division by zero");
        const char *next = gwl_skip_blanks(parser->at);
        const struct infix *infix = starts_next_item(parser, next) ? NULL : find_infix(next);
        if (!infix || infix->rank < rank)
            break;
        parser->at = next + strlen(infix->spelling);
        double right = 0;
        if (!parse_from_rank(parser, infix->rank + (infix->operation != OP_POWER), &right))
            return false;
        *value = operate(infix->operation, *value, right);
    }
    parser->nesting--;
    return true;
}

bool gwl_evaluate(const struct gwl_variables *variables, const char **text, bool is_in_list,
                  double *value, struct error *err)
{
    struct parser parser = { variables, *text, is_in_list, 0, err };
    if (!parse_from_rank(&parser, 0, value))
        return false;
    *text = gwl_skip_blanks(parser.at);
    return *text > parser.at || **text == '\0' || fail_unexpected(*text, "a blank", err);
}

bool gwl_evaluate_all(const struct gwl_variables *variables, const char *text, double *value,
                      struct error *err)
{
    return gwl_evaluate(variables, &text, false, value, err)
           && (*text == '\0' || fail_unexpected(text, "the end of the line", err));
}
