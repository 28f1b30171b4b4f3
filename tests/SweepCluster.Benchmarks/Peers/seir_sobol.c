/* Saltelli's design on a digitally shifted Sobol sequence, for a seasonal SEIR by Runge-Kutta 4 at four steps a day.
 * The compiler vectorises across runs. It prints the indices of the peak and of the deaths, without intervals.
 * usage: seir_sobol DIRECTIONS SAMPLES < ranges   (a line "from to" for each parameter; SAMPLES a multiple of POINTS) */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
enum { R0, LATENT, INFECTIOUS, IMMUNITY, FATALITY, SEASONALITY, IMPORTS, FIRST, K };
enum { DAYS = 300, STEPS = 4, RUNS = K + 2, POINTS = 4, LANES = RUNS * POINTS, QUANTITIES = 2 };
static uint32_t directions[2 * K][32], shifts[2 * K];
static double from[K], to[K], season[2 * DAYS * STEPS + 1];

static void read_directions(FILE *file) {
    char line[400], *rest;
    for (int i = 0; i < 32; i++) directions[0][i] = 1u << (31 - i);
    for (int d = 1; d < 2 * K && fgets(line, sizeof line, file);) {
        if (line[0] == '#') continue;
        uint32_t polynomial = strtoul(line, &rest, 10), *v = directions[d++];
        int degree = 31 - __builtin_clz(polynomial);
        for (int i = 0; i < 32; i++) {
            v[i] = i < degree ? strtoul(rest, &rest, 10) << (31 - i) : v[i - degree] >> degree;
            for (int back = 1; back <= degree && i >= degree; back++) v[i] ^= (polynomial >> (degree - back) & 1) * v[i - back];
        }
    }
}

static double value(uint32_t point, int parameter, int is_b) {
    uint32_t digits = shifts[2 * parameter + is_b];
    for (; point; point &= point - 1) digits ^= directions[2 * parameter + is_b][__builtin_ctz(point)];
    return from[parameter] + (to[parameter] - from[parameter]) * (digits + .5) / 4294967296.;
}

/* The slopes of S, E, I and R, and the flow out of I, which gives the deaths. */
#define SLOPES(n, S, E, I, R, time)                                                                            \
    double new##n = beta[l] * (1 + x[SEASONALITY][l] * season[time]) * (S) * ((I) + x[IMPORTS][l]);            \
    double onset##n = sigma[l] * (E), out##n = gamma[l] * (I), back##n = omega[l] * (R);                       \
    double s##n = back##n - new##n, e##n = new##n - onset##n, i##n = onset##n - out##n, r##n = (1 - x[FATALITY][l]) * out##n - back##n

static void simulate(double x[K][LANES], double y[QUANTITIES][LANES]) {
    const double h = 1. / STEPS;
    double beta[LANES], sigma[LANES], gamma[LANES], omega[LANES], s[LANES], e[LANES], i[LANES], r[LANES], d[LANES], peak[LANES];
    for (int l = 0; l < LANES; l++) {
        sigma[l] = 1 / x[LATENT][l], gamma[l] = 1 / x[INFECTIOUS][l], omega[l] = 1 / x[IMMUNITY][l], beta[l] = x[R0][l] * gamma[l];
        peak[l] = i[l] = x[FIRST][l], s[l] = 1 - i[l], e[l] = r[l] = d[l] = 0;
    }
    for (int step = 0; step < DAYS * STEPS; step++)
#pragma omp simd
        for (int l = 0; l < LANES; l++) {
            SLOPES(1, s[l], e[l], i[l], r[l], 2 * step);
            SLOPES(2, s[l] + h / 2 * s1, e[l] + h / 2 * e1, i[l] + h / 2 * i1, r[l] + h / 2 * r1, 2 * step + 1);
            SLOPES(3, s[l] + h / 2 * s2, e[l] + h / 2 * e2, i[l] + h / 2 * i2, r[l] + h / 2 * r2, 2 * step + 1);
            SLOPES(4, s[l] + h * s3, e[l] + h * e3, i[l] + h * i3, r[l] + h * r3, 2 * step + 2);
            s[l] += h / 6 * (s1 + s4 + 2 * (s2 + s3));
            e[l] += h / 6 * (e1 + e4 + 2 * (e2 + e3));
            i[l] += h / 6 * (i1 + i4 + 2 * (i2 + i3));
            r[l] += h / 6 * (r1 + r4 + 2 * (r2 + r3));
            d[l] += h / 6 * x[FATALITY][l] * (out1 + out4 + 2 * (out2 + out3));
            peak[l] = i[l] > peak[l] ? i[l] : peak[l];
        }
    for (int l = 0; l < LANES; l++) y[0][l] = peak[l], y[1][l] = d[l];
}

int main(int argc, char **argv) {
    FILE *file = argc == 3 ? fopen(argv[1], "r") : NULL;
    if (!file) return 2;
    read_directions(file);
    const int n = atoi(argv[2]);
    for (int p = 0; p < K; p++)
        if (scanf("%lf %lf", &from[p], &to[p]) != 2) return 2;
    for (int d = 0; d < 2 * K; d++) shifts[d] = mrand48();
    for (int t = 0; t <= 2 * DAYS * STEPS; t++) season[t] = cos(2 * M_PI * t / (2 * STEPS) / 365);
    double sum[QUANTITIES] = {0}, squares[QUANTITIES] = {0};
    double change[QUANTITIES][K] = {0}, product[QUANTITIES][K] = {0}, squared[QUANTITIES][K] = {0};
#pragma omp parallel for reduction(+ : sum, squares, change, product, squared)
    for (int first = 0; first < n; first += POINTS) {
        double x[K][LANES], y[QUANTITIES][LANES];
        for (int point = 0; point < POINTS; point++)
            for (int p = 0; p < K; p++) {
                double a = value(first + point, p, 0), b = value(first + point, p, 1);
                for (int run = 0; run < RUNS; run++) x[p][point * RUNS + run] = run == 1 || run == 2 + p ? b : a;
            }
        simulate(x, y);
        for (int q = 0; q < QUANTITIES; q++)
            for (double *f = y[q]; f < y[q] + LANES; f += RUNS) {
                sum[q] += f[0] + f[1], squares[q] += f[0] * f[0] + f[1] * f[1];
                for (int p = 0; p < K; p++) {
                    double step = f[2 + p] - f[0];
                    change[q][p] += step, product[q][p] += f[1] * step, squared[q][p] += step * step;
                }
            }
    }
    for (int q = 0; q < QUANTITIES; q++) {
        const char *name = q ? "final_deaths" : "peak";
        double mean = sum[q] / (2 * n), variance = squares[q] / (2 * n) - mean * mean;
        for (int p = 0; p < K; p++) {
            printf("%s_first_%d %.6f\n", name, p, (product[q][p] - mean * change[q][p]) / n / variance);
            printf("%s_total_%d %.6f\n", name, p, squared[q][p] / (2 * n) / variance);
        }
    }
}
