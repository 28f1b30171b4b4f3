using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Tests.Reference;

/// <summary>Runs one point of a model as its formulas read, with nothing hoisted, regrouped, shared or pruned.</summary>
internal sealed class Interpreter(Job job, Region region, IEnumerable<AxisValue> point)
{
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, Formula> Parsed = new();

    private readonly Dictionary<string, double> parameters = point.ToDictionary(value => value.Parameter, value => value.Value);

    public bool IsPoint => Model.Parameters.All(KeepsBounds) && Initial().All(state => state >= 0) && Fixed(Model.WarmUp) >= 0;

    private ModelDefinition Model => job.Model;

    public static double Evaluate(string formula, Func<string, double> name) => Parsed
        .GetOrAdd(formula, text => FormulaParser.Parse(text, new(JobPart.Let)))
        .Evaluate(number => number, name, (operation, x) => operation.Apply(x[0], x[Math.Min(1, x.Length - 1)], x[^1]));

    /// <summary>Every combination of a region's grid, in grid order.</summary>
    public static IEnumerable<AxisValue[]> Combinations(Job job, Region region) => job.Grid.Concat(region.Settings).Aggregate(
        (IEnumerable<AxisValue[]>)[[]],
        (points, setting) =>
            points.SelectMany(point => setting.Values, (point, value) => (AxisValue[])[.. point, new(setting.Parameter, value)]));

    public double Parameter(string name) => parameters.TryGetValue(name, out var value)
        ? value
        : parameters[name] = Fixed(Model.Parameters.Single(parameter => parameter.Name == name).Default);

    /// <summary>The fitted output's sum over each observation's span.</summary>
    public double[] Predicted()
    {
        var curve = Curve().Take(region.Observations[^1].Day + 1).ToArray();
        return [.. region.Observations.Select(count => curve[(count.Day - count.Span + 1)..(count.Day + 1)].Sum())];
    }

    public double Loss()
    {
        var pairs = region.Observations.Zip(Predicted(), (count, mean) => (count.Count, count.Span, Mean: mean)).ToList();
        if (job.Fit.Loss == LossKind.Rms)
        {
            return Math.Sqrt(pairs.Sum(pair => Math.Pow(pair.Count - pair.Mean, 2) / pair.Span) / pairs.Sum(pair => pair.Span));
        }

        return -pairs.Where(pair => pair.Count >= 0).Sum(pair => !(pair.Mean > 0) ? double.NaN
            : job.Fit.Loss == LossKind.Poisson ? Poisson.PMFLn(pair.Mean, (int)pair.Count)
            : NegativeBinomial.PMFLn(
                Parameter("dispersion"), Parameter("dispersion") / (Parameter("dispersion") + pair.Mean), (int)pair.Count));
    }

    private IEnumerable<double> Curve()
    {
        var output = Model.Outputs.FirstOrDefault(each => each.Name == (job.Fit.Output ?? each.Name)) ?? new("", job.Fit.Output!);
        var (states, delay, warmUp) = (Initial(), Fixed(output.Delay), Fixed(Model.WarmUp));
        string[] rates = [.. Model.States.Select(state => state.Change), output.Initial is null ? "0" : output.Value];
        if (Model.WarmUp is not null)
        {
            states = RungeKutta(rates, states, -warmUp, warmUp - delay, Model.WarmUpSteps, day: 0)[..^1];
        }

        yield return At(output.Initial ?? output.Value, states, -delay, day: 0);
        for (var day = 1; ; day++)
        {
            var (before, today) = (states, day);
            var next = Model.Time == TimeKind.Discrete
                ? [.. rates.Select((rate, index) => before.ElementAtOrDefault(index) + At(rate, before, today, today))]
                : RungeKutta(rates, states, day - 1 - delay, 1, (int)Math.Ceiling(1 / (Model.Step ?? 0.25)), day);
            states = next[..^1];
            yield return output.Initial is null ? At(output.Value, states, day - delay, day) : next[^1];
        }
    }

    /// <summary>The states at the end, and after them the integral of the last rate.</summary>
    private double[] RungeKutta(string[] rates, double[] states, double from, double length, int steps, int day)
    {
        double[] y = [.. states, 0];
        var h = length / steps;
        double[] Slope(double t, double[]? k, double reach) =>
            Array.ConvertAll(rates, rate => At(rate, [.. y.Select((value, i) => value + (reach * (k?[i] ?? 0)))], t + reach, day));

        for (var step = 0; step < steps; step++)
        {
            var t = from + (step * h);
            var k1 = Slope(t, null, 0);
            var k2 = Slope(t, k1, h / 2);
            var k3 = Slope(t, k2, h / 2);
            var k4 = Slope(t, k3, h);
            y = [.. y.Select((value, i) => value + (h / 6 * (k1[i] + (2 * k2[i]) + (2 * k3[i]) + k4[i])))];
        }

        return y;
    }

    private bool KeepsBounds(Parameter parameter) => Parameter(parameter.Name) is var value
        && !(value < parameter.Min || value > parameter.Max || value <= parameter.Above || value >= parameter.Below);

    private double[] Initial() => [.. Model.States.Select(state => At(state.Initial, null, -Fixed(Model.WarmUp), 0))];

    private double Fixed(string? formula) => formula is null ? 0 : At(formula, null, double.NaN, 0);

    /// <param name="states">Null for their initial values.</param>
    private double At(string formula, double[]? states, double t, int day) => Evaluate(formula, name =>
    {
        var state = Model.States.Select(each => each.Name).ToList().IndexOf(name);
        return name is "t" ? t
            : name is "first_count" ? region.FirstCount!.Value
            : state >= 0 ? states?[state] ?? At(Model.States[state].Initial, null, t, day)
            : Model.Lets.FirstOrDefault(let => let.Name == name) is { } let ? At(let.Formula, states, t, day)
            : region.Inputs.FirstOrDefault(input => input.Name == name) is { Values: var values } ? values[Math.Min(day, values.Count - 1)]
            : Parameter(name);
    });
}
