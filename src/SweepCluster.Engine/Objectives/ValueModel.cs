using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Objectives;

/// <summary>The kernel that gives a region's raw loss with no slopes. Its one hoisted value is the log density of the priors.</summary>
internal sealed class ValueModel : IModelPart<ValueModel>
{
    private readonly Memo<string, CompiledModel> byPriors = new();

    public static CompiledModel Of(ParameterSpace space) =>
        space.Kernels.Get<ValueModel>().byPriors.Get(string.Join(' ', space.Priors), () => Compile(space));

    public static ValueModel Create(KernelCache kernels) => new();

    private static CompiledModel Compile(ParameterSpace space)
    {
        var (source, bound) = (space.Kernels.Source, space.Kernels.Bound);
        var graph = source.Graph.Fork();
        var scope = new Scope(graph, bound);
        var logPrior = graph.Zero;
        foreach (var (axis, prior) in space.Priors.Index())
        {
            // A density is that of the value. The position's has the Jacobian too, which on a log scale is in proportion to the value.
            var jacobian = prior.LogScale ? graph.Leaf(Source.Axis, axis) : graph.One;
            logPrior = graph.Add(logPrior, graph.Log(graph.Multiply(jacobian, scope.Of(ParameterSpace.DensityOf(prior, bound.Model)))));
        }

        return new(source with { Graph = graph, Values = [logPrior] }, Dependence.Axes);
    }
}
