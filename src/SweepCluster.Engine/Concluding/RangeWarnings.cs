using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>Says where a limit, and not the data, has set the answer. Each parameter gets one warning at most.</summary>
internal static class RangeWarnings
{
    public static IEnumerable<Warning?> Of(RegionDraft draft)
    {
        var centre = draft.Draws.Centre(point => draft.Draws.Kernels.ParametersAt(draft.Region.Inputs, point));
        return draft.Region.Free.Parameters.Zip(draft.Result.Findings, (free, finding) => Of(free, finding, centre[free.Index]));
    }

    private static Warning? Of(FreeParameter free, AxisFinding finding, double estimate)
    {
        // The posterior has one warning for all of these.
        if (finding.Update == PriorUpdate.Unmoved)
        {
            return null;
        }

        var (name, low, high) = finding.Allowed;
        var (_, from, to) = finding.Range!;
        var causes = $"{low:G4} to {high:G4}, {finding.Causes}.";
        if (finding.IsOpen)
        {
            return new(WarningKind.OpenParameter, name, $"The data leave {name} open. In its interval, {causes}");
        }

        // Nothing lies beyond a parameter's own bound in the model, so to reach that is no fault.
        bool MayGoOn(IntervalEnd end) => end.LimitOf == name && end.Cause != EndCause.Bound && from < to;
        if ((estimate == from && MayGoOn(finding.LowEnd)) || (estimate == to && MayGoOn(finding.HighEnd)))
        {
            var side = estimate == from ? "lower" : "upper";
            var message = $"The estimate of {name}, {estimate:G6}, is on the {side} edge of its range. A better fit may lie beyond it.";
            return new(WarningKind.Edge, name, message);
        }

        if (MayGoOn(finding.LowEnd) || MayGoOn(finding.HighEnd) || finding.IndirectEnds.Any())
        {
            return new(WarningKind.Edge, name, $"In the interval of {name}, {causes} The data alone may allow more.");
        }

        if (low == high && free.Listed is { } listed && Array.IndexOf(listed, low) is var rank && rank > 0 && rank < listed.Length - 1)
        {
            return new(
                WarningKind.CoarseAxis,
                name,
                $"The listed values of {name} are too far apart for an interval: only the best passes the test. The other "
                + $"intervals take it as exact, so they may be too narrow. Give it a range from "
                + $"{listed[rank - 1]} to {listed[rank + 1]}.");
        }

        return null;
    }
}
