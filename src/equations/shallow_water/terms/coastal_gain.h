/* A coast cuts the C-grid core's filter, which then scales a uniform slope (by 25/24 at fourth
 * order). A force along x (0) or y (1) is scaled alike, so that the true set-up balances it. */
#pragma once

#include "equations/shallow_water/water.h"

/* Collective: that factor at the faces, halo included. */
const double *coastal_gain(const Water *water, int along_y);
