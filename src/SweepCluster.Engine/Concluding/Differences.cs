using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>Runs each of a region's draws under a projection and under what that is set against, and subtracts.</summary>
internal sealed class Differences(RegionDraft draft, Curves curves)
{
    private readonly Draws draws = draft.CounterfactualDraws;
    private readonly PeopleCounts counts = new(draft.Plan.Model);

    public ScenarioDifference[] All() =>
        [.. ProjectedRun.AllOf(draft.Plan, draft.Region).Where(run => run.Baseline is not null).Select(Of)];

    private ScenarioDifference Of(ProjectedRun run)
    {
        var rows = curves.RowsToDraw(run.Rows);
        var own = new TracedDraws(draft, draws, rows, run.Changes);
        var other = new TracedDraws(draft, draws, curves.RowsToDraw(run.Baseline!.Rows), run.Baseline.Changes);
        WarnOfFailures(run, other, rows.Rows);
        return new(run.Projection.Name, run.Projection.Against!, [.. draft.Outputs.Select((_, output) => Of(output, own, other, rows))]);
    }

    private OutputDifference Of(int output, TracedDraws own, TracedDraws other, RegionInputs rows)
    {
        var paired = new PairedDifference(counts, draft.Outputs[output], draws.Points.Count, draws.Summarise);
        for (var row = 0; row <= rows.Rows; row++)
        {
            paired.AddRow(own.At(output, row), other.At(output, row));
        }

        var difference = paired.Result(spreads => curves.Of(draft.Outputs[output], rows, spreads, draws.HasBands));
        var isSummed = difference.IsCount && draws.Level is not null && draft.Job.Regions.Count > 1;
        return isSummed ? difference with { Samples = InJointOrder(paired.Outcomes) } : difference;
    }

    /// <summary>
    /// A posterior's samples are in the order of its chains, which regions either share or draw apart. A random fit's paths may be in the
    /// order of their parameters, which would tie regions together.
    /// </summary>
    private double[] InJointOrder(double[] samples)
    {
        if (draft.Job.Random is not { } random)
        {
            return samples;
        }

        var stream = RandomStream.For(random.Seed, draft.Region.Name, Purpose.JointOrder);
        return [.. samples.OrderBy(_ => stream.Next())];
    }

    /// <summary>The other may be run on beyond its own end, where no other warning has looked.</summary>
    private void WarnOfFailures(ProjectedRun run, TracedDraws other, int lastRow)
    {
        var failed = draft.Outputs.Select((_, output) => other.At(output, lastRow).Count(double.IsNaN)).ToList();
        var most = failed.Max();
        if (most > 0)
        {
            var (name, against, share) = (run.Projection.Name, run.Projection.Against, $"{most:N0} of {draws.Points.Count:N0} runs");
            var broken = run.Baseline!.Changes is { } changes ? new ChangedParameters(draft, run with { Changes = changes }).Broken : [];
            var message = broken is [var first, ..]
                ? $"The projection '{against}' breaks a bound: {first}. So the difference of '{name}' from it leaves out {share}."
                : $"The projection '{name}' is set against '{against}', whose {draft.Outputs[failed.IndexOf(most)].Name} has no value "
                    + $"at the end in {share}. The difference leaves those out.";
            draft.Warnings.Add(new(WarningKind.Projection, null, message));
        }
    }
}
