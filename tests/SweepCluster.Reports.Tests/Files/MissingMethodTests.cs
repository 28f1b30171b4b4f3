using System.Text.Json.Nodes;
using SweepCluster.Reports.Tests.Support;
using SweepCluster.Testing;

namespace SweepCluster.Reports.Tests.Files;

/// <summary>A report speaks only of the methods that ran.</summary>
public sealed class MissingMethodTests
{
    [Fact]
    public void A_fit_with_no_intervals_gives_its_estimates_and_calls_none_of_them_fixed()
    {
        var result = Serial.Run(Samples.Job(regions: 1) with
        {
            Grid = [Samples.Axis("r0", 2, 3, 5), new("recorded", [0.5])],
            Estimate = [new("drop", 0, 0.5)],
            Optimiser = new() { Intervals = false, Starts = 2 },
        });
        using var written = new Written(result);
        var page = written.Text("report.html");

        Assert.Matches("""data-is="r0">2\.[45]\d*<small></small></td><td data-is="drop">0\.[23]\d*<""", page);
        Assert.Contains("No intervals were worked out", page, StringComparison.Ordinal);
        Assert.Contains("The least loss that an optimiser found", page, StringComparison.Ordinal);
        Assert.DoesNotMatch("No parameter is fitted|Fixed:|<code>(r0|drop)</code>\u00A0=|[Cc]alibrated", page);
    }

    [Fact]
    public void A_result_with_a_posterior_and_no_estimate_speaks_of_no_optimiser_and_no_calibrated_interval()
    {
        var result = MadeUp.Fit().With(region => region with { Bootstrap = null, Histogram = null, Findings = [] });
        using var written = new Written(result with { Job = result.Job with { Bootstrap = null } });

        Assert.DoesNotMatch("(?i)optimiser|calibrated|bootstrap|the estimate|>estimate<", written.Text("report.html"));
        Assert.DoesNotContain(written.Names, name => name is "estimates.csv" or "starts.csv" or "replicates.csv");
        Assert.Null(JsonNode.Parse(written.Text("result.json"))!["regions"]![0]!["estimate"]);
        Assert.Contains("samples.csv", written.Names);
    }

    [Fact]
    public void Only_a_fit_with_intervals_says_what_they_assume()
    {
        using var fit = new Written(MadeUpEstimate.Of().WithFigures(0));
        using var simulation = new Written(MadeUp.Simulation().WithFigures(0));

        Assert.Contains("follows the model's equations exactly", fit.Text("report.html"), StringComparison.Ordinal);
        Assert.DoesNotContain("equations exactly", simulation.Text("report.html"), StringComparison.Ordinal);
    }
}
