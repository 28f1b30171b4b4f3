using SweepCluster.Engine.Language;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>Says where a parameter's range, and not the data, has set the answer. Each parameter gets one warning at most.</summary>
internal static class RangeWarnings
{
    public static IEnumerable<Warning?> Of(RegionDraft draft) =>
        draft.Region.Free.Parameters.Zip(draft.Result.Findings, draft.Point).Select(one => Of(draft, one.First, one.Second, one.Third));

    private static Warning? Of(RegionDraft draft, FreeParameter free, AxisFinding finding, double estimate)
    {
        var (name, low, high) = finding.Allowed;
        var (_, from, to) = finding.Range!;
        bool MayGo(double end, int direction) =>
            draft.Plan.Model.Parameters[free.Index].Bounds().All(bound => bound.Allows(end + direction * 1e-6 * (to - from)));
        var ends = (finding.ReachesLowEnd && MayGo(from, -1), finding.ReachesHighEnd && MayGo(to, 1)) switch
        {
            (true, true) => "both ends",
            (true, false) => "the lower end",
            (false, true) => "the upper end",
            _ => null,
        };
        if (finding.IsOpen)
        {
            var reach = ends is null ? "which reaches the model's own bound" : $"which reaches {ends} of its range, so they may allow more";
            return new(WarningKind.OpenParameter, name, $"The data leave {name} open: they allow {low:G4} to {high:G4}, {reach}.");
        }

        if (ends is not null && from < to)
        {
            var side = estimate == from ? "lower" : "upper";
            var message = draft.Result.Posterior is null && (estimate == from || estimate == to)
                ? $"The estimate of {name}, {estimate:G6}, is on the {side} edge of its range. A better fit may lie beyond it."
                : $"The interval of {name}, {low:G4} to {high:G4}, reaches {ends} of its range, so the data may allow more.";
            return new(WarningKind.Edge, name, message);
        }

        if (low == high && free.Listed is { } listed && Array.IndexOf(listed, low) is var rank && rank > 0 && rank < listed.Length - 1)
        {
            return new(
                WarningKind.CoarseAxis,
                name,
                $"The listed values of {name} are too far apart for an interval: both neighbours of the best fit clearly worse. "
                + $"Give it a range from {listed[rank - 1]} to {listed[rank + 1]}.");
        }

        return null;
    }
}
