/* Scans a ring over 130 degrees, reconstructs it, and prints how close the result is.
 *
 *   cc reconstruct.c $(pkg-config --cflags --libs tomolet) -lm
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <tomolet.h>

enum { SIZE = 128, VIEWS = 130, BINS = 185 };

static float truth[SIZE * SIZE], image[SIZE * SIZE], sinogram[VIEWS * BINS];

static void check(tomolet_status status)
{
    char message[512];
    if (status != TOMOLET_OK) {
        tomolet_last_error(message, sizeof message);
        fprintf(stderr, "tomolet: %s\n", message);
        exit(1);
    }
}

int main(void)
{
    double angles[VIEWS], error = 0, energy = 0;
    tomolet_geometry geometry;
    tomolet_projector *projector;
    tomolet_reconstructor *solver;
    tomolet_result result;

    for (int view = 0; view < VIEWS; view++)
        angles[view] = view - 65;
    for (int i = 0; i < SIZE * SIZE; i++) {
        double radius = hypot(i % SIZE - 60, i / SIZE - 66);
        truth[i] = radius > 15 && radius < 45 ? 0.02f : 0;
    }

    check(tomolet_geometry_init(&geometry, sizeof geometry));
    geometry.angles_degrees = angles;
    geometry.views = VIEWS;
    geometry.bins = BINS;
    geometry.width = geometry.height = SIZE;

    check(tomolet_projector_create(&geometry, NULL, &projector));
    check(tomolet_project(projector, truth, SIZE * SIZE, 0, sinogram, VIEWS * BINS, 0));
    check(tomolet_projector_destroy(projector));

    result.size = sizeof result;
    check(tomolet_reconstructor_create(&geometry, NULL, &solver));
    check(tomolet_reconstruct(solver, sinogram, VIEWS * BINS, 0, image, SIZE * SIZE, 0, NULL, &result));
    check(tomolet_reconstructor_destroy(solver));

    for (int i = 0; i < SIZE * SIZE; i++) {
        error += pow(image[i] - truth[i], 2);
        energy += pow(truth[i], 2);
    }
    printf("%d iterations in %.3f s, relative error %.3f\n", (int)result.iterations, result.seconds, sqrt(error / energy));
    return sqrt(error / energy) < 0.15 ? 0 : 1;
}
