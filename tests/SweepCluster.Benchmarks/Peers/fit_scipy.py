"""Fits a spec with SciPy's L-BFGS-B over a compiled C model, and prints the loss at which each start ends.

Usage: fit_scipy.py FOLDER < fit.json

The C code is written from the folder's spec.toml and model.toml. It takes Dormand-Prince steps at the tolerance that sweep uses, and
gradients are finite differences. It covers the Poisson loss, the normal one with a formula, a warm-up, and flows that are counted with
no gaps. ScipyFit.cs writes the JSON: ranges, measurements, starts and when to stop. The clock starts once the model is compiled.
"""
import ast
import contextlib
import ctypes
import graphlib
import json
import math
import os
import re
import subprocess
import sys
import tempfile
import time
import tomllib

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
import numpy as np
from scipy.optimize import minimize

FAILED = 1e30
OPERATORS = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.USub: "-", ast.Not: "!", ast.And: "&&", ast.Or: "||",
    ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!=",
}
FUNCTIONS = {"abs": "fabs", "min": "fmin", "max": "fmax"}

STEPPER = r"""
#include <math.h>
#include <string.h>
typedef void Rates(const double *p, double t, const double *y, double *rate);
static const double A[7][6] = {{0}, {1./5}, {3./40, 9./40}, {44./45, -56./15, 32./9},
    {19372./6561, -25360./2187, 64448./6561, -212./729}, {9017./3168, -355./33, 46732./5247, 49./176, -5103./18656},
    {35./384, 0, 500./1113, 125./192, -2187./6784, 11./84}};
static const double C[7] = {0, .2, .3, .8, 8./9, 1, 1};
static const double E[7] = {71./57600, 0, -71./16695, 71./1920, -17253./339200, 22./525, -1./40};

static inline int advance(Rates *rates, const double *p, double *y, double *t, double *h, double end, int *budget) {
    double k[7][N], next[N];
    *budget += 10;
    if (*t < end) rates(p, *t + 1e-11 * (end - *t), y, k[0]);
    while (*t < end) {
        int last = end - *t <= 1.05 * *h;
        double step = last ? end - *t : *h, error = 0;
        if (--*budget < 0) return 0;
        for (int s = 1; s < 7; s++) {
            for (int i = 0; i < N; i++) {
                double sum = 0;
                for (int j = 0; j < s; j++) sum += A[s][j] * k[j][i];
                next[i] = y[i] + step * sum;
            }
            rates(p, *t + C[s] * step, next, k[s]);
        }
        for (int i = 0; i < N; i++) {
            double sum = 0;
            for (int j = 0; j < 7; j++) sum += E[j] * k[j][i];
            double share = step * sum / (1e-7 * (1e-6 + fmax(fabs(y[i]), fabs(next[i]))));
            error += share * share / N;
        }
        double fitting = step * fmin(5, fmax(0.2, 0.9 * pow(error, -0.1)));
        *h = error <= 1 && last ? fmax(fitting, *h) : fitting;
        if (error <= 1) {
            *t = last ? end : *t + step;
            memcpy(y, next, sizeof next);
            memcpy(k[0], k[6], sizeof next);
        }
    }
    return 1;
}
"""


def parse(formula):
    # A prefix keeps names such as lambda from being Python's or C's own.
    text = re.sub(r"(?<![\w.])(?!(?:and|or|not)\b)[A-Za-z_]\w*", r"v_\g<0>", str(formula))
    return ast.parse(text.replace("^", "**"), mode="eval").body


def c(node):
    match node:
        case ast.Constant(value):
            return repr(float(value))
        case ast.Name(name):
            return name
        case ast.BinOp(a, ast.Pow(), b):
            return f"pow({c(a)}, {c(b)})"
        case ast.BinOp(a, op, b) | ast.Compare(a, [op], [b]):
            return f"({c(a)} {OPERATORS[type(op)]} {c(b)})"
        case ast.UnaryOp(op, a):
            return f"({OPERATORS[type(op)]}{c(a)})"
        case ast.BoolOp(op, parts):
            return f"({f' {OPERATORS[type(op)]} '.join(map(c, parts))})"
        case ast.Call(ast.Name("v_if"), [condition, a, b]):
            return f"({c(condition)} ? {c(a)} : {c(b)})"
        case ast.Call(ast.Name(name), arguments):
            return f"{FUNCTIONS.get(name[2:], name[2:])}({', '.join(map(c, arguments))})"
    raise ValueError(ast.dump(node))


def series_code(series, outputs, flows):
    """Adds the loss of one measurement, called value, apart from the constant of a Poisson count."""
    name = series.get("output") or next(iter(outputs))
    if name in flows:
        mean = f"double mean = y[N - {1 + flows.index(name)}]; y[N - {1 + flows.index(name)}] = 0;"
    else:
        mean = f"double mean = {c(parse(outputs.get(name, name)))};"
    return mean + {
        "poisson": "loss += mean - (value > 0 ? value * log(mean) : 0);",
        "normal": f"double sd = {c(parse(series.get('sd', 1)))};"
        "loss += 0.5 * log(2 * M_PI * sd * sd) + 0.5 * pow((mean - value) / sd, 2);",
    }[series["loss"]]


