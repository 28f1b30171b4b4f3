using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;

namespace SweepCluster.Reports.Tables;

internal static class UncertaintyTables
{
    public static void Intervals(CsvWriter csv, SweepResult result)
    {
        csv.Header(["region", "method", "level", "parameter", "best", "low", "high"]);
        foreach (var region in result.Regions)
        {
            var name = CsvWriter.Cell(region.Region.Name);
            foreach (var set in IntervalSet.OfEstimate(region))
            {
                IntervalRows(csv, name, set, region.Estimated().Parameters);
            }

            foreach (var set in IntervalSet.OfGrid(region, result.Job)
                .Append(IntervalSet.OfPosterior(region, result.Job))
                .OfType<IntervalSet>())
            {
                IntervalRows(csv, name, set, region.Best.Parameters);
            }
        }
    }

    public static void Replicates(CsvWriter csv, SweepResult result)
    {
        var names = Names(result, region => region.Bootstrap?.Parameters);
        csv.Header(["region", "replicate", "loss"], names);
        foreach (var region in result.Regions)
        {
            if (region.Bootstrap is { } bootstrap)
            {
                Rows(csv, region, names, bootstrap.Parameters, bootstrap.Losses, row => csv.Count(row + 1));
            }
        }
    }

    public static void Samples(CsvWriter csv, SweepResult result)
    {
        var names = Names(result, region => region.Posterior?.Samples);
        csv.Header(["region", "chain", "sample", "loss"], names);
        foreach (var region in result.Regions)
        {
            if (region.Posterior is { SamplesPerChain: var length } posterior)
            {
                Rows(csv, region, names, posterior.Samples, posterior.Losses, row =>
                    csv.Count((row / length) + 1).Count((row % length) + 1));
            }
        }
    }

    private static void IntervalRows(CsvWriter csv, byte[] region, IntervalSet set, IReadOnlyList<AxisValue> best)
    {
        foreach (var interval in set.Intervals)
        {
            csv.Text(region).Text(set.Key).Number(set.Level).Text(interval.Parameter);
            csv.Number(best.ValueOf(interval.Parameter)).Number(interval.Low).Number(interval.High).EndRow();
        }
    }

    /// <summary>The parameters that vary in any region, in the model's order.</summary>
    private static List<string> Names(SweepResult result, Func<RegionResult, IReadOnlyList<Column>?> columns)
    {
        var varying = result.Regions.SelectMany(region => columns(region) ?? []).Select(column => column.Name).ToHashSet();
        return [.. result.Job.Model.Parameters.Select(parameter => parameter.Name).Where(varying.Contains)];
    }

    /// <summary>A parameter that varies only in other regions has its fixed value here.</summary>
    private static void Rows(
        CsvWriter csv,
        RegionResult region,
        List<string> names,
        IReadOnlyList<Column> columns,
        IReadOnlyList<double> losses,
        Action<int> key)
    {
        var cell = CsvWriter.Cell(region.Region.Name);
        var sources = names.Select(name => columns.FirstOrDefault(column => column.Name == name)?.Values).ToArray();
        var best = names.Select(region.BestValue).ToArray();
        for (var row = 0; row < losses.Count; row++)
        {
            csv.Text(cell);
            key(row);
            csv.Number(losses[row]);
            for (var i = 0; i < sources.Length; i++)
            {
                csv.Number(sources[i]?[row] ?? best[i]);
            }

            csv.EndRow();
        }
    }
}
