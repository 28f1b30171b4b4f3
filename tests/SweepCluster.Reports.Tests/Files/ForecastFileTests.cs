using System.Text.Json.Nodes;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Dashboard;
using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Methods.Forecasting;
using SweepCluster.Reports.Tests.Support;

namespace SweepCluster.Reports.Tests.Files;

public sealed class ForecastFileTests
{
    private static readonly int[] TwelveWeeks = [.. Enumerable.Range(0, 12).Select(week => 7 * week)];

    [Fact]
    public void The_tables_have_a_row_for_each_quantile_path_and_score()
    {
        using var written = new Written(Ohio(0, 7));

        Assert.Equal(
            ["region,series,origin,horizon,date,quantile,value", "Ohio,cases,2023-11-04,1,2023-11-11,0.025,-3"],
            Lines(written, "forecasts.csv")[..2]);
        Assert.Equal(1 + (2 * 2 * 5), Lines(written, "forecasts.csv").Length);
        Assert.Equal("Ohio,cases,2023-11-11,2,2023-11-25,2,12", Lines(written, "forecast-paths.csv")[^1]);
        Assert.Equal(
            "Ohio,cases,2023-11-11,2,2023-11-25,100,4,2,2,0,0.375,0.25,0.125,0,0,1,7,7,0,0,0.5,0.5,0,0,1,1",
            Lines(written, "scores.csv")[^1]);
        Assert.Equal(
            ["by,group,forecasts,relative_wis,relative_log_wis,wis", "all,all,4,0.5,0.75,3.5"],
            written.Csv("score-means.csv").Take(2).Select(row => string.Join(',', row[..6])));
    }

    [Fact]
    public void A_hub_gets_a_file_for_each_round_in_its_own_terms()
    {
        var result = MadeUp.Fit("Alabama", "Ohio").WithFigures(0).WithForecasts(0, 7).WithHub(new()
        {
            Model = "Team-m_1",
            Target = "wk inc flu hosp",
            Locations = [new("Alabama", "01"), new("Ohio", "39")],
            FirstHorizon = 0,
            HasWholeValues = true,
        });

        using var written = new Written(result);

        Assert.Equal(["hub/2023-11-11-Team-m_1.csv", "hub/2023-11-18-Team-m_1.csv"], HubFiles(written.Names));
        var lines = Lines(written, "hub/2023-11-11-Team-m_1.csv");
        Assert.Equal(
            [
                "reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value",
                "2023-11-11,wk inc flu hosp,0,2023-11-11,01,quantile,0.025,0",
                "2023-11-11,wk inc flu hosp,0,2023-11-11,01,quantile,0.25,105",
            ],
            lines[..3]);
        Assert.Equal("2023-11-11,wk inc flu hosp,1,2023-11-18,39,sample,4,12", lines[^1]);
        var samples = lines.Select(line => line.Split(',')).Where(row => row[5] == "sample");
        var locationsOfIds = samples.GroupBy(row => row[6], row => row[4], (_, locations) => string.Join(' ', locations));
        Assert.Equal(["01 01", "01 01", "39 39", "39 39"], locationsOfIds);
    }

    [Fact]
    public void Of_two_origins_in_one_week_the_hub_gets_the_later()
    {
        using var written = new Written(Ohio(0, 3));

        var medians = Lines(written, Assert.Single(HubFiles(written.Names))).Where(line => line.Contains(",quantile,0.5,"));
        Assert.Equal(
            ["2023-11-04,cases,1,2023-11-11,Ohio,quantile,0.5,113", "2023-11-04,cases,2,2023-11-18,Ohio,quantile,0.5,113"], medians);
    }

    [Fact]
    public void The_hub_files_of_an_earlier_result_are_removed()
    {
        using var written = new Written(Ohio(0, 7));

        var files = ResultFiles.Write(Ohio(7), written.Folder);

        Assert.Empty(files.Kept);
        Assert.Equal(["2023-11-11-sweep-sample.csv"], Directory.GetFiles(written.Path("hub")).Select(Path.GetFileName));
    }

