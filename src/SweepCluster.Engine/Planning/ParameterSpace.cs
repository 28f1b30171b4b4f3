using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Planning;

/// <summary>The parameters that a region's fit may vary, with the kernels that take a value for each of them as a point.</summary>
/// <param name="Parameters">The grid's axes in grid order, then the estimated parameters, then those that only have a prior.</param>
/// <param name="Reported">The parameters that have a meaningful value, by their places in the model.</param>
internal sealed record ParameterSpace(IReadOnlyList<FreeParameter> Parameters, KernelCache Kernels, int[] Reported)
{
    public double[] ValuesAt(double[] position)
    {
        var values = new double[position.Length];
        for (var axis = 0; axis < values.Length; axis++)
        {
            values[axis] = Parameters[axis].ValueAt(position[axis]);
        }

        return values;
    }

    public double[] PositionOf(double[] values) => [.. Parameters.Select((parameter, axis) => parameter.PositionOf(values[axis]))];

    /// <param name="estimated">The job's estimated parameters that the region does not set.</param>
    public static ParameterSpace For(Job job, Grid grid, KernelCache kernels, IReadOnlyList<FreeParameter> estimated)
    {
        var model = kernels.Bound.Model;
        List<FreeParameter> all = [.. grid.Axes.Select(axis => FreeParameter.Of(axis, model)), .. estimated];
        foreach (var prior in job.Posterior?.Priors ?? [])
        {
            var asEstimated = new EstimatedParameter(prior.Parameter, prior.From, prior.To) { LogScale = prior.LogScale };
            if (all.All(parameter => parameter.Name != prior.Parameter) && FreeParameter.Of(asEstimated, model) is { } sampled)
            {
                all.Add(sampled);
            }
        }

        // The data say nothing of a parameter that has no effect in this region, so neither it nor what follows from it is reported.
        var widest = kernels.WithAxes([.. all.Select(parameter => parameter.Index)]);
        bool Stays(int axis) => axis < grid.Axes.Count || widest.ActingAxes.Contains(axis);
        int[] idle = [.. Enumerable.Range(grid.Axes.Count, estimated.Count).Where(axis => !Stays(axis))];
        FreeParameter[] free = [.. all.Where((_, axis) => Stays(axis))];
        return new(
            free,
            kernels.WithAxes([.. free.Select(parameter => parameter.Index)]),
            Array.FindAll(kernels.Reported, one => idle.Length == 0 || !Node.AxesOf([widest.Source.Values[one]]).Overlaps(idle)));
    }
}
