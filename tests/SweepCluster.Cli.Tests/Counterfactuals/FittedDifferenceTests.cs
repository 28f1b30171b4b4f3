using System.Text.Json.Nodes;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Reports;
using SweepCluster.Reports.Content;
using SweepCluster.Testing;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Cli.Tests.Counterfactuals;

public sealed class FittedDifferenceTests
{
    private static readonly Job Estimated = JobOf("estimate", regions: 1);
    private static readonly Projection Earlier = Estimated.Projections[0];

    /// <summary>The first epidemic, fitted once with scenarios of every kind.</summary>
    private static readonly Lazy<SweepResult> WithScenarios = new(() => Run(Estimated with
    {
        Projections =
        [
            Earlier with { Name = "against easing", Against = "easing", EndsWithData = false, Until = new(2020, 4, 20) },
            Earlier,
            Earlier with { Name = "none", Changes = [new("effect", "0")] },
            Earlier with { Name = "same", Changes = [] },
            new("easing", new(2020, 4, 5), new(2020, 4, 10), [new("effect", "effect / 2")]) { Against = "fit" },
            new("long easing", new(2020, 4, 5), new(2020, 4, 20), [new("effect", "effect / 2")]),
        ],
    }));

    [Fact]
    public void The_other_scenario_is_run_on_for_as_long_as_the_one_that_is_set_against_it()
    {
        var region = WithScenarios.Value.Regions[0];
        var expected = region.Projections[0].Curves[0].Values.Zip(region.Projections[5].Curves[0].Values, (own, other) => own - other);

        Assert.Equal(expected, region.Differences[0].Outputs[0].Values.Values, (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(expected.Sum(), region.Differences[0].Outputs[0].Totals!.Values[^1], 1e-8);
    }

    [Fact]
    public void Paired_draws_differ_by_nothing_until_a_change_acts()
    {
        var differences = WithScenarios.Value.Regions[0].Differences;
        var (same, easing) = (differences[3].Outputs[0].Totals!, differences[4].Outputs[0].Totals!);

        Assert.All([.. same.Low!, .. same.High!, .. easing.Low!.Take(35), .. easing.High!.Take(35)], edge => Assert.Equal(0, edge));
        Assert.True(easing.Low![35] > 0);
    }

    [Fact]
    public void A_harm_that_falls_is_averted_and_one_that_rises_is_more()
    {
        var sentences = new DifferenceWords(WithScenarios.Value).Headlines().Select(sentence => sentence.PlainText).ToList();
        const string Ends = @"\([\d,]+ to [\d,]+\) by 5 April 2020, compared with the fit\.$";

        Assert.Matches($@"^“earlier” has [\d,]+ cases averted {Ends}", sentences[1]);
        Assert.Matches($@"^“none” has [\d,]+ more cases {Ends}", sentences[2]);
        Assert.Equal("“same” ends the same as the fit.", sentences[3]);
    }

    [Theory]
    [InlineData("deaths", -30_712, -33_449, -28_190, "30,700 deaths averted (28,200 to 33,400)")]
    [InlineData("sum(a, deaths[a])", -769, -769, -769, "769 sum(a, deaths[a]) averted")]
    [InlineData("deaths + doses", -769, -769, -769, "769 fewer deaths + doses")]
    [InlineData("deaths", -120, -480, 35.5, "120 fewer deaths (35.5 more to 480 fewer)")]
    [InlineData("new_cases", 120, -35, 480, "120 more new_cases (35 fewer to 480 more)")]
    [InlineData("doses", -1_000_140, -1_000_700, -999_600, "1,000,100 fewer doses (999,600 to 1,000,700)")]
    public void A_difference_is_put_in_words(string output, double value, double low, double high, string words) => Assert.Equal(
        words, FinalDifference.Of(Estimated.Model, new TotalDifference("a", "b", output, value, new(low, high), 1)).Phrase().PlainText);

    [Fact]
    public void A_posterior_after_an_estimate_gives_the_differences_its_samples()
    {
        var region = Run(Estimated with
        {
            Posterior = new() { Priors = [new("beta", 0.1, 1), new("effect", 0, 1), new("share", 0.02, 1)], Samples = 400, BurnIn = 200 },
            Projections = [Earlier with { Changes = [] }, Earlier with { Name = "unseen", Changes = [new("share", "0")] }],
        }).Regions[0];

        Assert.Equal(region.Curves[0].High, region.Projections[0].Curves[0].High!, (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(-region.Curves[0].High![^1], region.Differences[1].Outputs[0].Values.Low![^1], 1e-9);
    }

    [Fact]
    public void A_counterfactual_changes_no_other_band_and_the_files_agree()
    {
        using var folder = new TempFolder();
        var result = Run(Estimated);
        ResultFiles.Write(result, folder.Root);
        var total = result.Regions[0].Differences[0].Outputs[0].Totals!;
        var written = JsonNode.Parse(File.ReadAllText(folder.Path("result.json")))!["regions"]![0]!["differences"]![0]!["outputs"]![0]!;
        var rows = File.ReadAllLines(folder.Path("differences.csv"));

        Assert.Equal(Run(Estimated with { Projections = [] }).Regions[0].Curves[0].High, result.Regions[0].Curves[0].High);
        Assert.Equal("region,scenario,against,output,t,date,value,low,high,total,total_low,total_high", rows[0]);
        Assert.StartsWith("Epidemic 0,earlier,fit,cases,35,2020-04-05,", rows[^1]);
        Assert.EndsWith(FormattableString.Invariant($",{total.Values[^1]},{total.Low![^1]},{total.High![^1]}"), rows[^1]);
        Assert.Equal(total.Values[^1], (double)written["difference"]!);
        Assert.True(File.Exists(folder.Path("figures", "epidemic-0-total-difference-earlier-cases.svg")));
    }

    [Fact]
    public void A_random_fit_pairs_each_path_with_itself_and_sums_the_regions_path_by_path()
    {
        var job = JobOf("random", regions: 2);
        var result = Run(job with
        {
            Grid = [new("beta", [0.34, 0.38]), new("effect", [0.5])],
            Projections = [Earlier, Earlier with { Name = "same", Changes = [new("lockdown", "15")] }],
        });
        var totals = result.Regions.Select(region => region.Differences[0].Outputs[0].Totals!).ToList();
        var (sum, same) = (result.TotalDifferences[0], result.TotalDifferences[1]);

        Assert.Equal(new Band(0, 0), same.Band);
        Assert.InRange(sum.Value / totals.Sum(total => total.Values[^1]), 0.95, 1.05);
        Assert.InRange((sum.Band!.Value.High - sum.Band.Value.Low) / totals.Sum(total => total.High![^1] - total.Low![^1]), 0.5, 0.95);
    }

    private static SweepResult Run(Job job) => Sweep.Decode(Sweep.Create(job).JobBytes).Run();

    private static Job JobOf(string key, int regions)
    {
        var kind = LockdownCase.All.Single(one => one.Key == key);
        return kind.JobOf(Enumerable.Range(0, regions).Select(kind.Simulate), level: 0.95);
    }
}
