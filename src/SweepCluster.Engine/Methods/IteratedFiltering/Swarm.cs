using System.Runtime.CompilerServices;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>
/// One thread's particles, each with parameters of its own. In a pass through a region's data they take random steps, and the filter
/// keeps those that explain the counts (Ionides and others, 2015).
/// </summary>
/// <remarks>
/// A survivor stands for the mean of its parameters over the pass. Their last values would say little, since the last counts of an
/// epidemic are few and leave them free to wander.
/// </remarks>
internal sealed class Swarm(SimdWidth width)
{
    /// <summary>How often the parameters move after time 0, however long the series. More and shorter steps would only cost more.</summary>
    private const int MostMoves = 10;

    /// <summary>The share of that mean's variance which is due to those moves. They renew the variety that resampling loses.</summary>
    private const double LaterShare = 0.12;

    private readonly Dictionary<FilterModel, ParticleFilter> filters = [];

    // Particle after particle, as they were at the last move: its point, and then its mean over the pass if it moved no more.
    private double[] points = [];
    private double[] movedPoints = [];

    // Which of those each particle descends from.
    private int[] origins = [];
    private int[] nextOrigins = [];

    /// <summary>Minus the log likelihood by one plain filter. It is infinite where the values are impossible.</summary>
    public double LossAt(RegionPlan region, double[] values, int particles, RandomStream random) =>
        LossOf(FilterOf(FilterModel.Of(region.Free.Kernels)).Run(region.Inputs, values, particles, random.Next()));

    /// <summary>One pass, of particles that begin around a centre.</summary>
    /// <param name="coordinates">Of the region's free parameters, as the centre and the steps are.</param>
    public PassMoments Run(RegionPlan region, SearchScale[] coordinates, double[] centre, Matrix steps, int particles, RandomStream random)
    {
        var size = centre.Length;
        var model = FilterModel.Of(region.Free.Kernels, varying: Enumerable.Range(0, size));
        var filter = FilterOf(model);
        filter.FavoursTheNearest = true;
        var rows = region.Inputs.Channels.SelectMany(channel => channel.Values).Select(value => value.Row).Distinct().Count();
        var moves = Math.Min(MostMoves, rows - 1);
        var (first, later) = Split(steps, model.AxesAfterStart, moves);
        filter.Reset(region.Inputs, [.. coordinates.Zip(centre, (one, place) => one.ValueAt(place))], particles, random.Next());
        Gather(centre, particles);
        for (int seen = 0, move = 0; filter.NextObservedRow is { } row; seen++)
        {
            if (seen * (moves + 1) >= move * rows)
            {
                Move(filter, coordinates, move == 0 ? first : later, ShareAfter(move++, moves), ref random);
            }

            filter.Advance(row);
            filter.Observe();
            Follow(filter.Ancestors);
        }

        return Summarise(centre, LossOf(filter.LogLikelihood));
    }

    private static double LossOf(double logLikelihood) => double.IsFinite(logLikelihood) ? -logLikelihood : double.PositiveInfinity;

    /// <summary>The share of a pass that follows a move. The move at time 0 has the number 0.</summary>
    private static double ShareAfter(int move, int moves) => 1 - move / (moves + 1.0);

    /// <summary>
    /// The step at time 0 and each later one. A parameter that acts only on initial values takes its whole step at time 0, and so do the
    /// others as far as they follow it. In a Cholesky factor that has those parameters first, that is their columns.
    /// </summary>
    private static (Step First, Step Later) Split(Matrix steps, IReadOnlySet<int> actLater, int moves)
    {
        int[] order = [.. Enumerable.Range(0, steps.Size).OrderBy(actLater.Contains)];
        var lower = new Cholesky(steps.Part(order));
        Step Share(double ofInitial, double ofOthers)
        {
            var factor = new double[order.Length][];
            foreach (var (row, axis) in order.Index())
            {
                factor[axis] = [.. order.Select((one, i) => lower[row, i] * Math.Sqrt(actLater.Contains(one) ? ofOthers : ofInitial))];
            }

            return new([.. factor.SelectMany(row => row)], Matrix.Of(order.Length, (a, b) => Vectors.Dot(factor[a], factor[b])));
        }

        var weight = Enumerable.Range(1, moves).Sum(move => Math.Pow(ShareAfter(move, moves), 2));
        return moves == 0 ? (Share(1, 1), Share(0, 0)) : (Share(1, 1 - LaterShare), Share(0, LaterShare / weight));
    }

