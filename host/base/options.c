#include "base/buffer.h"
#include "base/number.h"
#include "base/option_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const mz_option_row *find_row(const char *name) {
    for (const mz_option_row *row = mz_option_rows(); row->name; row++)
        if (strcmp(row->name, name) == 0)
            return row;
    return NULL;
}

static int find_choice(const mz_choice *choices, const char *name) {
    for (int i = 0; choices[i].name; i++)
        if (strcmp(choices[i].name, name) == 0)
            return i;
    return -1;
}

static unsigned command_mask(const char *command) {
    if (!command)
        return ~0U;
    const int index = find_choice(mz_command_names(), command);
    return index < 0 ? 0 : mz_command_names()[index].commands;
}

static void describe(const mz_option_row *row, unsigned commands, mz_option_info *info) {
    *info = (mz_option_info){row->name, row->placeholder, row->fallback, row->help, ""};
    for (const mz_choice *choice = row->choices; choice && choice->name; choice++)
        if (choice->commands & commands)
            mz_append(info->choices, sizeof info->choices, "%s%s", *info->choices ? "|" : "",
                      choice->name);
}

static bool parse_list(const char *text, double least, double most, mz_list *list) {
    for (list->count = 0; list->count < MZ_MAX_LIST && *text >= '0' && *text <= '9';) {
        char *end;
        const long item = strtol(text, &end, 10);
        if ((double)item < least || (double)item > most)
            return false;
        list->items[list->count++] = (int)item;
        if (*end != ',')
            return !*end;
        text = end + 1;
    }
    return false;
}

static bool parse_device(const char *text, mz_device_choice *device) {
    *device = (mz_device_choice){.kind = MZ_DEVICE_CUDA};
    if (strcmp(text, "auto") == 0)
        device->kind = MZ_DEVICE_AUTO;
    else if (strcmp(text, "cpu") == 0)
        device->kind = MZ_DEVICE_CPU;
    else if (strcmp(text, "cuda") != 0)
        return strncmp(text, "cuda:", 5) == 0 && parse_list(text + 5, 0, 1023, &device->ordinals);
    return true;
}

/* Stores the value in `options`, perhaps in part if it turns out to be malformed. */
static bool parse(const mz_option_row *row, const char *text, mz_options *options) {
    void *field = (char *)options + row->offset;
    switch (row->type) {
    case MZ_OPTION_FLAG:
        *(bool *)field = strcmp(text, "true") == 0;
        return *(bool *)field || strcmp(text, "false") == 0;
    case MZ_OPTION_INTEGER: {
        int64_t *value = field;
        return mz_parse_integer(text, value) && (double)*value >= row->least &&
               (double)*value <= row->most;
    }
    case MZ_OPTION_REAL: {
        double *value = field;
        return mz_parse_real(text, value) && *value >= row->least && *value <= row->most;
    }
    case MZ_OPTION_CHOICE:
        *(int *)field = find_choice(row->choices, text);
        return *(int *)field >= 0;
    case MZ_OPTION_LIST:
        return parse_list(text, row->least, row->most, field);
    case MZ_OPTION_DEVICE:
        return parse_device(text, field);
    case MZ_OPTION_TEXT:
        *(const char **)field = text;
        return *text;
    }
    return false;
}

static mz_code refuse(const mz_option_row *row, unsigned commands, const char *text,
                      mz_error *error) {
    mz_option_info info;
    describe(row, commands, &info);
    const char *wanted = row->choices ? info.choices : row->placeholder;
    char range[96];
    if (row->least < row->most) {
        const char *kind = row->type == MZ_OPTION_REAL      ? "a number"
                           : row->type == MZ_OPTION_INTEGER ? "a whole number"
                                                            : "a list of whole numbers";
        if (row->least < -1e300)
            snprintf(range, sizeof range, "%s", kind);
        else if (row->most > 1e300)
            snprintf(range, sizeof range, "%s from %g up", kind, row->least);
        else
            snprintf(range, sizeof range, "%s from %g to %g", kind, row->least, row->most);
        wanted = range;
    }
    return mz_fail(error, MZ_ERROR_USAGE, "--%s takes %s, not '%s'", row->name,
                   wanted ? wanted : "true or false", text);
}

