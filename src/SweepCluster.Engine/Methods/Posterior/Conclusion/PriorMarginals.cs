using MathNet.Numerics.Distributions;
using MathNet.Numerics.Interpolation;
using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sampling;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>Each parameter's own distribution function under the priors alone, within its limits, to set beside its posterior.</summary>
/// <remarks>
/// Where a prior's arguments are sampled, it is learnt from draws, of each parameter after those that its prior names. Each is drawn
/// within its limits. A prior that is cut off is not scaled up again, so the draws are then resampled by the shares that the limits keep.
/// </remarks>
/// <param name="regions">How many are sampled together.</param>
internal sealed class PriorMarginals(RegionPlan region, ParameterSpace space, long seed, int regions)
{
    /// <summary>They place a median to within a fiftieth of a standard deviation.</summary>
    private const int DrawCount = 4096;

    /// <summary>How often a draw beyond a limit is tried again, before the distribution function is inverted, which is slow.</summary>
    private const int Attempts = 12;

    /// <summary>A density that is written out is added up over so many cells.</summary>
    private const int Cells = 1024;

    /// <summary>Weights that leave fewer effective draws than this cannot place the quantiles, and are not used.</summary>
    private const int FewestEffective = 50;

    /// <summary>The coefficient of variation of the share that limits keep, from which they bear much on a prior's arguments.</summary>
    private const double UnevenCut = 0.2;

    /// <summary>The normal scores of the quantiles through which a distribution function is drawn.</summary>
    private static readonly double[] Scores = [-3, -2.25, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2.25, 3];

    /// <summary>By axis, the share of a prior with sampled arguments that its limits keep at each draw, if they cut any off.</summary>
    private readonly Dictionary<int, double[]> keptShares = [];

    private ArraySampler Sampler => field ??= new(seed);

    /// <summary>By axis, for each parameter that has sampled parents or is one.</summary>
    private Dictionary<int, double[]> Draws => field ??= DrawHierarchy();

    /// <summary>The parameters whose limits cut off much more of their priors under some sampled arguments than under others.</summary>
    public List<string> UnevenlyCut() => [.. Draws.Keys
        .Where(axis => keptShares.TryGetValue(axis, out var kept) && kept.StandardDeviation() > UnevenCut * kept.Mean())
        .Select(axis => space.Parameters[axis].Name)];

    /// <summary>Null for a density that is written out and names other sampled parameters.</summary>
    public Func<double, double>? Of(int axis)
    {
        var parameter = space.Parameters[axis];
        if (IsTilted(axis) || space.ParentsOf(axis).Count > 0)
        {
            return Through([.. Draws[axis].Where(double.IsFinite).Order()]);
        }

        if (parameter.Prior is not { Distribution: var distribution })
        {
            return Written(axis) is { } sums ? value => Interpolate(sums, parameter.PositionOf(value)) : null;
        }

        var arguments = ArgumentsOf(axis).Program.Run(region.Inputs, []);
        var below = distribution.Cdf(arguments, parameter.From);
        var upTo = distribution.Cdf(arguments, parameter.To);
        return value => Math.Clamp((distribution.Cdf(arguments, value) - below) / (upTo - below), 0, 1);
    }

    private static double Interpolate(double[] sums, double position)
    {
        var cell = Math.Min((int)(position * Cells), Cells - 1);
        return double.Lerp(sums[cell], sums[cell + 1], (position * Cells) - cell);
    }

    /// <summary>A smooth function through some quantiles. Beyond them the tails are normal.</summary>
    private static Func<double, double>? Through(double[] sorted)
    {
        var knots = Array.ConvertAll(Scores, score => sorted.ElementAtOrDefault((int)(Normal.CDF(0, 1, score) * sorted.Length)));
        if (!knots.Zip(knots.Skip(1)).All(pair => pair.First < pair.Second))
        {
            return null;
        }

        var inside = CubicSpline.InterpolatePchipSorted(knots, Scores);
        var outside = LinearSpline.InterpolateSorted(knots, Scores);
        return value => Normal.CDF(0, 1, value >= knots[0] && value <= knots[^1] ? inside.Interpolate(value) : outside.Interpolate(value));
    }

    private (PointProgram Program, HashSet<int> Parents) ArgumentsOf(int axis)
    {
        var arguments = space.Parameters[axis].Prior!.ArgumentsIn(new(new(), space.Kernels.Bound));
        return (new(arguments), Node.AxesOf(arguments));
    }

    /// <summary>The share of a written density below each edge of the cells, which are even in the position.</summary>
    private double[]? Written(int axis)
    {
        var parameter = space.Parameters[axis];
        var bound = space.Kernels.Bound;
        var density = new Scope(new(), bound).Of(ParameterSpace.DensityOf(space.Priors[axis], bound.Model));
        if (Node.AxesOf([density]).Any(other => other != axis))
        {
            return null;
        }

        var program = new PointProgram([density]);
        Bound[] bounds = [.. bound.Model.Parameters[parameter.Index].Bounds()];
        var point = new double[space.Parameters.Count];
        var sums = new double[Cells + 1];
        for (var cell = 0; cell < Cells; cell++)
        {
            var value = parameter.ValueAt((cell + 0.5) / Cells);
            point[axis] = value;
            var mass = program.Run(region.Inputs, point)[0] * parameter.SlopeAt(value);
            sums[cell + 1] = sums[cell] + (mass > 0 && bounds.All(one => one.Allows(value)) ? mass : 0);
        }

        return sums[^1] is > 0 and < double.PositiveInfinity ? Array.ConvertAll(sums, sum => sum / sums[^1]) : null;
    }

