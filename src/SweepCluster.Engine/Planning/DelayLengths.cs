using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Planning;

/// <summary>Tries each delay's arguments over the ranges of a region's free parameters, to check them and to size its memory.</summary>
/// <param name="changes">Each projection's.</param>
internal sealed class DelayLengths(Job job, Model model, IReadOnlyList<ParameterChanges> changes, FutureReports? future)
{
    /// <summary>The chance that a memory leaves beyond its last step, where <see cref="Limits.DelaySteps"/> allows.</summary>
    private const double Negligible = 1e-9;

    /// <summary>The chance that a delay may have beyond a warm-up. It is small, since a falling epidemic was larger then.</summary>
    private const double MostBeforeWarmUp = 1e-4;

    /// <summary>Lengths that may differ between regions are multiples of this, so that the regions share kernels.</summary>
    private const int Rounding = 8;

    /// <summary>Lengths that outlast a run are multiples of this, since regions' runs differ more.</summary>
    private const int RoundingOfRun = 32;

    /// <summary>A lattice has so many values of each parameter, ends included, or fewer where it would pass so many points.</summary>
    private const int MostValues = 5;
    private const int MostPoints = 1_024;

    private readonly Dictionary<string, int> reaches = [];

    /// <returns>Nothing in continuous time, where a memory has one size.</returns>
    /// <exception cref="JobException">A delay has no sound arguments, or is too long.</exception>
    public DelayLength[] Of(RegionPlan region)
    {
        var graph = new Graph();
        var bound = region.Free.Kernels.Bound;
        var constant = new Scope(graph, bound);
        Scope[] scopes = [constant, .. changes.Select(constant.Under)];
        var steps = model.IsContinuous ? 0 : LastStep(region);
        var lengths = new List<DelayLength>();
        foreach (var delay in model.Delays)
        {
            var versions = scopes.Select(scope => new NodeList(Array.ConvertAll(delay.Arguments, scope.Of))).Distinct();
            lengths.Add(versions.Select(arguments => LengthOf(delay, arguments.Nodes, region, steps)).MaxBy(length => length.Steps));
            Require.That(
                lengths.Sum(length => length.Steps) <= Limits.DelayValues,
                delay.Place,
                $"A model's delays may remember {Limits.DelayValues:N0} steps in all. Narrow the ranges of their arguments, or add "
                + "flows up before they are delayed.");
        }

        return model.IsContinuous ? [] : [.. lengths];
    }

    /// <summary>A lattice over the ranges of some free parameters. Null if there are too many, or a range has no end.</summary>
    private static List<double[]>? Lattice(RegionPlan region, HashSet<int> axes)
    {
        var free = region.Free.Parameters;
        var count = Math.Min(MostValues, (int)(Math.Pow(MostPoints, 1.0 / Math.Max(axes.Count, 1)) + 1e-9));
        if (count < 2 || axes.Any(axis => !double.IsFinite(free[axis].To - free[axis].From)))
        {
            return null;
        }

        List<double[]> points = [new double[free.Count]];
        foreach (var axis in axes)
        {
            var values = Enumerable.Range(0, count).Select(i => free[axis].ValueAt(i / (count - 1.0))).Distinct();
            points = [.. points.SelectMany(_ => values, (point, value) => (double[])[.. point[..axis], value, .. point[(axis + 1)..]])];
        }

        return points;
    }

    /// <summary>The point at which each parameter has the median of its prior, or else the middle of its range.</summary>
    private static double[] Centre(RegionPlan region)
    {
        var space = region.Free;
        var point = new double[space.Parameters.Count];
        foreach (var axis in space.InOrderOfPriors())
        {
            var parameter = space.Parameters[axis];
            if (parameter.Prior is not { } prior)
            {
                point[axis] = parameter.ValueAt(0.5);
                continue;
            }

            var arguments = new PointProgram(prior.ArgumentsIn(new(new(), space.Kernels.Bound))).Run(region.Inputs, point);
            var chance = (prior.Distribution.Cdf(arguments, parameter.From) + prior.Distribution.Cdf(arguments, parameter.To)) / 2;
            point[axis] = prior.Distribution.Quantile(arguments, chance);
        }

        return point;
    }

    private long LastStep(RegionPlan region)
    {
        if (job.Simulation is not null)
        {
            return region.Steps;
        }

        var source = job.Regions[region.Index];
        var ends = source.Surveys.Select(survey => CurveRows.TimeOf(survey.Date, source, job.Model))
            .Concat(job.Projections.Select(projection => CurveRows.EndOf(projection, region)))
            .Append(future?.EndOf(region) ?? 0);
        return (long)Math.Min(Limits.Steps, Math.Ceiling(ends.Append(region.Inputs.Steps).Max())) + region.Inputs.Timeline.WarmUpSteps;
    }

