using SweepCluster.Engine.Jobs;
using SweepCluster.Reports.Content;

namespace SweepCluster.Reports.Tests.Files;

/// <summary>What a reader is told of the first of some weekly counts.</summary>
public sealed class ShownWarningTests
{
    private static readonly Region Weekly = new() { Name = "Town", Start = new(2024, 1, 14), Observations = [new(7, 70, 7)] };

    [Fact]
    public void A_first_month_needs_a_start_before_all_its_days()
    {
        var monthly = new Region { Name = "Town", Start = new(2023, 1, 31), FirstCount = 2, Observations = [new(28, 70, 28)] };

        Assert.Contains("start = 2022-12-31", Assert.Single(Shown(monthly)), StringComparison.Ordinal);
    }

    [Fact]
    public void A_week_that_ends_on_day_0_is_named_with_the_start_that_would_fit_it()
    {
        var warning = Assert.Single(Shown(Weekly with { FirstCount = 17 / 7.0 }));

        Assert.Contains("ends on 2024-01-14 is not fitted", warning, StringComparison.Ordinal);
        Assert.EndsWith("start = 2024-01-07.", warning, StringComparison.Ordinal);
    }

    [Fact]
    public void Day_0_is_not_missing_where_the_first_week_begins_on_day_1() =>
        Assert.Empty(Shown(Weekly with { Warnings = ["No count on 1 day, left out and not taken as zero: 2024-01-14."] }));

    private static IEnumerable<string> Shown(Region region) => region.WarningsToShow(new()
    {
        Model = new() { Name = "level", Parameters = [], States = [], Outputs = [new("y", "1")] },
        Regions = [region],
    });
}
