namespace SweepCluster.Engine.Methods.Filtering;

internal static class GridIntervals
{
    public static void AddTo(RegionDraft draft)
    {
    }
}
