using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Tests.Specs;

namespace SweepCluster.Inputs.Tests.Data;

public sealed class InputSeriesTests : IDisposable
{
    private const string Wide = "country,2020-03-01,2020-03-02,2020-03-03\nUK,0.1,0.2,0.4\n";

    private static readonly string Spec =
        SpecFolder.Edit(SpecFolder.Edit(SpecFolder.Fit, "sir-unrecorded", "sir-testing"), "pi_a", "b1") +
        "[inputs.positivity]\nfile = \"tests.csv\"\n";

    private readonly SpecFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void An_input_is_a_ratio_of_columns_and_a_missing_day_is_flagged()
    {
        var region = Load(
            "date,tested,positive\n2020-02-29,10,1\n2020-03-01,20,3\n2020-03-02,20,3\n2020-03-04,60,23\n",
            "column = \"positive\"\nper = \"tested\"\ncounts = \"cumulative\"");

        Assert.Equal([0.2, 0.2, 0.5, 0.5, 0.5], region.Inputs.Single().Values.Take(5));
        Assert.Contains(region.Warnings, warning => warning.Contains("no value on 7 days"));
    }

    [Fact]
    public void A_repeated_date_is_flagged_once_although_two_columns_have_it()
    {
        var region = Load("date,tested,positive\n2020-03-01,20,2\n2020-03-01,20,2\n", "column = \"positive\"\nper = \"tested\"");

        Assert.Single(region.Warnings, "The input positivity: 1 count is given again for the same date, and counted once.");
    }

    [Fact]
    public void A_star_in_a_columns_own_name_is_no_pattern() =>
        Assert.Equal(0.25, Load("date,share*,shares\n2020-03-01,0.25,9\n", "column = \"share*\"").Inputs.Single().Values[0]);

    [Fact]
    public void A_table_with_a_column_for_each_date_needs_no_column_name() =>
        Assert.Equal([0.1, 0.2, 0.4], Load(Wide, "region = \"UK\"").Inputs.Single().Values.Take(3));

    [Theory]
    [InlineData("»per = \"tested\"", "tests.csv has a column for each date")]
    [InlineData("»column = \"positive\"", "tests.csv has a column for each date")]
    [InlineData("»count_column = \"positive\"", "Name the column with column =")]
    public void A_key_that_would_have_no_effect_is_refused(string key, string cause)
    {
        folder.Write("tests.csv", Wide);

        folder.Refuses(Spec + key, cause);
    }

    [Fact]
    public void A_region_that_has_no_column_to_divide_by_has_no_input()
    {
        folder.Write("tests.csv", "date,pos_UK,pos_Italy,all_Italy\n2020-03-01,1,2,10\n");
        var spec = $"{Spec}column = \"pos_*\"\nper = \"all_*\"";

        Assert.Contains("The file of the input positivity has no values", Assert.Throws<InputException>(() => folder.Load(spec)).Message);
    }

    private Region Load(string table, string keys)
    {
        folder.Write("tests.csv", table);
        return folder.Load(Spec + keys).Regions[0];
    }
}