    private Dictionary<int, double[]> DrawHierarchy()
    {
        var order = space.InOrderOfPriors();
        var wanted = order.SelectMany(space.ParentsOf, (axis, parent) => new[] { axis, parent }).SelectMany(pair => pair).ToHashSet();
        var draws = new Dictionary<int, double[]>();
        foreach (var axis in order.Where(wanted.Contains))
        {
            Interrupt.Poll();
            draws[axis] = space.Parameters[axis].Prior is null ? DrawWritten(axis) : DrawNamed(axis, draws);
        }

        return keptShares.Count == 0 ? draws : Resampled(draws);
    }

    private bool IsTilted(int axis) => Draws.ContainsKey(axis) && keptShares.Count > 0;

    /// <summary>Systematic resampling, with each draw weighted by the product of the shares that the limits keep.</summary>
    private Dictionary<int, double[]> Resampled(Dictionary<int, double[]> draws)
    {
        var logWeights = new double[DrawCount];
        foreach (var (axis, kept) in keptShares)
        {
            // The other regions are taken to cut a pooled parameter off as this one does.
            var isPooled = !space.Parameters[axis].IsShared && space.ParentsOf(axis).All(parent => space.Parameters[parent].IsShared);
            for (var draw = 0; draw < DrawCount; draw++)
            {
                logWeights[draw] += (isPooled ? regions : 1) * Math.Log(kept[draw]);
            }
        }

        var largest = logWeights.Max();
        var weights = Array.ConvertAll(logWeights, logWeight => Math.Exp(logWeight - largest));
        var total = weights.Sum();
        if (!(total * total / weights.Sum(weight => weight * weight) >= FewestEffective))
        {
            return draws;
        }

        var chosen = new List<int>();
        var sum = 0.0;
        for (var draw = 0; draw < DrawCount; draw++)
        {
            sum += weights[draw];
            while (chosen.Count + 0.5 < DrawCount * sum / total)
            {
                chosen.Add(draw);
            }
        }

        return draws.ToDictionary(one => one.Key, one => chosen.Select(draw => one.Value[draw]).ToArray());
    }

    private double[] DrawWritten(int axis)
    {
        var sums = Written(axis);
        double PositionAt(double chance) =>
            sums is null ? chance : (Array.FindIndex(sums, sum => sum >= chance) - 0.5) / Cells;
        return Array.ConvertAll(Uniforms(axis), chance => space.Parameters[axis].ValueAt(PositionAt(chance)));
    }

    /// <summary>NaN where the parents' values are impossible.</summary>
    private double[] DrawNamed(int axis, Dictionary<int, double[]> draws)
    {
        var parameter = space.Parameters[axis];
        var distribution = parameter.Prior!.Distribution;
        var (program, parents) = ArgumentsOf(axis);
        var ofParents = parents.Select(parent => (Axis: parent, Values: draws[parent])).ToList();
        var point = new double[space.Parameters.Count];
        var arguments = new double[DrawCount][];
        for (var draw = 0; draw < DrawCount; draw++)
        {
            ofParents.ForEach(parent => point[parent.Axis] = parent.Values[draw]);
            arguments[draw] = program.Run(region.Inputs, point);
        }

        var standard = distribution.Standard == distribution
            ? arguments
            : Array.ConvertAll(arguments, given => distribution.ToStandard.Select(function => function.At(given)).ToArray());
        double[][] columns = [.. distribution.Arguments.Select((_, i) => Array.ConvertAll(standard, given => given[i]))];
        bool IsCutOff(double value) => value < parameter.From || value > parameter.To;
        var values = Sampler.Draw(distribution.Family, parameter.Index, step: 0, columns);
        if (parents.Count > 0 && Array.Exists(values, IsCutOff))
        {
            var shares = arguments.Select(given => distribution.Cdf(given, parameter.To) - distribution.Cdf(given, parameter.From));
            keptShares[axis] = [.. shares.Select(share => share > 0 ? share : 0)];
        }

        for (var attempt = 1; attempt < Attempts && Array.Exists(values, IsCutOff); attempt++)
        {
            var again = Sampler.Draw(distribution.Family, parameter.Index, attempt, columns);
            values = [.. values.Zip(again, (old, next) => IsCutOff(old) ? next : old)];
        }

        var uniforms = Uniforms(axis);
        double Inverted(int draw)
        {
            var given = arguments[draw];
            var chance = double.Lerp(distribution.Cdf(given, parameter.From), distribution.Cdf(given, parameter.To), uniforms[draw]);
            return Math.Clamp(distribution.Quantile(given, chance), parameter.From, parameter.To);
        }

        return [.. values.Select((value, draw) => IsCutOff(value) ? Inverted(draw) : value)];
    }

    private double[] Uniforms(int axis) =>
        Sampler.Draw(Family.Uniform, space.Parameters[axis].Index, Attempts, new double[DrawCount], [.. Enumerable.Repeat(1.0, DrawCount)]);
}
