using System.Globalization;
using System.Text.RegularExpressions;
using SweepCluster.Inputs.Examples;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Docs;

/// <summary>Runs the specs of docs/random.md, and compares them with its table.</summary>
public sealed class RandomPageTests : IDisposable
{
    private static readonly string Page = File.ReadAllText(Repository.Path("docs", "random.md")).ReplaceLineEndings("\n");

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_equations_give_the_row_that_is_printed() => AssertRow("Equations", blocks: 1, within: 0.02);

    [Fact]
    public void The_random_fit_gives_the_row_that_is_printed()
    {
        Repository.RequireLongTests();
        AssertRow("Random", blocks: 2, within: 0.12);
    }

    /// <param name="blocks">How many of the page's TOML blocks make the spec.</param>
    /// <param name="within">As a share of each end of an interval.</param>
    private void AssertRow(string fit, int blocks, double within)
    {
        Example.Find("consett")!.WriteTo(folder.Root);
        var spec = Regex.Matches(Page, "```toml.*?\n(.*?)```", RegexOptions.Singleline).Take(blocks).Select(block => block.Groups[1].Value);
        var job = SpecFile.Load(folder.Write("page.toml", string.Concat(spec))).Job;

        var result = Serial.Run(job with { Random = job.Random is null ? null : job.Random with { Runs = 1 } });

        var row = Page.Split('\n').Single(line => line.StartsWith($"| {fit} |", StringComparison.Ordinal));
        double[] printed = [.. Regex.Matches(row, @"[\d.]+").Select(number => double.Parse(number.Value, CultureInfo.InvariantCulture))];
        double[] ends = [.. result.Regions[0].Findings.SelectMany(finding => new[] { finding.Allowed.Low, finding.Allowed.High })];
        Assert.Equal(printed[0], result.TotalLoss!.Value, 2.5 * within);
        Assert.Equal(printed[1..], ends, (expected, actual) => Math.Abs(actual / expected - 1) <= within);
    }
}
