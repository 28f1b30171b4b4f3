using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Concluding;

/// <summary>What a projection's changes make of the parameters in a region's draws.</summary>
internal sealed class ChangedParameters
{
    public ChangedParameters(RegionDraft draft, ProjectedRun run)
    {
        var inputs = draft.Region.Inputs;
        Draws = run.Changes.HoldFromStart ? draft.CounterfactualDraws : draft.Draws;
        var recurrence = Draws.Kernels.Trace(draft.Outputs, run.Rows.Timeline, run.Changes).Recurrence;
        var values = new PointProgram(recurrence.Values);
        Centre = Draws.Centre(point => values.Run(inputs, point));

        var constrained = new PointProgram([.. recurrence.Constraints.Select(constraint => constraint.Value)]);
        IEnumerable<string> FirstBroken(double[] point) => recurrence.Constraints.Zip(constrained.Run(inputs, point))
            .Where(pair => !pair.First.Bound.Allows(pair.Second))
            .Select(pair => pair.First.Describe(pair.Second))
            .Take(1);

        Broken = run.Changes.HoldFromStart ? [.. Draws.Points.SelectMany(FirstBroken)] : [];

        var events = new EventTimes(draft.Region);
        string? LostEvent(double[] point)
        {
            var fitted = Draws.Kernels.ParametersAt(inputs, point);
            var actsAtStart = run.Changes.HoldFromStart || run.Rows.SwitchTime <= events.Start(fitted);
            return actsAtStart ? events.Lost(values.Run(inputs, point), fitted) : null;
        }

        LostEvents = draft.Plan.Model.Events.Count > 0 ? [.. Draws.Points.Select(LostEvent).OfType<string>()] : [];
    }

    /// <summary>Those behind the projection's curves.</summary>
    public Draws Draws { get; }

    /// <summary>Every parameter's best or median value, in the model's order.</summary>
    public double[] Centre { get; }

    /// <summary>
    /// Words for the bound that a counterfactual breaks, for each draw in which it breaks one. Such a run cannot start, and has no
    /// values. A later change is made whatever it breaks.
    /// </summary>
    public IReadOnlyList<string> Broken { get; }

    /// <summary>Words for an event that is moved to before the start of the run, for each draw in which one is.</summary>
    public IReadOnlyList<string> LostEvents { get; }
}