    private ParticleFilter FilterOf(FilterModel model) =>
        filters.TryGetValue(model, out var filter) ? filter : filters[model] = new(model, width);

    private void Gather(double[] centre, int particles)
    {
        if (origins.Length != particles || points.Length != 2 * particles * centre.Length)
        {
            (points, movedPoints) = (new double[2 * particles * centre.Length], new double[2 * particles * centre.Length]);
            (origins, nextOrigins) = (new int[particles], new int[particles]);
        }

        centre.CopyTo(points, 0);
        centre.CopyTo(points, centre.Length);
        Array.Clear(origins);
    }

    /// <summary>Neighbours take opposite steps, so that the steps themselves leave the mean where it is.</summary>
    /// <param name="share">Of the pass that follows. The first step is normal, and the others uniform, which is quicker.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(ParticleFilter filter, SearchScale[] coordinates, Step step, double share, ref RandomStream random)
    {
        var size = coordinates.Length;
        Span<double> noise = stackalloc double[size];
        Span<double> change = stackalloc double[size];
        for (var particle = 0; particle < origins.Length; particle++)
        {
            var isOpposite = particle % 2 == 1;
            for (var i = 0; i < size && !isOpposite; i++)
            {
                noise[i] = share == 1 ? random.NextNormal() : Math.Sqrt(12) * (random.NextDouble() - 0.5);
            }

            var before = points.AsSpan(2 * origins[particle] * size, 2 * size);
            var point = movedPoints.AsSpan(2 * particle * size, size);
            var isOutside = false;
            for (var i = 0; i < size; i++)
            {
                change[i] = isOpposite ? -change[i] : Vectors.Dot(noise, step.Factor.AsSpan(i * size, size));
                point[i] = before[i] + change[i];
                isOutside |= point[i] is < 0 or > 1;
            }

            if (isOutside)
            {
                Perturbations.Confine(point, step.Covariance);
            }

            for (var i = 0; i < size; i++)
            {
                movedPoints[(2 * particle + 1) * size + i] = before[size + i] + share * (point[i] - before[i]);
            }

            origins[particle] = particle;
        }

        (points, movedPoints) = (movedPoints, points);
        for (var axis = 0; axis < size; axis++)
        {
            var values = filter.Axis(axis);
            for (var particle = 0; particle < origins.Length; particle++)
            {
                values[particle] = coordinates[axis].ValueAt(points[2 * particle * size + axis]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Follow(ReadOnlySpan<int> ancestors)
    {
        for (var particle = 0; particle < origins.Length; particle++)
        {
            nextOrigins[particle] = origins[ancestors[particle]];
        }

        (origins, nextOrigins) = (nextOrigins, origins);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PassMoments Summarise(double[] centre, double loss)
    {
        var size = centre.Length;
        var (shift, spread, offset) = (new double[size], new Matrix(size), new double[size]);
        foreach (var origin in origins)
        {
            for (var i = 0; i < size; i++)
            {
                offset[i] = points[(2 * origin + 1) * size + i] - centre[i];
                shift[i] += offset[i] / origins.Length;
                for (var j = 0; j <= i; j++)
                {
                    spread[i, j] += offset[i] * offset[j];
                }
            }
        }

        return new(loss, shift, Matrix.Of(size, (i, j) => spread[i, j] / origins.Length - shift[i] * shift[j]));
    }

    /// <param name="Factor">Row after row, the matrix that turns independent noises of variance 1 into the step.</param>
    private sealed record Step(double[] Factor, Matrix Covariance);
}

/// <summary>What a pass has made of the parameters.</summary>
/// <param name="Shift">The mean of the surviving particles, less the centre.</param>
/// <param name="Spread">Their covariance.</param>
internal sealed record PassMoments(double Loss, double[] Shift, Matrix Spread);