    [Fact]
    public void The_findings_and_result_json_give_the_verdicts_and_what_was_skipped()
    {
        var result = Ohio(TwelveWeeks);

        using var written = new Written(result);

        var forecast = JsonNode.Parse(written.Text("result.json"))!["forecast"]!;
        Assert.Equal(
            """{"by":"relative_log_wis","interval":[0.75,0.75],"skill":"better","confidence":"too_sure","bias":"high"}""",
            forecast["verdict"]!.ToJsonString());
        Assert.Equal("""[{"origin":"2023-10-28","region":null,"reason":"It has too few counts."}]""", forecast["skipped"]!.ToJsonString());
        Assert.Equal(
            [
                "The forecasts beat the flat baseline: over 24 outcomes from 12 origins, their log score was 0.75 times the baseline's "
                    + "(95 % interval 0.75 to 0.75), and their plain score 0.50 times. Lower is better.",
                "They were too sure: the 50 % intervals held 0 % of the outcomes and the 95 % intervals held 100 %.",
                "They ran high: 100 % of the outcomes were below the median, and 0 % above it.",
                "1 origin was skipped.",
                "Forecasts have warnings for Ohio at the origin 4 November 2023.",
            ],
            Findings(result));
    }

    [Fact]
    public void Three_origins_are_said_to_be_too_few()
    {
        var findings = Findings(Ohio(0, 7, 14));

        Assert.StartsWith("There are too few origins to tell", findings[0]);
        Assert.DoesNotContain(findings, finding => finding.StartsWith("They", StringComparison.Ordinal));
    }

    [Fact]
    public void A_score_of_zero_is_called_perfect()
    {
        var result = Ohio(TwelveWeeks);
        var scores = result.Forecast!.Scores.Select(one => one with { Score = one.Score with { Log = new(0, 0, 0) } });

        var findings = Findings(result with { Forecast = result.Forecast with { Scores = [.. scores] } });

        Assert.StartsWith("The forecasts had a perfect score: over 24 outcomes from 12 origins", findings[0]);
    }

    [Fact]
    public void Shares_that_are_far_off_are_no_reassurance_though_the_origins_cannot_prove_them()
    {
        var findings = Findings(Ohio(0, 7, 14, 21));

        Assert.StartsWith("They may have been too sure, though these origins are too few to show it", findings[1]);
        Assert.StartsWith("They may have run high, though", findings[2]);
    }

    [Fact]
    public void Forecasts_lead_the_page_with_fans_that_do_not_overlap_and_names_stay_text()
    {
        using var written = new Written(MadeUp.Fit(MadeUp.HostileNames[..4]).WithForecasts(TwelveWeeks));

        var page = written.Text("report.html");
        Assert.Matches(
            "(?s)<h2>Forecasts</h2>.*From 6 origins, out of 12.*It has too few counts.*<h2>The fit at the latest origin</h2>", page);
        Assert.DoesNotContain("<script", page);
        Assert.DoesNotContain("<img", page);
        Assert.Single(page.Split("figures/calibration.svg").Skip(1));
        Assert.Contains("95\u00A0% interval", written.Labels("figures/script-forecast.svg"));
        Assert.Contains(",'=1+1,", written.Text(HubFiles(written.Names).First()));
    }

    [Fact]
    public void The_dashboard_leads_with_the_scores_and_draws_the_forecast_of_any_chosen_region()
    {
        var report = Ohio(TwelveWeeks).ToReport();

        var page = new FinishedPage(report, report.DrawFigures());

        Assert.Matches("(?s)beat the flat baseline.*The fit at the latest origin", page.Opening.PlainText);
        Assert.Contains("data-key=\"ohio-forecast\"", page.Region("Ohio").Section.Source);
    }

    private static SweepResult Ohio(params int[] days) => MadeUp.Fit("Ohio").WithFigures(0).WithForecasts(days);

    private static List<string> Findings(SweepResult result) =>
        [.. new ForecastFindings(Forecasts.Of(result)!).All().Select(line => line.PlainText)];

    private static IEnumerable<string> HubFiles(IEnumerable<string> names) =>
        names.Where(name => name.StartsWith("hub/", StringComparison.Ordinal));

    private static string[] Lines(Written written, string name) => File.ReadAllLines(written.Path(name));
}
