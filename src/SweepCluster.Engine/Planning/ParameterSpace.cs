using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Planning;

/// <summary>
/// The parameters that a method may vary in one region, with the kernels that take a value for each of them as a point. Methods move in
/// the unit cube of positions, and this is the one transform between those and the parameters' values.
/// </summary>
/// <param name="Reported">The parameters that have a meaningful value, by their places in the model.</param>
internal sealed record ParameterSpace(IReadOnlyList<FreeParameter> Parameters, KernelCache Kernels, int[] Reported)
{
    /// <summary>One for each parameter, or none where the likelihood alone counts. Beside a named prior it has only the limits.</summary>
    public IReadOnlyList<Prior> Priors { get; private init; } = [];

    public IReadOnlyList<string> SharedNames => [.. Parameters.Where(parameter => parameter.IsShared).Select(parameter => parameter.Name)];

    /// <exception cref="JobException">The density is no formula of parameters.</exception>
    public static Formula DensityOf(Prior prior, Model model) =>
        NameResolver.ReadFixed(model, prior.Density, new(JobPart.Prior, prior.Parameter, "density"));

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
        if (Priors.Count > 0)
        {
            return this;
        }

        Prior[] priors = [.. given, .. Parameters.Where(free => given.All(prior => prior.Parameter != free.Name)).Select(Flat)];
        var parameters = Array.ConvertAll(priors, prior => FreeParameter.Over(prior.Range, Kernels.Bound.Model));
        return new(parameters, Kernels.WithAxes([.. parameters.Select(parameter => parameter.Index)]), Reported) { Priors = priors };
    }

    /// <summary>The axes that the named prior of one depends on.</summary>
    public List<int> ParentsOf(int axis) => ParentsOf(Parameters[axis], Kernels);

    /// <summary>The axes, each after all those that its named prior depends on.</summary>
    /// <exception cref="JobException">The priors form a cycle.</exception>
    public List<int> InOrderOfPriors()
    {
        var order = new List<int>();
        var isPlaced = new bool[Parameters.Count];
        var path = new List<int>();
        void Place(int axis)
        {
            if (isPlaced[axis])
            {
                return;
            }

            if (path.Contains(axis))
            {
                var cycle = path.SkipWhile(one => one != axis).Append(axis).Select(one => Parameters[one].Name);
                throw new JobException(
                    NamedPrior.PlaceOf(Parameters[axis].Name),
                    $"The priors form a cycle: {string.Join(" -> ", cycle)}. Give one of them a prior that names none of these.");
            }

            path.Add(axis);
            ParentsOf(axis).ForEach(Place);
            path.RemoveAt(path.Count - 1);
            isPlaced[axis] = true;
            order.Add(axis);
        }

        for (var axis = 0; axis < Parameters.Count; axis++)
        {
            Place(axis);
        }

        return order;
    }

    /// <summary>The grid's axes in grid order, then the estimated parameters, then those that only have a prior.</summary>
    /// <param name="estimated">The job's estimated parameters that the region does not set, or its uncertain ones.</param>
    public static ParameterSpace For(Job job, Grid grid, KernelCache kernels, IReadOnlyList<FreeParameter> estimated)
    {
        var model = kernels.Bound.Model;
        List<FreeParameter> all = [.. grid.Axes.Select(axis => FreeParameter.Of(axis, model)), .. estimated];
        var others = job.Priors.ExceptBy([.. all.Select(parameter => parameter.Name)], prior => prior.Parameter);
        all.AddRange(others.Select(prior => FreeParameter.Of(prior.Range, model)).OfType<FreeParameter>());

        // The data say nothing of a parameter that has no effect in this region, so neither it nor what follows from it is reported.
        var widest = kernels.WithAxes([.. all.Select(parameter => parameter.Index)]);
        var underPriors = job.IsBayesian ? UnderPriors(job, all, widest) : [];
        bool Stays(int axis) =>
            axis < grid.Axes.Count || all[axis].Distribution is not null || widest.ActingAxes.Contains(axis) || underPriors.Contains(axis);
        int[] idle = [.. Enumerable.Range(grid.Axes.Count, estimated.Count).Where(axis => !Stays(axis))];
        FreeParameter[] free = [.. all.Where((_, axis) => Stays(axis))];
        var space = new ParameterSpace(
            free,
            kernels.WithAxes([.. free.Select(parameter => parameter.Index)]),
            Array.FindAll(kernels.Reported, one => idle.Length == 0 || !Node.AxesOf([widest.Source.Values[one]]).Overlaps(idle)));
        return job.IsBayesian ? space.InPlaceUnder(job.Priors) : space;
    }

    /// <summary>
    /// The axes that are sampled even if the data say nothing of them. A named prior still bears on the curves and projections.
    /// </summary>
    private static HashSet<int> UnderPriors(Job job, List<FreeParameter> all, KernelCache kernels)
    {
        var named = all.Index().Where(one => one.Item.Prior is not null && !kernels.Bound.IsDisplaced[one.Item.Index]).ToList();
        var scope = new Scope(new(), kernels.Bound);
        var densities = job.Priors.Select(prior => scope.Of(DensityOf(prior, kernels.Bound.Model)));
        return [.. named.Select(one => one.Index), .. named.SelectMany(one => ParentsOf(one.Item, kernels)), .. Node.AxesOf(densities)];
    }

    private static List<int> ParentsOf(FreeParameter parameter, KernelCache kernels)
    {
        var bindings = NamedPrior.ParametersIn(parameter.Prior?.Arguments ?? [], kernels.Bound).Select(one => kernels.Bound.Bindings[one]);
        return [.. bindings.OfType<Binding.Axis>().Select(axis => axis.Index)];
    }

    private static Prior Flat(FreeParameter free) => new(free.Name, free.From, free.To, free.IsLog ? $"1 / {free.Name}" : "1", free.IsLog);

    /// <summary>As <see cref="Under"/>, with the same axes in the same order.</summary>
    private ParameterSpace InPlaceUnder(IReadOnlyList<Prior> given)
    {
        var written = given.ToDictionary(prior => prior.Parameter);
        FreeParameter Limited(FreeParameter free)
        {
            if (!written.TryGetValue(free.Name, out var prior))
            {
                return free;
            }

            return FreeParameter.Of(prior.Range with { Shared = free.IsShared, Start = free.Start }, Kernels.Bound.Model)
                ?? throw new JobException(new(JobPart.Prior, free.Name), $"The model's bounds on {free.Name} leave nothing of its prior.");
        }

        return this with
        {
            Parameters = [.. Parameters.Select(Limited)],
            Priors = [.. Parameters.Select(free => written.GetValueOrDefault(free.Name) ?? Flat(free))],
        };
    }
}
