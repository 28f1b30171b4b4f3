using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods;

internal enum RunFaultKind
{
    OutOfSteps,
    Stalled,
    NotFinite,
    Negative,
    Underflow,
}

/// <param name="Text">What the run does, when and why, in words that follow its name.</param>
internal sealed record RunFault(RunFaultKind Kind, string Text);

/// <summary>Traces every state and output, to find runs that stop, lose their values or take a state below zero.</summary>
internal sealed class RunCheck(SimulatorPool pool, KernelCache kernels, RegionInputs inputs, ParameterChanges? changes = null)
{
    /// <summary>The share of its greatest size by which the error of integration may take a state below zero.</summary>
    private const double Undershoot = 1e-6;

    private readonly Model model = kernels.Bound.Model;
    private readonly Tracer tracer = new(pool, kernels, inputs, kernels.Bound.Model.Series, changes);

    /// <summary>The date of time 0, if times are to be given with their dates.</summary>
    public DateOnly? Start { get; init; }

    /// <summary>The faults of each point, in order.</summary>
    public IEnumerable<RunFault[]> Of(IEnumerable<double[]> points)
    {
        foreach (var batch in points.Chunk(tracer.Capacity))
        {
            tracer.Run(batch);
            for (var point = 0; point < batch.Length; point++)
            {
                double[][] curves = [.. model.Series.Select((_, series) => tracer.Curve(series, point))];
                yield return [.. new[] { Stop(point) ?? NotFinite(curves), Negative(curves), Underflow(curves) }.OfType<RunFault>()];
            }
        }
    }

    public RunFault[] Of(double[] point) => Of([point]).Single();

    /// <summary>The faults of a run that was traced elsewhere.</summary>
    /// <param name="curves">Every state, then every output.</param>
    public IEnumerable<RunFault> OfCurves(double[][] curves) => new[] { NotFinite(curves), Negative(curves) }.OfType<RunFault>();

    private RunFault? Stop(int point)
    {
        if (tracer.StopOf(point) is not { } stop)
        {
            return null;
        }

        const string Held = "a state is held at a threshold, where a rate switches back and forth";
        var when = stop.Row == 0 ? "in its warm-up" : $"between t = {TimeOf(stop.Row - 1)} and {TimeOf(stop.Row)}";
        return stop.IsOutOfSteps
            ? new(
                RunFaultKind.OutOfSteps,
                $"stops {when}, since it needs more than {inputs.StepLimit:N0} steps. Either the model is stiff, a formula of time "
                + $"switches very often, or {Held}. Smooth such a switch, or under [integration] raise max_steps or set a fixed step.")
            : new(
                RunFaultKind.Stalled,
                $"stops {when}, since no step is short enough. Either a rate overflows, is undefined or is extremely fast, or {Held}.");
    }

    // An output such as deaths over cases may well have no value at time 0.
    private RunFault? NotFinite(double[][] curves)
    {
        if (First(curves.Index(), value => !double.IsFinite(value), fromRow: 1) is not var (series, row))
        {
            return null;
        }

        return new(RunFaultKind.NotFinite, $"overflows or is undefined at t = {TimeOf(row)}, first in {model.Series[series].Name}.");
    }

    private RunFault? Negative(double[][] curves)
    {
        // A state that overflows has a warning of its own.
        static bool IsFarBelowZero(double[] curve) => Array.Exists(curve, value => value < 0)
            && !Array.Exists(curve, double.IsInfinity)
            && Lowest(curve) < -Undershoot * curve.Max();
        static double Lowest(double[] curve) => curve.Where(double.IsFinite).Min();

        var states = model.Definition.States;
        var negative = curves.Take(states.Count).Index().Where(state => !states[state.Index].CanBeNegative && IsFarBelowZero(state.Item));
        if (First(negative, value => value < 0, fromRow: 0) is not var (first, row))
        {
            return null;
        }

        return new(
            RunFaultKind.Negative,
            $"takes {states[first].Name} below zero at t = {TimeOf(row)}, and as far as {Lowest(curves[first]):G6}. "
            + "Limit what leaves that state, or give it can_be_negative = true.");
    }

    // A state that has only risen from 0, or that stays down, has lost nothing that matters.
    private RunFault? Underflow(double[][] curves)
    {
        static bool IsFollowed(double value) => Math.Abs(value) > ErrorControl.Underflow;
        static bool Dips(double[] curve) => curve.SkipWhile(value => !IsFollowed(value))
            .SkipWhile(value => IsFollowed(value) || value == 0)
            .Any(value => Math.Abs(value) > 1e10 * ErrorControl.Underflow);

        var state = inputs.Timeline.IsAdaptive ? Array.FindIndex(curves, 0, model.Changes.Count, Dips) : -1;
        return state < 0 ? null : new(
            RunFaultKind.Underflow,
            $"takes {model.Series[state].Name} below 1e-100, where its error is not controlled, and then up again. If it grows back "
            + "from what was left, its later values are wrong: model its logarithm.");
    }

    /// <summary>The earliest value that matches. States come before the outputs that are made from them.</summary>
    private static (int Series, int Row)? First(IEnumerable<(int Index, double[] Item)> curves, Predicate<double> matches, int fromRow)
    {
        var found = curves.Select(curve => (Series: curve.Index, Row: Array.FindIndex(curve.Item, fromRow, matches)))
            .Where(one => one.Row >= 0).ToList();
        return found.Count == 0 ? null : found.MinBy(one => one.Row);
    }

    private string TimeOf(int row)
    {
        var time = inputs.RoundTimeOf(row);
        return Start?.AddDays((int)(time / inputs.DayLength + 1e-6)) is { } date ? $"{time:G6} ({date:yyyy-MM-dd})" : $"{time:G6}";
    }
}
