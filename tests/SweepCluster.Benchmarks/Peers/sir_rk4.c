/* Continuous SIR by Runge-Kutta 4 at four steps a day, vectorised across gamma by the compiler.
 * beta runs from 0.2 by 0.0002 and gamma from 0.05 by 0.0002. The infectious are compared with the observations.
 * usage: sir_rk4 POPULATION BETAS GAMMAS < observations   (GAMMAS a multiple of LANES) */
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
enum { STEPS = 4, MAX_DAYS = 2000 };

int main(int argc, char **argv) {
    if (argc != 4) return 2;
    const double n = atof(argv[1]), h = 1. / STEPS;
    int betas = atoi(argv[2]), gammas = atoi(argv[3]), days = 0;
    double obs[MAX_DAYS], best = INFINITY;
    while (days < MAX_DAYS && scanf("%lf", &obs[days]) == 1) days++;
    double start = omp_get_wtime();
    for (int row = 0; row < betas; row++)
        for (int first = 0; first < gammas; first += LANES) {
            double b = (.2 + row * .0002) / n, g[LANES], s[LANES], i[LANES], sse[LANES];
            for (int l = 0; l < LANES; l++) g[l] = .05 + (first + l) * .0002, i[l] = obs[0], s[l] = n - obs[0], sse[l] = 0;
            for (int t = 1; t < days; t++) {
                for (int step = 0; step < STEPS; step++)
#pragma omp simd
                    for (int l = 0; l < LANES; l++) {
                        double f1 = b * s[l] * i[l], d1 = f1 - g[l] * i[l], i2 = i[l] + h / 2 * d1;
                        double f2 = b * (s[l] - h / 2 * f1) * i2, d2 = f2 - g[l] * i2, i3 = i[l] + h / 2 * d2;
                        double f3 = b * (s[l] - h / 2 * f2) * i3, d3 = f3 - g[l] * i3, i4 = i[l] + h * d3;
                        double f4 = b * (s[l] - h * f3) * i4, d4 = f4 - g[l] * i4;
                        s[l] -= h / 6 * (f1 + f4 + 2 * (f2 + f3));
                        i[l] += h / 6 * (d1 + d4 + 2 * (d2 + d3));
                    }
#pragma omp simd
                for (int l = 0; l < LANES; l++) sse[l] += (i[l] - obs[t]) * (i[l] - obs[t]);
            }
            for (int l = 0; l < LANES; l++) best = sse[l] < best ? sse[l] : best;
        }
    printf("rms %.6f points %ld seconds %.4f\n", sqrt(best / days), (long)betas * gammas, omp_get_wtime() - start);
}