def region_code(number, region, spec, model, flows):
    """The rates of one region, and its negative log-likelihood. The amounts of the flows follow the states, the first one last."""
    own = next((one for one in spec.get("region", []) if one["name"] == region["name"]), {})
    values = {**model.get("parameters", {}), **model.get("let", {}), **spec.get("grid", {}), **own}
    # A parameter that is left with no value bears only on other regions' measurements.
    values = {name: 1 if isinstance(value, dict) else value for name, value in values.items()}
    trees = {f"v_{name}": parse(value) for name, value in values.items() if name != "name" and name not in region["places"]}
    uses = {name: [node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and node.id in trees] for name, tree in trees.items()}
    states, outputs = model["states"], model.get("outputs", {})
    scope = "".join(f"double v_{name} = p[{place}];" for name, place in region["places"].items())
    scope += "".join(f"double v_{name} = y[{i}];" for i, name in enumerate(states))
    scope += "".join(f"double {name} = {c(trees[name])};" for name in graphlib.TopologicalSorter(uses).static_order())
    assign = lambda target, key: "".join(f"{target}[{i}] = {c(parse(state[key]))};" for i, state in enumerate(states.values()))
    flow_rates = "".join(f"rate[N - {1 + i}] = {c(parse(outputs[name]['value']))};" for i, name in enumerate(flows))
    all_series = spec.get("series") or [spec["fit"]]
    cases = "".join(f"case {i}: {{ {series_code(series, outputs, flows)} break; }}" for i, series in enumerate(all_series))
    points = sorted(region["points"])
    constant = sum(math.lgamma(value + 1) for _, series, value in points if all_series[series]["loss"] == "poisson")
    return f"""
static void rates{number}(const double *p, double v_t, const double *y, double *rate) {{ {scope} {assign("rate", "change")} {flow_rates} }}
static double loss{number}(const double *p) {{
    static const double points[][3] = {{ {", ".join(f"{{{t!r}, {series}, {value!r}}}" for t, series, value in points)} }};
    double y[N] = {{0}}, v_t = 0, h = 0.25, loss = {constant!r};
    int budget = 5000;
    {{ {scope} {assign("y", "initial")} v_t = -{c(parse(model.get("warm_up", 0)))}; }}
    for (int i = 0; i < {len(points)}; i++) {{
        if (!advance(rates{number}, p, y, &v_t, &h, points[i][0], &budget)) return INFINITY;
        {scope}
        double value = points[i][2];
        switch ((int)points[i][1]) {{ {cases} }}
    }}
    return loss;
}}"""


def compile_loss(folder, regions):
    with open(f"{folder}/spec.toml", "rb") as spec_file, open(f"{folder}/model.toml", "rb") as model_file:
        spec, model = tomllib.load(spec_file), tomllib.load(model_file)
    flows = [name for name, output in model.get("outputs", {}).items() if isinstance(output, dict)]
    code = f"#define N {len(model['states']) + len(flows)}\n{STEPPER}"
    code += "".join(region_code(number, region, spec, model, flows) for number, region in enumerate(regions))
    code += f"\ndouble loss(const double *p) {{ return {' + '.join(f'loss{i}(p)' for i in range(len(regions)))}; }}\n"
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(
            ["gcc", "-O3", "-march=native", "-fno-math-errno", "-shared", "-fPIC", "-x", "c", "-", "-o", f"{scratch}/loss.so", "-lm"],
            input=code, text=True, check=True)
        loss = ctypes.CDLL(f"{scratch}/loss.so").loss
    loss.restype = ctypes.c_double
    loss.argtypes = [ctypes.c_void_p]
    return loss


class Finished(Exception):
    """The target is reached, or the time is up."""


def main():
    fit = json.load(sys.stdin)
    loss = compile_loss(sys.argv[1], fit["regions"])
    target = -math.inf if fit["target"] is None else fit["target"]
    is_log = np.array([one["isLog"] for one in fit["ranges"]])
    bounds = np.array([[one["from"], one["to"]] for one in fit["ranges"]], dtype=float)
    bounds[is_log] = np.log10(bounds[is_log])
    ends, began = [], time.process_time()

    def objective(position):
        values = np.where(is_log, 10 ** (position * is_log), position)
        value = loss(values.ctypes.data)
        value = value if value < FAILED else FAILED
        ends[-1] = min(ends[-1], value)
        if value <= target or time.process_time() - began > fit["seconds"]:
            raise Finished
        return value

    with contextlib.suppress(Finished):
        for shares in fit["starts"]:
            ends.append(FAILED)
            start = bounds[:, 0] + shares * (bounds[:, 1] - bounds[:, 0])
            minimize(objective, start, method="L-BFGS-B", bounds=bounds, options={"maxfun": 1_000_000, "maxiter": 3000})
    print(json.dumps({"seconds": time.process_time() - began, "losses": ends}))


main()
