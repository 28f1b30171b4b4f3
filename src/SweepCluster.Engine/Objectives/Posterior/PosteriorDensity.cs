using System.Runtime.CompilerServices;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Objectives;

/// <summary>
/// The log posterior of a group of regions with its gradient, in coordinates that have no limits. Each point has a lane, and its digits
/// never depend on the other points. Not thread-safe.
/// </summary>
internal sealed class PosteriorDensity
{
    private readonly Member[] members;

    // By lane, what the prior keeps for its gradient.
    private readonly double[][] tapes;
    private readonly double[] scratch;

    public PosteriorDensity(Plan plan, RegionGroup group, SimdWidth width)
    {
        Prior = new(plan, group);
        Form = Prior.NonCentred();
        var simulators = group.Regions.Select(ModelOf).Distinct()
            .ToDictionary(model => model, model => new ReverseSimulator(model.ProgramFor(width)));
        members = [.. group.Regions.Select((region, i) => new Member(region, Prior.PlacesOf(i), simulators[ModelOf(region)]))];
        Stepped = [.. members.SelectMany(member => ModelOf(member.Region).Stepped.Select(axis => member.Places[axis])).Distinct().Order()];
        tapes = [.. Enumerable.Range(0, InstructionSet.LanesOf(width)).Select(_ => new double[Prior.TapeSize])];
        scratch = new double[Size];
    }

    public JointPrior Prior { get; }

    /// <summary>How coordinates map to values: see <see cref="JointPrior"/>.</summary>
    public double[] Form { get; set; }

    public int Size => Prior.Size;

    public int Regions => members.Length;

    /// <summary>The places of the parameters that have no useful gradient: see <see cref="GradientModel.Stepped"/>.</summary>
    public int[] Stepped { get; }

    public PosteriorPoint NewPoint(ReadOnlySpan<double> coordinates = default)
    {
        var point = new PosteriorPoint(Size, Regions);
        coordinates.CopyTo(point.Coordinates);
        return point;
    }

    /// <summary>The points that have these values in the present form, evaluated.</summary>
    public PosteriorPoint[] AtValues(IEnumerable<double[]> values)
    {
        PosteriorPoint PointAt(double[] one)
        {
            var point = NewPoint();
            Prior.Invert(one, Form, point.Coordinates);
            return point;
        }

        PosteriorPoint[] points = [.. values.Select(PointAt)];
        Evaluate(points);
        return points;
    }

    /// <summary>The form that suits some possible points that are spread like the posterior.</summary>
    public double[] FormFor(PosteriorPoint[] points) =>
        Prior.Adapt(Array.ConvertAll(points, point => point.Values), Array.ConvertAll(points, point => point.Slopes));

    public void Evaluate(ReadOnlySpan<PosteriorPoint> points)
    {
        for (var first = 0; first < points.Length; first += tapes.Length)
        {
            EvaluateVector(points[first..Math.Min(points.Length, first + tapes.Length)]);
        }
    }

    /// <summary>
    /// Runs computations to their ends. Each yields a point whenever it needs one evaluated, and none waits for another to finish
    /// anything, so the lanes stay full.
    /// </summary>
    public void RunSideBySide(IEnumerable<IEnumerable<PosteriorPoint>> computations)
    {
        List<IEnumerator<PosteriorPoint>> running = [.. computations.Select(computation => computation.GetEnumerator())];
        var points = new PosteriorPoint[running.Count];
        while (running.Count > 0)
        {
            running.RemoveAll(computation => !computation.MoveNext());
            for (var i = 0; i < running.Count; i++)
            {
                points[i] = running[i].Current;
            }

            Evaluate(points.AsSpan(0, running.Count));
        }
    }

    private static GradientModel ModelOf(RegionPlan region) => region.Free.Kernels.Get<GradientModel>();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EvaluateVector(ReadOnlySpan<PosteriorPoint> points)
    {
        for (var lane = 0; lane < points.Length; lane++)
        {
            var point = points[lane];
            point.LogDensity = Prior.Map(point.Coordinates, Form, point.Values, tapes[lane]);
            point.BreaksBound = false;
            point.Slopes.AsSpan().Clear();
        }

        for (var member = 0; member < members.Length; member++)
        {
            AddLikelihood(member, points);
        }

        for (var lane = 0; lane < points.Length; lane++)
        {
            var point = points[lane];
            if (!point.IsPossible)
            {
                point.LogDensity = double.NegativeInfinity;
                point.Gradient.AsSpan().Clear();
                continue;
            }

            point.Slopes.AsSpan().CopyTo(scratch);
            Prior.Pull(tapes[lane], scratch, point.Gradient);

            // A chain is exact under any force that depends on the position alone, so 0 may stand in for a slope that does not exist.
            foreach (ref var slope in point.Gradient.AsSpan())
            {
                slope = double.IsFinite(slope) ? slope : 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLikelihood(int member, ReadOnlySpan<PosteriorPoint> points)
    {
        var (region, places, simulator) = members[member];
        for (var axis = 0; axis < places.Length; axis++)
        {
            // Spare lanes repeat the last point, and so share its library calls and its adaptive steps.
            var values = simulator.Axis(axis);
            for (var lane = 0; lane < values.Length; lane++)
            {
                values[lane] = points[Math.Min(lane, points.Length - 1)].Values[places[axis]];
            }
        }

        simulator.Run(region.Inputs);
        for (var lane = 0; lane < points.Length; lane++)
        {
            var point = points[lane];
            var loss = simulator.Losses[lane];
            point.Losses[member] = loss;
            point.BreaksBound |= !simulator.KeepsConstraints(lane);
            point.LogDensity += region.Scale.LogLikelihood(loss);

            // The log likelihood falls by a half over the rise of one standard error.
            var byLoss = -0.5 / region.Scale.OneSigmaRise(loss);
            for (var axis = 0; axis < places.Length; axis++)
            {
                point.Slopes[places[axis]] += byLoss * simulator.Slopes(axis)[lane];
            }
        }
    }

    /// <param name="Places">Of its free parameters among the coordinates.</param>
    private sealed record Member(RegionPlan Region, int[] Places, ReverseSimulator Simulator);
}
