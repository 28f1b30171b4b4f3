using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods;

/// <summary>Finds an event that a scenario puts before the start of the run, where it never takes place.</summary>
internal sealed class EventTimes
{
    private const double Rounding = 1e-9;

    private readonly RegionInputs inputs;
    private readonly Model model;

    // The warm-up, and then each event's first time. Every parameter is an axis.
    private readonly PointProgram times;

    public EventTimes(RegionPlan region)
    {
        (inputs, model) = (region.Inputs, region.Kernels.Bound.Model);
        var graph = new Graph();
        var scope = new Scope(graph, region.Kernels.Bound) { Override = parameter => graph.Leaf(Source.Axis, parameter) };
        times = new([model.WarmUp is null ? graph.Zero : scope.Of(model.WarmUp), .. model.Events.Select(jump => scope.Of(jump.At))]);
    }

    /// <summary>Time 0, or the start of the warm-up.</summary>
    public double Start(double[] parameters) => -times.Run(inputs, parameters)[0];

    /// <summary>Words that follow the scenario's name, or null if it loses no event. Both arrays have every parameter's value.</summary>
    /// <param name="other">In what the scenario is compared with.</param>
    public string? Lost(double[] own, double[] other)
    {
        var (mine, theirs) = (times.Run(inputs, own), times.Run(inputs, other));
        foreach (var (index, jump) in model.Events.Index())
        {
            var (at, otherAt) = (mine[index + 1], theirs[index + 1]);

            // An event that repeats from before the start in both is only shifted.
            var isMoved = otherAt >= -theirs[0] - Rounding || (jump.Every is null && at != otherAt);
            if (at < -mine[0] - Rounding && isMoved)
            {
                var fate = jump.Every is null ? "it never takes place" : "its times before then are lost";
                return $"puts the event {jump.Name} {inputs.When(at)}, before the run starts {inputs.When(-mine[0])}, so {fate}. "
                    + "Move it no earlier than the start, or give the model a warm-up that reaches it.";
            }
        }

        return null;
    }
}
