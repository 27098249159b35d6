/* Where a rank's time goes and what it sends: the source of the table that ends the log. */
#pragma once

typedef enum {
    ACTIVITY_SETUP,
    ACTIVITY_COMPUTE,
    ACTIVITY_HALOS,
    ACTIVITY_FFT,
    ACTIVITY_SOLVER,
    ACTIVITY_ANALYSIS,
    ACTIVITY_OUTPUT,
    ACTIVITY_COUNT
} Activity;

typedef struct {
    Activity current;
    double since;
    double seconds[ACTIVITY_COUNT];
    double messages, bytes, collectives;
    double overlapped; /* strips that began while their halo was on its way */
} Meter;

/* Charges the time from now on to `activity`. Returns the one before, to switch back to. */
Activity meter_switch(Meter *meter, Activity activity);
