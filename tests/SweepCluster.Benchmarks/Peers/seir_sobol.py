"""Saltelli's design for a seasonal SEIR with SciPy's Sobol sequence and solvers. It prints the indices of the peak and of the deaths.

usage: seir_sobol.py SAMPLES < ranges   (a line "from to" for each parameter)
"""
import sys
import time

import numpy as np
from scipy.integrate import odeint, solve_ivp
from scipy.stats import qmc

DAYS = np.arange(301.0)
TOGETHER = 1024
SINGLE_RUNS = 200


def slopes(t, state, r0, latent, infectious, immunity, fatality, seasonality, imports, _):
    s, e, i, r, _ = state
    infections = r0 / infectious * (1 + seasonality * np.cos(2 * np.pi * t / 365)) * s * (i + imports)
    onset, out, back = e / latent, i / infectious, r / immunity
    return back - infections, infections - onset, onset - out, (1 - fatality) * out - back, fatality * out


def start(first):
    return [1 - first, 0 * first, first, 0 * first, 0 * first]


def together(runs):
    """The peak and the deaths of many runs, as one large system."""
    parameters = np.ascontiguousarray(runs.T)
    solution = solve_ivp(
        lambda t, state: np.concatenate(slopes(t, state.reshape(5, -1), *parameters)),
        (0, DAYS[-1]), np.concatenate(start(parameters[-1])), t_eval=DAYS, rtol=1e-6, atol=1e-10)
    curves = solution.y.reshape(5, len(runs), -1)
    return np.stack([curves[2].max(axis=1), curves[4][:, -1]])


low, high = np.loadtxt(sys.stdin).T
k, n = len(low), int(sys.argv[1])
began = time.perf_counter()
points = qmc.Sobol(2 * k, seed=1).random(n)
a, b = qmc.scale(points[:, 0::2], low, high), qmc.scale(points[:, 1::2], low, high)
design = np.concatenate([a, b] + [np.where(np.arange(k) == p, b, a) for p in range(k)])
results = np.concatenate([together(design[first:first + TOGETHER]) for first in range(0, len(design), TOGETHER)], axis=1)
for name, f in zip(["peak", "final_deaths"], results.reshape(2, k + 2, n)):
    for p in range(k):
        change = f[2 + p] - f[0]
        print(f"{name}_first_{p} {np.mean((f[1] - f[:2].mean()) * change) / f[:2].var():.6f}")
        print(f"{name}_total_{p} {np.mean(change ** 2) / 2 / f[:2].var():.6f}")
print(f"seconds {time.perf_counter() - began:.4f}")

began = time.perf_counter()
for run in design[:SINGLE_RUNS].tolist():
    odeint(slopes, start(run[-1]), DAYS, args=tuple(run), tfirst=True, rtol=1e-6, atol=1e-10)
print(f"single_runs {SINGLE_RUNS} single_seconds {time.perf_counter() - began:.4f}")
