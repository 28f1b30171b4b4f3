using SweepCluster.Reports.Tables;

namespace SweepCluster.Reports.Methods.Bootstrap;

/// <summary>The refit bootstrap and the permutation test.</summary>
internal sealed class BootstrapReport : IMethodReport
{
    public bool IsOnGrid => true;

    public IEnumerable<IntervalSet> Intervals(Job job, RegionResult region) => region.Bootstrap is { } bootstrap
        ? [new("bootstrap", "Bootstrap", job.Bootstrap!.Level, bootstrap.Intervals, region.Best.Parameters)]
        : [];

    public IEnumerable<OutputFile> Tables(SweepResult result)
    {
        if (result.Regions.Any(region => region.Bootstrap is not null))
        {
            yield return CsvWriter.File("replicates.csv", csv => ParameterTables.Draws(csv, result, ["replicate"], region =>
                region.Bootstrap is { } bootstrap ? new(bootstrap.Parameters, bootstrap.Losses, row => csv.Count(row + 1)) : null));
        }
    }

    public IEnumerable<JsonField> Fields(Job job, RegionResult region)
    {
        if (region.Bootstrap is { } bootstrap && job.Bootstrap is { } options)
        {
            yield return JsonField.Object("bootstrap", json =>
            {
                json.WriteNumber("replicates", bootstrap.Losses.Count);
                json.WriteNumber("block_days", options.BlockDays);
                json.Number("level", options.Level);
                json.WriteNumber("seed", options.Seed);
                json.Ranges("intervals", bootstrap.Intervals);
            });
        }

        if (region.Histogram is { } test)
        {
            yield return JsonField.Object("permutation", json =>
            {
                json.WriteString("parameter", test.Against.Parameter);
                json.Number("value", test.Against.Value);
                json.WriteNumber("draws", test.Differences.Count);
                json.Number("difference", test.Observed);
                json.Number("percentile", test.Percentile);
            });
        }
    }

    public IEnumerable<Figure> Figures(Report report, RegionResult region) =>
        region.Histogram is { } test ? Topic.Grid.Of([Permutation(test, region.Region.Name)]) : [];

    public IEnumerable<(string Name, string Text)> Facts(SweepResult result)
    {
        if (result.Job.Bootstrap is not { } options || !result.HasGrid())
        {
            yield break;
        }

        yield return (
            $"Bootstrap, {Words.Percent(options.Level)}",
            $"{Words.Counted(options.Replicates, "replicate")}, each the best curve plus its residuals with a random sign for every "
            + $"{Words.Counted(options.BlockDays, "day")}, refitted over the whole grid. When a few blocks hold most of the "
            + $"cases, these intervals are too narrow. {Words.Seed(options.Seed)}");
        if (options.Permutations > 0)
        {
            yield return (
                "Permutation test",
                $"{Words.Counted(options.Permutations, "random split")} of two points' pooled squared residuals. "
                + "It treats the days as interchangeable.");
        }
    }

    private static Figure Permutation(PermutationHistogram test, string subject)
    {
        var x = Scale.Tight(test.Differences.Append(test.Observed), margin: 0.03) with { Title = "Difference in mean squared residual" };
        var histogram = new Histogram(x, test.Differences);
        var chart = new Chart(x, Scale.FromZero(histogram.Shares, percent: true) with { Title = "Share of random splits" });
        chart.Boxes(histogram.Bars(chart.Y, to: test.Observed), Palette.Pale, "Random splits");
        chart.Boxes(histogram.Bars(chart.Y, from: test.Observed), Palette.Blue);
        chart.VerticalLine(test.Observed, new(Palette.Vermilion), $"Real difference: percentile {Words.Fixed(test.Percentile, 1)}");
        var (name, value) = test.Against;
        return Figure.Of("permutation", "Permutation test of " + Label.Equation(name, value), subject, chart, Markup.Of(
            $"The best point with {Markup.Code(name)} = {Words.Number(value)} against the best of all. "
            + $"Of {test.Differences.Count} random splits of "
            + $"their pooled squared residuals, {Words.Percent(1 - (test.Percentile / 100))} differ by more than the two fits do."));
    }
}
