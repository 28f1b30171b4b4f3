using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Methods;

/// <summary>
/// The paths of a random model's states, each given by the particles that it passed through. A draw depends only on the key, the
/// particle's number and the step, so this is enough to run a path again, and to run it on or under other parameters.
/// </summary>
/// <param name="Model">The one that found them.</param>
/// <param name="Particles">By path, its particle's number up to each of the observed rows in turn, and then after the last.</param>
internal sealed record Lineages(FilterModel Model, ulong Key, IReadOnlyList<int> ObservedRows, IReadOnlyList<int[]> Particles)
{
    /// <summary>Paths are found and run again by one kernel, since a chaotic model would make much of a last digit.</summary>
    public static FilterModel ModelOf(KernelCache kernels, Series[] outputs, ParameterChanges? changes = null) =>
        FilterModel.Of(kernels, [.. Enumerable.Range(0, kernels.Bound.Axes)], outputs, changes);

    /// <summary>Runs the paths again, one in each lane of a filter, and yields some rows as it stands on them.</summary>
    /// <param name="points">One for each path.</param>
    /// <param name="rows">They never fall.</param>
    public IEnumerable<int> Replay(ParticleFilter filter, RegionInputs inputs, IReadOnlyList<double[]> points, IEnumerable<int> rows)
    {
        filter.Reset(inputs, points[0], points.Count, Key);
        for (var axis = 0; axis < points[0].Length; axis++)
        {
            points.Select(point => point[axis]).ToArray().CopyTo(filter.Axis(axis));
        }

        // A path moves to another particle after each observed row.
        var passed = 0;
        MoveTo(filter, passed);
        foreach (var row in rows)
        {
            while (passed < ObservedRows.Count && ObservedRows[passed] < row)
            {
                if (filter.Particles.Row < ObservedRows[passed])
                {
                    filter.Particles.Advance(ObservedRows[passed]);
                }

                passed++;
                MoveTo(filter, passed);
            }

            filter.Replay(row);
            yield return row;
        }
    }

    /// <inheritdoc cref="Draws.Predict"/>
    public string? Predict(IReadOnlyList<ExpectedCount> counts, RegionInputs inputs, IReadOnlyList<double[]> points, SimdWidth width)
    {
        var filter = new ParticleFilter(Model, width);
        var byRow = counts.ToLookup(count => count.Observed.Row);
        foreach (var row in Replay(filter, inputs, points, byRow.Select(ofRow => ofRow.Key).Order()))
        {
            foreach (var count in byRow[row])
            {
                count.Take(0, filter.Particles.Slot(0), filter.Mean(count.Channel), filter.Noise(count.Channel));
            }
        }

        return filter.Fault?.ToException().Message;
    }

    private void MoveTo(ParticleFilter filter, int stretch)
    {
        var numbers = filter.Particles.Numbers;
        for (var path = 0; path < numbers.Length; path++)
        {
            numbers[path] = Particles[path][stretch];
        }
    }
}
