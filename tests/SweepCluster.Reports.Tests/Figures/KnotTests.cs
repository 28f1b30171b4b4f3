using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Reports.Tests.Support;
using SweepCluster.Testing;

namespace SweepCluster.Reports.Tests.Figures;

public sealed class KnotTests
{
    private const int Knots = 8;

    private static readonly ModelDefinition Model = new()
    {
        Name = "knots",
        Indices = [new("k") { Count = Knots }],
        Parameters = [new("level[k]"), new("wiggle")],
        Lets = [new("week", "t / 7")],
        States = [],
        Outputs = [new("y", "interpolate(level, 1 + week) + wiggle * (mod(t, 2) - 0.5)")],
    };

    [Theory]
    [InlineData(false, "figures/north-knots-level.svg", "figures/south-knots-level.svg")]
    [InlineData(true, "figures/knots-level.svg")]
    public void Many_knots_are_one_dated_curve_and_the_files_keep_each(bool areShared, params string[] figures)
    {
        var knots = Enumerable.Range(1, Knots).Select(k => new EstimatedParameter($"level[{k}]", 0, 100) { Shared = areShared }).ToList();
        using var written = new Written(Serial.Run(new()
        {
            Model = Model,
            Estimate = [.. knots, new("wiggle", -9, 9)],
            Optimiser = new() { Starts = 2 },
            Regions = [Region("North", 1), Region("South", 2)],
        }));
        var page = written.Text("report.html");

        Assert.Equal(figures, written.Figures.Where(name => name.Contains("level", StringComparison.Ordinal)).Order());
        Assert.Contains("Apr", string.Concat(written.Labels(figures[0])), StringComparison.Ordinal);
        Assert.Contains("<code>level</code> (all 8 knots)", page, StringComparison.Ordinal);
        Assert.DoesNotContain("level[", page[..page.IndexOf("<details", StringComparison.Ordinal)], StringComparison.Ordinal);
        Assert.All(knots, knot => Assert.Contains(knot.Parameter, written.Text("intervals.csv"), StringComparison.Ordinal));
    }

    private static Region Region(string name, int seed)
    {
        var random = new Random(seed);
        var counts = Enumerable.Range(0, 50).Select(day => new Observation(day, 20 + day + random.Next(5)));
        return new() { Name = name, Start = new(2020, 3, 1), Observations = [.. counts] };
    }
}
