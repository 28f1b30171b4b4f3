using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Planning;

/// <summary>The arguments of draws that a region's settings alone decide. One that is out of range would end every run.</summary>
internal sealed class FixedArguments : IModelPart<FixedArguments>
{
    private readonly List<Node> draws;
    private readonly Node[] arguments;
    private readonly PointProgram program;

    private FixedArguments(Recurrence source)
    {
        draws = Node.Reach(source.Initial.Concat(source.Updates), keeps: node => node.Draw is not null);
        arguments =
        [
            .. draws.SelectMany(draw => draw.Arguments).Distinct()
                .Where(argument => !argument.DependsOn(Dependence.State | Dependence.Time | Dependence.Axes)),
        ];
        program = new(arguments);
    }

    public static FixedArguments Create(KernelCache kernels) =>
        new(kernels.Random(new Recorder(kernels.Bound.Model.Series), kernels.Timeline));

    /// <exception cref="JobException">One is out of range.</exception>
    public void Check(RegionPlan region)
    {
        var values = arguments.Zip(program.Run(region.Inputs, []), (node, value) => (node, (double?)value)).ToDictionary();
        foreach (var node in draws)
        {
            if (node.Draw!.ObjectionIfAny([.. node.Arguments.Select(argument => values.GetValueOrDefault(argument))]) is { } cause)
            {
                throw new JobException(node.Draw.Place, $"With the settings of {region.Name}, {cause}.");
            }
        }
    }
}
