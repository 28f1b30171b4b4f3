using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Planning;

/// <summary>
/// The parameters that a method may vary in one region, with the kernels that take a value for each of them as a point. Methods move in
/// the unit cube of positions, and this is the one transform between those and the parameters' values.
/// </summary>
/// <param name="Reported">The parameters that have a meaningful value, by their places in the model.</param>
internal sealed record ParameterSpace(IReadOnlyList<FreeParameter> Parameters, KernelCache Kernels, int[] Reported)
{
    /// <summary>One for each parameter, or none where the likelihood alone counts.</summary>
    public IReadOnlyList<Prior> Priors { get; private init; } = [];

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

    /// <summary>The space that some priors span. Each other parameter follows them, with a prior that is flat in its position.</summary>
    public ParameterSpace Under(IReadOnlyList<Prior> given)
    {
        Prior[] priors =
        [
            .. given,
            .. Parameters.Where(free => given.All(prior => prior.Parameter != free.Name))
                .Select(free => new Prior(free.Name, free.From, free.To, free.IsLog ? $"1 / {free.Name}" : "1", free.IsLog)),
        ];
        var parameters = Array.ConvertAll(priors, prior => FreeParameter.Over(prior.Range, Kernels.Bound.Model));
        return new(parameters, Kernels.WithAxes([.. parameters.Select(parameter => parameter.Index)]), Reported) { Priors = priors };
    }

    /// <summary>The grid's axes in grid order, then the estimated parameters, then those that only have a prior.</summary>
    /// <param name="estimated">The job's estimated parameters that the region does not set.</param>
    public static ParameterSpace For(Job job, Grid grid, KernelCache kernels, IReadOnlyList<FreeParameter> estimated)
    {
        var model = kernels.Bound.Model;
        List<FreeParameter> all = [.. grid.Axes.Select(axis => FreeParameter.Of(axis, model)), .. estimated];
        var others = job.Priors.ExceptBy([.. all.Select(parameter => parameter.Name)], prior => prior.Parameter);
        all.AddRange(others.Select(prior => FreeParameter.Of(prior.Range, model)).OfType<FreeParameter>());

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