    /// <param name="steps">Those of the region's longest run.</param>
    private DelayLength LengthOf(ModelDelay delay, Node[] arguments, RegionPlan region, long steps)
    {
        var whole = (int)Math.Min(Limits.DelaySteps + 1, Wide.RoundUp((int)steps + 2, RoundingOfRun));
        var program = new PointProgram(arguments);
        var reach = whole;
        if (Lattice(region, Node.AxesOf(arguments)) is { } points)
        {
            var sound = Sound(delay, points.ConvertAll(point => program.Run(region.Inputs, point)), region);
            var needed = model.IsContinuous ? 0 : Reach(delay, sound, region, mayOutlast: steps < Limits.DelaySteps);
            reach = arguments.All(argument => argument.Constant is not null) ? needed : Wide.RoundUp(needed, Rounding);
            CheckWarmUp(delay, sound, region);
        }
        else if (!model.IsContinuous)
        {
            // With no ends to try, the delay must at least suit the middle of the priors.
            List<double[]> middle = [program.Run(region.Inputs, Centre(region))];
            middle.RemoveAll(values => Objection(delay, values) is not null || !values.All(double.IsFinite));
            _ = Reach(delay, middle, region, mayOutlast: true);
            CheckWarmUp(delay, middle, region);
        }

        var length = Math.Clamp(reach, 2, whole);
        return new(length, OutlastsRun: length == whole && steps < Limits.DelaySteps);
    }

    private static string? Objection(ModelDelay delay, double[] values) =>
        delay.Distribution.Objection([.. values.Cast<double?>()], needsDensity: true);

    private static string Written(Distribution form, double[] values) =>
        $"{form.Name}({string.Join(", ", form.Arguments.Zip(values, (argument, value) => $"{argument.Name} = {value:G6}"))})";

    /// <summary>A flow is 0 before the warm-up. Where that is an epidemic's past, the loss would pass for a change in R_t.</summary>
    private void CheckWarmUp(ModelDelay delay, List<double[]> tried, RegionPlan region)
    {
        if (model.IsContinuous || model.Definition is not { Roles.Rt: not null, WholeWarmUp: { } warmUp })
        {
            return;
        }

        var form = delay.Distribution;
        double Needed(double[] values) => Math.Ceiling(form.Quantile(values, 1 - MostBeforeWarmUp));
        if (tried.MaxBy(Needed) is { } longest && Needed(longest) > warmUp)
        {
            var advised = Math.Ceiling(form.Quantile(longest, 1 - Negligible));
            throw Fault(
                delay,
                region,
                $"delay {Written(form, longest)} reaches back beyond the warm-up of {warmUp} steps, so the first counts and R_t would "
                + $"be wrong. Set warm_up = {advised} under [integration] in the spec.");
        }
    }

    // A parameter that has no value gives NaN, and an error of its own.
    private List<double[]> Sound(ModelDelay delay, List<double[]> tried, RegionPlan region)
    {
        var sound = tried.FindAll(values => Objection(delay, values) is null);
        if (tried is [var only] && sound.Count == 0 && !only.Any(double.IsNaN))
        {
            throw Fault(delay, region, $"{Objection(delay, only)}.");
        }

        return sound;
    }

    /// <summary>How many steps, from 0, hold all but a negligible chance under every one of some sets of arguments.</summary>
    /// <param name="mayOutlast">Whether the run is so short that a memory can hold all of it.</param>
    private int Reach(ModelDelay delay, List<double[]> tried, RegionPlan region, bool mayOutlast)
    {
        var form = delay.Distribution;
        double Beyond(double[] values) => 1 - form.Cdf(values, Limits.DelaySteps + 0.5);

        var tooLong = tried.FindAll(values => !(Beyond(values) <= DelayLength.MostBeyond));
        if (tooLong.Count > 0 && (tooLong.Count == tried.Count || !mayOutlast))
        {
            throw Fault(
                delay,
                region,
                $"delay {Written(form, tooLong[0])} is too long: {100 * Beyond(tooLong[0]):G3} % of it lies beyond "
                + $"{Limits.DelaySteps:N0} steps, and {100 * DelayLength.MostBeyond} % is the most that may. "
                + (tried.Count > 1 ? "Narrow the ranges of its arguments" : "Shorten it") + ", or give the model a longer unit of time.");
        }

        return tried.Select(values => ReachOf(form, values)).DefaultIfEmpty().Max();
    }

    private int ReachOf(Distribution form, double[] values)
    {
        var key = $"{form} {string.Join(' ', values)}";
        if (!reaches.TryGetValue(key, out var reach))
        {
            reaches[key] = reach = 1 + (int)Math.Clamp(Math.Round(form.Quantile(values, 1 - Negligible)), 0, Limits.DelaySteps);
        }

        return reach;
    }

    /// <param name="cause">Words to follow "The".</param>
    private JobException Fault(ModelDelay delay, RegionPlan region, string cause)
    {
        var isOneOfSeveral = job.Regions.Count > 1 || job.Simulation?.Scenarios.Count > 1;
        return new(delay.Place, isOneOfSeveral ? $"In {region.Name}, the {cause}" : $"The {cause}");
    }
}
