using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Dashboard;
using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Tests.Support;
using SweepCluster.Reports.Text;
using SweepCluster.Testing;

namespace SweepCluster.Reports.Tests.Dashboard;

public sealed class ResultPageTests
{
    private static readonly Leader Swept = new("Swept", 12.5, [new("r0", 2.5), new("drop", 0.25), new("gamma", 0.1)]);

    [Fact]
    public void A_new_method_is_on_the_dashboard_with_no_code_but_its_report()
    {
        var report = new Report(Computed.Of("bootstrap").WithFigures(0), [.. MethodReports.All, new NewMethod()]);

        var page = new FinishedPage(report, report.DrawFigures());

        Assert.Contains("<p>New of South</p>", page.Region("South").Section.Source);
        Assert.Contains("<section>New of all</section>", page.Closing.Source);
    }

    [Fact]
    public void Only_a_region_that_the_summary_doubts_is_listed_as_in_doubt()
    {
        var result = Computed.Of("bootstrap").WithFigures(0).With(region => region with
        {
            Warnings = [new(region.Region.Name == "South" ? WarningKind.Misfit : WarningKind.Data, null, "Beware.")],
        });

        var page = new FinishedPage(result.ToReport(), result.ToReport().DrawFigures());

        Assert.Equal([("North", false), ("South", true)], page.Regions.Select(region => (region.Name, region.IsInDoubt)));
        Assert.Contains("The model does not follow the data in South", page.Opening.PlainText);
        Assert.Matches("(?s)Beware.*<img", page.Region("South").Section.Source);
    }

    [Fact]
    public void A_best_point_so_far_has_a_value_in_every_column_and_is_not_called_the_result()
    {
        var page = Preview(hasStopped: false, Swept, new("Fixed", 7, [new("r0", 3)]), new("Formula", 8, [new("r0", 2)]));

        Assert.StartsWith("Best grid point so farThis is not the result.", page.Opening.PlainText);
        Assert.Equal(["Swept", "12.5", "2.5", "0.25", "0.1"], Row(page, "Swept"));
        Assert.Equal(["Fixed", "7", "3", "0.4 fixed", "0.2 fixed"], Row(page, "Fixed"));
        Assert.Equal(["Formula", "8", "2", "r0 / 10 formula", "0.2 fixed"], Row(page, "Formula"));
    }

    [Theory]
    [InlineData(false, "Waiting", "has not yet tried a point")]
    [InlineData(true, "Skipped", "The sweep stopped")]
    public void A_region_with_no_finite_loss_so_far_is_listed_with_the_reason(bool hasStopped, string standing, string reason)
    {
        var regions = Preview(hasStopped, Swept, new("Fixed", double.PositiveInfinity, [new("r0", 2)])).Regions;

        Assert.Equal(["Fitted", standing, standing, "Skipped"], regions.Select(region => region.Standing.ToString()));
        Assert.Contains(reason, regions[1].Reason);
        Assert.Equal("It has no count above zero.", regions[3].Reason);
    }

    private static PreviewPage Preview(bool hasStopped, params Leader[] leaders)
    {
        var region = Samples.Region("Swept", 1);
        var job = Samples.Job() with
        {
            Grid = [Samples.Axis("r0", 2, 3, 3), Samples.Axis("drop", 0, 0.5, 3)],
            Regions =
            [
                region with { Settings = [.. region.Settings, new("gamma", [0.1, 0.2])] },
                region with { Name = "Fixed", Settings = [.. region.Settings, new("drop", [0.4])] },
                region with { Name = "Formula", Formulas = [new Change("drop", "r0 / 10")] },
            ],
            Skipped = [new("Empty", "It has no count above zero.")],
        };
        return new(Sweep.Create(job), leaders, hasStopped);
    }

    private static IEnumerable<string> Row(PreviewPage page, string region) => page.Table([region], Markup.Text).Source
        .Split("<tbody>\n")[1].Split(["</th>", "</td>"], StringSplitOptions.None).SkipLast(1)
        .Select(cell => Markup.Trusted(cell.Replace("<small>", " ", StringComparison.Ordinal)).PlainText.Trim());

    private sealed class NewMethod : IMethodReport
    {
        public IEnumerable<Markup> Sections(Report report, Gallery gallery) => [Markup.Of($"<section>New of all</section>")];

        public Markup Section(Report report, RegionResult region, FigureSet figures) => Markup.Of($"<p>New of {region.Region.Name}</p>");
    }
}
