using System.Text.Json.Nodes;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Tests.Support;
using SweepCluster.Testing;

namespace SweepCluster.Reports.Tests.Files;

/// <summary>The output of three regions whose mean counts x are pooled, beside a parameter of which the data say nothing.</summary>
public sealed class PooledReportTests
{
    private const double Inf = double.PositiveInfinity;

    private static readonly Lazy<SweepResult> Pooled = new(() => Serial.Run(new()
    {
        Model = new()
        {
            Name = "level",
            Parameters = [new("x"), new("mu"), new("idle")],
            States = [],
            Outputs = [new("y", "x"), new("other", "idle * x")],
        },
        Estimate =
        [
            new("x", -Inf, Inf) { Prior = "LogNormal(meanlog = mu, sdlog = 0.5)" },
            new("mu", -Inf, Inf) { Prior = "Normal(3, 1)", Shared = true },
            new("idle", 0, Inf) { Prior = "Normal(0, 1)", Shared = true },
        ],
        Fit = new() { Loss = LossKind.Poisson },
        Regions = [.. new[] { 10, 20, 30 }.Select(Town)],
        Report = new() { Figures = 1 },
    }));

    [Fact]
    public void The_summary_says_what_the_data_did_to_each_prior_and_speaks_of_no_optimum()
    {
        using var written = new Written(Pooled.Value);

        var headlines = new Headlines(Pooled.Value.ToReport()).Findings().Select(line => line.PlainText);

        Assert.Equal(
            ["The data hardly move the prior of the shared idle.", "The data narrow the shared mu.", "The data narrow x in every region."],
            headlines);
        Assert.Contains("There are 4,000 samples from 16 chains", written.Text("report.html"));
        Assert.DoesNotMatch("grid point|AIC|Metropolis|optimiser|∞", written.Text("report.html"));
    }

    [Fact]
    public void Shared_parameters_are_drawn_once_over_their_priors_and_the_regions_side_by_side()
    {
        using var written = new Written(Pooled.Value);

        Assert.Equal(
            ["figures/posterior-idle.svg", "figures/posterior-mu.svg", "figures/town-10-posterior-x.svg"],
            written.Figures.Where(name => name.Contains("posterior", StringComparison.Ordinal)).Order());
        Assert.Contains("Prior", written.Labels("figures/posterior-mu.svg"));
        Assert.Contains("Prior", written.Labels("figures/town-10-posterior-x.svg"));
        Assert.Contains("Town 30", written.Labels("figures/regions-x.svg"));
    }

    [Fact]
    public void The_files_hold_the_medians_and_a_shared_parameter_stands_in_every_regions_samples()
    {
        using var written = new Written(Pooled.Value);
        var samples = written.Csv("samples.csv");
        var json = JsonNode.Parse(written.Text("result.json"))!;
        var region = json["regions"]![0]!;

        var ofShared = samples.Skip(1).GroupBy(row => row[0], row => row[5]).ToList();
        Assert.Equal(["region", "chain", "sample", "loss", "x", "mu", "idle"], samples[0]);
        Assert.Equal(ofShared[0], ofShared[2]);
        Assert.Equal(region["posterior"]!["parameters"]!["x"]!["median"]!.ToJsonString(), written.Csv("estimates.csv")[1][4]);
        Assert.All(written.Csv("fit.csv").Skip(1), row => Assert.Equal(row[4], row[3]));
        Assert.Equal(["narrowed", "narrowed", "unmoved"], region["findings"]!.AsArray().Select(one => (string)one!["prior_update"]!));
        Assert.Null(json["aic"]);
    }

    private static Region Town(int count) =>
        new() { Name = $"Town {count}", Start = new(2020, 3, 1), Observations = [new(0, count), new(1, count + 2)] };
}
