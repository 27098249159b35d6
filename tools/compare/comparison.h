/* What two runs have in common. */
#pragma once

#include "harmonics.h"
#include "run.h"

/* The fields that are written for a tide; any other variable has the first alone. */
enum { DIFFERENCE, DIFFERENCE_PHASE, AMPLITUDE_CHANGE, PHASE_CHANGE, OUTPUT_COUNT };

/* A variable or a tide of both files. A plain variable has no phase. */
typedef struct {
    const char *name;
    TideRasters a, b;
    bool in_time;
    int ids[OUTPUT_COUNT]; /* in the difference file */
} Item;

typedef struct {
    RunFiles runs[2];
    const char *labels[2];
    const RasterFile *a, *b; /* the first file of each */
    int item_count;
    Item *items;
    int time_count;
    Record *records_a, *records_b; /* at the times that both have */
} Comparison;

bool comparison_open(Arena *arena, const Options *options, Comparison *comparison, Error *error);
