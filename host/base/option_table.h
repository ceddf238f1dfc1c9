/* The shape of the one table that drives defaults, checks and help. */
#pragma once

#include "base/options.h"

typedef enum mz_option_type {
    MZ_OPTION_FLAG,    /* bool */
    MZ_OPTION_INTEGER, /* int64_t */
    MZ_OPTION_REAL,    /* double */
    MZ_OPTION_CHOICE,  /* int */
    MZ_OPTION_LIST,    /* mz_list */
    MZ_OPTION_DEVICE,  /* mz_device_choice */
    MZ_OPTION_TEXT,    /* const char * */
} mz_option_type;

/* A list of choices is indexed by value, and ends with a null name. */
typedef struct mz_choice {
    const char *name;
    unsigned commands;
} mz_choice;

typedef struct mz_option_row {
    const char *name, *placeholder;
    mz_option_type type;
    size_t offset;
    unsigned commands;
    const char *fallback, *help;
    double least, most;
    const mz_choice *choices;
    bool accumulates; /* each value adds a line to its text */
} mz_option_row;

/* Both end with a null name. */
const mz_option_row *mz_option_rows(void);
const mz_choice *mz_command_names(void);
