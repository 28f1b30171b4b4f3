using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Losses;

namespace SweepCluster.Engine.Planning;

/// <summary>The series' chances, standard deviations and dispersions that the settings alone decide.</summary>
internal sealed class FixedNoises : IModelPart<FixedNoises>
{
    private readonly (FittedSeries Series, Node Value)[] noises;
    private readonly PointProgram program;

    private FixedNoises(KernelCache kernels)
    {
        var scope = new Scope(new(), kernels.Bound);
        noises =
        [
            .. kernels.Comparisons.Select(comparison => comparison.Series)
                .Where(series => series is { Noise: not null, IsNoiseFixed: true })
                .Select(series => (Series: series, Value: scope.Of(series.Noise!)))
                .Where(noise => !noise.Value.DependsOn(Dependence.Axes | Dependence.Time)),
        ];
        program = new([.. noises.Select(noise => noise.Value)]);
    }

    public static FixedNoises Create(KernelCache kernels) => new(kernels);

    /// <param name="mayDifferBy">A value that depends on this is let through.</param>
    /// <exception cref="JobException">One is out of range, so that no observation has a likelihood.</exception>
    public void Check(RegionPlan region, Dependence mayDifferBy)
    {
        foreach (var ((series, node), value) in noises.Zip(program.Run(region.Inputs, [])))
        {
            var (name, bounds) = RangeOf(series.Loss.Noise);
            Require.That(
                node.DependsOn(mayDifferBy) || bounds.All(bound => bound.Allows(value)),
                series.Noise!.Place,
                $"With the settings of {region.Name}, the {name} of {series.Name} is {value:G6}, but must be "
                + $"{string.Join(" and ", bounds.AsEnumerable())}.");
        }
    }

    private static (string Name, Bound[] Bounds) RangeOf(NoiseKind kind) => kind switch
    {
        NoiseKind.Chance => ("chance", [new(Operation.GreaterOrEqual, 0), new(Operation.LessOrEqual, 1)]),
        NoiseKind.Dispersion => ("dispersion", [new(Operation.Greater, 0)]),
        _ => ("sd", [new(Operation.GreaterOrEqual, 0)]),
    };
}
