/* Prints how many wet cells each rank holds of the namelist given. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "swm.h"

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    swm_model *model;
    swm_status status = swm_create(&model, MPI_COMM_WORLD, argv[1], NULL, SWM_QUIET);
    if (status == SWM_OK) {
        const swm_block block = swm_local_block(model);
        double *eta = calloc((size_t)block.nx * block.ny, sizeof *eta);
        status = swm_read_field(model, "eta", eta);
        int wet = 0;
        for (int cell = 0; cell < block.nx * block.ny; cell++)
            wet += !isnan(eta[cell]);
        printf("%d\n", wet);
        free(eta);
    }
    swm_destroy(model);
    MPI_Finalize();
    return (int)status;
}
