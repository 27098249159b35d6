/* Constants and small arithmetic that every layer uses. */
#pragma once

#include <math.h>

#define PI 3.14159265358979323846
#define DEGREE (PI / 180) /* in radians */
#define SECONDS_PER_DAY 86400.0
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

static inline int min_int(int a, int b) {
    return a < b ? a : b;
}

static inline int max_int(int a, int b) {
    return a > b ? a : b;
}

/* Unlike fmin and fmax these vectorise. */
static inline double lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double greater(double a, double b) {
    return a > b ? a : b;
}

static inline double clamp(double value, double low, double high) {
    return lesser(greater(value, low), high);
}

/* The remainder in [0, period), also for negative values. */
static inline int wrap_int(int value, int period) {
    return (value % period + period) % period;
}

static inline int round_down(int value, int multiple) {
    return value - wrap_int(value, multiple);
}

static inline int round_up(int value, int multiple) {
    return -round_down(-value, multiple);
}

static inline double square(double x) {
    return x * x;
}

/* Rises as sin^2 from 0 to 1 over `duration`, which may be 0, and stays there. */
static inline double smooth_ramp(double time, double duration) {
    return time < duration ? square(sin(PI / 2 * time / duration)) : 1;
}

/* The last of `count` rising values that is not beyond `value`, or else the first. */
static inline int last_not_beyond(const double *values, int count, double value) {
    int low = 0, high = count;
    while (high - low > 1) {
        const int middle = low + (high - low) / 2;
        if (values[middle] <= value)
            low = middle;
        else
            high = middle;
    }
    return low;
}