mz_options mz_options_or_defaults(const mz_options *options) {
    if (options)
        return *options;
    mz_options defaults = {0};
    for (const mz_option_row *row = mz_option_rows(); row->name; row++) {
        if (row->fallback)
            parse(row, row->fallback, &defaults);
        else if (row->type == MZ_OPTION_REAL)
            parse(row, "nan", &defaults);
    }
    return defaults;
}

mz_options *mz_options_create(void) {
    mz_options *options = malloc(sizeof *options);
    if (options)
        *options = mz_options_or_defaults(NULL);
    return options;
}

void mz_options_free(mz_options *options) {
    for (int i = 0; options && i < MZ_MAX_OPTIONS; i++)
        free(options->given[i]);
    free(options);
}

static char *text_to_keep(const mz_options *options, const mz_option_row *row, const char *value) {
    const char *earlier = row->accumulates ? options->given[row - mz_option_rows()] : NULL;
    mz_buffer text = {0};
    if (earlier)
        mz_buffer_print(&text, "%s\n", earlier);
    mz_buffer_print(&text, "%s", value);
    return mz_buffer_take(&text);
}

mz_code mz_options_set(mz_options *options, const char *name, const char *value, mz_error *error) {
    const mz_option_row *row = find_row(name);
    if (!row)
        return mz_fail(error, MZ_ERROR_USAGE, "there is no option --%s", name);
    char *text = text_to_keep(options, row, value);
    if (!text)
        return mz_out_of_memory(error);
    mz_options changed = *options;
    if (!parse(row, text, &changed)) {
        free(text);
        return refuse(row, ~0U, value, error);
    }
    *options = changed;
    free(options->given[row - mz_option_rows()]);
    options->given[row - mz_option_rows()] = text;
    options->complement = options->cover || mz_options_flag(options, "complement");
    options->index_is_meant = mz_options_get(options, "index");
    options->weighted = options->weights || mz_options_flag(options, "weighted");
    return MZ_OK;
}

const char *mz_options_get(const mz_options *options, const char *name) {
    const mz_option_row *row = find_row(name);
    return options && row ? options->given[row - mz_option_rows()] : NULL;
}

bool mz_options_flag(const mz_options *options, const char *name) {
    const char *text = mz_options_get(options, name);
    return text && strcmp(text, "true") == 0;
}

const char *mz_choice_name(const char *option, int value) {
    return find_row(option)->choices[value].name;
}

mz_code mz_check_choice(const mz_options *options, const char *option, const char *command,
                        mz_error *error) {
    const mz_option_row *row = find_row(option);
    const mz_choice *choice = row->choices + *(const int *)((const char *)options + row->offset);
    const unsigned commands = command_mask(command);
    return choice->commands & commands ? MZ_OK : refuse(row, commands, choice->name, error);
}

mz_code mz_options_check(const mz_options *options, const char *command, mz_error *error) {
    const unsigned commands = command_mask(command);
    if (!commands)
        return mz_fail(error, MZ_ERROR_USAGE, "there is no command '%s'", command);
    for (const mz_option_row *row = mz_option_rows(); options && row->name; row++) {
        if (!options->given[row - mz_option_rows()])
            continue;
        if (!(row->commands & commands))
            return mz_fail(error, MZ_ERROR_USAGE, "--%s does not apply to %s", row->name, command);
        if (row->choices)
            MZ_TRY(mz_check_choice(options, row->name, command, error));
    }
    return MZ_OK;
}

bool mz_option_describe(const char *command, int index, mz_option_info *info) {
    const unsigned commands = command_mask(command);
    for (const mz_option_row *row = mz_option_rows(); row->name; row++)
        if ((row->commands & commands) && index-- == 0) {
            describe(row, commands, info);
            return true;
        }
    return false;
}

void mz_options_listen(mz_options *options, mz_listener *listener, void *data) {
    options->listener = listener;
    options->listener_data = data;
}

void mz_options_stop_when(mz_options *options, mz_stop *stop, void *data) {
    options->stop = stop;
    options->stop_data = data;
}

void mz_options_guard_forks(mz_options *options, mz_fork_guard *guard) {
    options->fork_guard = guard;
}

void mz_note(const mz_options *options, const char *format, ...) {
    if (!options || !(options->listener || options->warnings))
        return;
    char message[MZ_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    const mz_event event = {.kind = MZ_EVENT_NOTE, .message = message, .value = NAN, .bound = NAN};
    if (options->warnings)
        mz_buffer_print(options->warnings, "%s\n", message);
    if (options->listener)
        options->listener(&event, options->listener_data);
}
