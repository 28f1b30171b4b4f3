using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Running;

/// <summary>Sets each observation beside the model.</summary>
internal static class SeriesFits
{
    /// <summary>The best grid point beside each count of a dated region's first series.</summary>
    public static FittedCount[] OfBestPoint(RegionDraft draft)
    {
        var region = draft.Region;
        if (!region.IsDaily)
        {
            return [];
        }

        var curve = draft.Result.Curves[0];
        return
        [
            .. region.ObservationsOf(region.ObservedSeries.First()).Select(one => one.Observed).Select(one => new FittedCount(
                curve.Start.AddDays(one.Row), one.Row, one.Span, one.Value, curve.Values.Skip(one.FirstRow).Take(one.Span).Sum())),
        ];
    }
}
