using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Tests.Support;

namespace SweepCluster.Reports.Tests.Files;

public sealed class EstimateFileTests
{
    [Fact]
    public void Result_json_has_the_estimate_its_intervals_and_each_series()
    {
        using var written = new Written(MadeUpEstimate.Of());
        var json = JsonNode.Parse(written.Text("result.json"))!;
        var region = json["regions"]![1]!;

        Assert.Equal((41, 88, "mixed"), ((double)json["total_loss"]!, (double)json["aic"]!, (string)json["loss"]!));
        Assert.Equal("""{"gamma":1,"p1":2,"r0":2}""", region["estimate"]!["parameters"]!.ToJsonString());
        Assert.Equal("[1.5,2.5]", region["intervals"]!["calibrated_profile"]!["r0"]!.ToJsonString());
        Assert.Equal("[0.75,1.25]", region["intervals"]!["profile_likelihood"]!["gamma"]!.ToJsonString());
        Assert.Equal(["ill", "positive"], region["series"]!.AsArray().Select(series => (string)series!["name"]!));
        Assert.Equal(4, (double)region["series"]![0]!["residuals"]!["overdispersion"]!);
        Assert.Equal(6, (int)region["days"]!);
    }

    [Fact]
    public void The_tables_have_numbered_times_and_the_calibrated_profile_first()
    {
        using var written = new Written(MadeUpEstimate.Of());

        Assert.Equal(["region,days,points,loss,gamma,p1,r0", "Town 1,6,1,20.5,1,2,2"], Lines(written, "estimates.csv")[..2]);
        Assert.Equal("Town 1,calibrated_profile,0.95,gamma,1,0.5,1.5", Lines(written, "intervals.csv")[1]);
        Assert.Equal("region,date,observed,predicted,estimated,series", Lines(written, "fit.csv")[0]);
        Assert.Contains("Town 1,5,42,40,40,positive", Lines(written, "fit.csv"));
        Assert.Contains("Town 1,5,ill,0,,110,100,1.25,90,110.00000000000001,70,130", Lines(written, "residuals.csv"));
        Assert.Contains("Town 2,I,5,,100,90,110.00000000000001,70,130", Lines(written, "curves.csv"));
        Assert.Contains("Town 1,p1,2,20.5,1", Lines(written, "continuous_profiles.csv"));
        Assert.Contains("Town 1,7,900", Lines(written, "starts.csv"));
    }

    [Fact]
    public void Each_series_has_its_figures_and_what_regions_share_is_drawn_once()
    {
        using var written = new Written(MadeUpEstimate.Of().WithFigures(1));

        Assert.Equal(
            "profile-gamma regions-p1 starts town-1-fit-ill town-1-fit-positive town-1-profile-p1 town-1-profile-r0 town-1-residuals-ill",
            string.Join(' ', written.Figures.Select(Path.GetFileNameWithoutExtension)));
        Assert.Subset(
            written.Labels("figures/town-1-fit-ill.svg").ToHashSet(),
            new HashSet<string> { "Time in weeks", "Band for new data", "For the curve" });
        Assert.Contains(
            "5 of 8 starts reached the best fit, and 1 found no finite loss.", written.Text("report.html"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(21, true)]
    [InlineData(40, false)]
    public void A_profile_that_leaps_to_another_valley_is_not_drawn_across_the_gap(double lossBeyond, bool hasGap)
    {
        ContinuousProfile profile = new(
            "p1",
            [1.25, 1.5, 1.75, 2, 2.25, 2.5, 2.75, 4, 4.25],
            [38, 28, 22, 20.5, 22, 28, 38, lossBeyond, 45],
            [0.001, 0.05, 0.5, 1, 0.5, 0.05, 0.001, hasGap ? 0.7 : 0.0005, 0.0001]);
        using var written = new Written(
            MadeUpEstimate.Of(regions: 1).With(region => region with { Estimate = region.Estimate! with { Profiles = [profile] } }));

        var lines = Regex.Count(written.Text("figures/town-1-profile-p1.svg"), "stroke-width=\"1.7\"");
        Assert.Equal(hasGap ? 2 : 1, lines);
        Assert.Equal(hasGap, written.Text("report.html").Contains("more than one valley", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(1, "narrow <code>p1</code></strong> in every region but Town 1; elsewhere a limit sets an end of its interval.")]
    [InlineData(3, "leave <code>p1</code> open</strong> in Town 1, Town 2 and Town 3, and narrow it only in Town 4 and Town 5.")]
    public void A_headline_leads_with_what_holds_in_most_regions(int open, string headline)
    {
        var result = MadeUpEstimate.Of(regions: 5);
        var regions = result.Regions.Select((region, i) =>
            region with { Findings = [region.Findings[0], region.Findings[1] with { IsOpen = i < open }] });
        using var written = new Written(result.WithFigures(0) with { Regions = [.. regions] });

        Assert.Contains(headline, written.Text("report.html"), StringComparison.Ordinal);
    }

    [Fact]
    public void Negative_counts_that_a_likelihood_leaves_out_are_not_also_said_to_be_kept()
    {
        Warning kept = new(WarningKind.Data, null, "2 negative counts, kept as reported: 2020-04-19 and 2020-04-25.");
        Warning leftOut = new(WarningKind.Data, null, "2 negative counts are left out, since they have no likelihood.");
        using var rms = new Written(MadeUp.Fit().With(region => region with { Warnings = [kept] }));
        using var likelihood = new Written(MadeUp.Fit().With(region => region with { Warnings = [leftOut, kept] }));

        foreach (var file in new[] { "report.html", "result.json" })
        {
            Assert.Contains(kept.Message, rms.Text(file), StringComparison.Ordinal);
            Assert.Contains(leftOut.Message, likelihood.Text(file), StringComparison.Ordinal);
            Assert.DoesNotContain("kept as reported", likelihood.Text(file), StringComparison.Ordinal);
        }
    }

    private static string[] Lines(Written written, string name) => written.Text(name).Split('\n');
}
