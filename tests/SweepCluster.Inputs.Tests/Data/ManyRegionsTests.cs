using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Tests.Specs;

namespace SweepCluster.Inputs.Tests.Data;

public sealed class ManyRegionsTests : IDisposable
{
    private const string Spec = """
        model = "sir-unrecorded"

        [data]
        file = "world.csv"

        [grid]
        r0 = [2, 3]
        pi_a = 0.5

        [regions]
        lockdowns = "oxford.csv"

        """;

    private readonly SpecFolder folder = new();

    public ManyRegionsTests()
    {
        static string Rows(string name, string code, string population, params int[] counts) =>
            string.Concat(counts.Select((count, day) => $"{name},{code},2020-03-{day + 1:00},{count},{population}\n"));

        folder.Write("world.csv", "country,iso_code,date,new_cases,population\n" + Rows("Chad", "TCD", "16000000", 1, 3, 2, 5) +
            Rows("United_Kingdom", "GBR", "67000000", 0, 9, 4, 20) + Rows("Peru", "PER", "", 2, 1, 4, 4) +
            Rows("Fiji", "FJI", "900000", 0, 0, 0, 0) + Rows("Mali", "MLI", "20000000", 1, 0, 0, 2));
        folder.Write("oxford.csv", "CountryName,CountryCode,Date,StringencyIndex,LegacyStringencyIndex\n" +
            Rows("Tchad", "TCD", "0", 0, 10, 40, 70) + Rows("United Kingdom", "GBR", "0", 0, 5, 5, 60) +
            Rows("Peru", "PER", "0", 0, 50, 50, 50) + Rows("Mali", "MLI", "0", 9, 9, 9, 9));
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Every_region_is_fitted_or_listed_with_its_reason()
    {
        var job = folder.Load(Spec);

        Assert.Equal(
            ["United Kingdom: population 67000000, lockdown 2", "Chad: population 16000000, lockdown 2"], job.Regions.Select(Describe));
        Assert.Equal(
            [new("Peru", "No file gives its population."), new("Mali", "No file gives its lockdown."), new SkippedRegion(
                "Fiji", "It has no count above zero.")],
            job.Skipped);
    }

    [Fact]
    public void A_threshold_and_exceptions_choose_among_them()
    {
        var job = folder.Load($"{Spec}min_cases = 11\nexcept = [\"UK\"]");

        Assert.Equal(["Chad", "Peru"], job.Regions.Select(region => region.Name).Concat(job.Skipped.Select(region => region.Name)));
    }

    [Fact]
    public void A_regions_own_table_wins_over_a_table_of_parameters_and_that_over_other_files()
    {
        folder.Write("more.csv", "Country;Lockdown;Half life;Source\nUK;23/03/2020;6,5;a\nPE;16/03/2020;;b\n");
        folder.Write("people.csv", "name,inhabitants\nPeru,\"33,000,000\"\nGreat Britain,5\n");

        var job = folder.Load(
            $"{Spec}parameters = \"more.csv\"\npopulations = \"people.csv\"\nall = true\n[[region]]\nname = \"GBR\"\npopulation = 7");

        Assert.Equal(
            ["GBR: population 7, lockdown 21, half_life 6.5", "Peru: population 33000000, lockdown 15"], job.Regions.Select(Describe));
    }

    [Fact]
    public void A_state_does_not_take_the_values_of_the_country_with_its_name()
    {
        folder.Write("world.csv", "Admin2,Province_State,Country_Region,3/13/20,3/14/20\nCook,Georgia,US,1,3\nCook,Illinois,US,2,9\n");
        folder.Write(
            "people.csv",
            "iso3,Admin2,Province_State,Country_Region,Population\nGEO,,,Georgia,4\nUSA,,Georgia,US,10\nUSA,Cook,Illinois,US,5\n");
        var spec = SpecFolder.Edit(Spec, "[regions]\nlockdowns = \"oxford.csv\"", "lockdown = 3\n[regions]\npopulations = \"people.csv\"");

        Assert.Equal(["Illinois: population 5", "Georgia: population 10"], folder.Load(spec).Regions.Select(Describe));
    }

    [Fact]
    public void A_total_over_a_gap_is_compared_with_the_models_sum_and_can_be_fitted_as_a_running_total()
    {
        folder.Write("cases.csv", "date,cumulative cases\n2020-03-01,2\n2020-03-02,5\n2020-03-05,14\n");

        Assert.Equal([new(0, 2), new(1, 3), new Observation(4, 9, Span: 3)], folder.Load(SpecFolder.Fit).Regions[0].Observations);
        Assert.Equal(
            [new(0, 2), new(1, 5), new Observation(4, 14)],
            folder.Load(SpecFolder.Edit(SpecFolder.Fit, "[data]", "[data]\ncompare = \"cumulative\"")).Regions[0].Observations);
    }

    [Fact]
    public void A_repeated_date_in_the_stringency_file_is_flagged()
    {
        folder.Write("oxford.csv", "Date,StringencyIndex\n2020-03-01,0\n2020-03-02,70\n2020-03-02,70\n2020-03-03,80\n");

        Assert.Contains(
            "The stringency index: 1 count is given again for the same date, and counted once.", folder.Load(Spec).Regions[0].Warnings);
    }

    [Theory]
    [InlineData("»counts = \"cumulative\"", "An index is read as it stands.")]
    [InlineData("»count_column = \"LegacyStringencyIndex\"", "Name the column with column =")]
    public void A_setting_that_the_stringency_file_cannot_use_is_refused(string setting, string cause) =>
        folder.Refuses(SpecFolder.Edit(Spec, "\"oxford.csv\"", $"{{ file = \"oxford.csv\", {setting} }}"), cause);

    [Theory]
    [InlineData("[[region]]\nname = »\"Mali\"", "Mali cannot be fitted. No file gives its lockdown.")]
    [InlineData("except = [»\"Chat\"]", "Did you mean 'Chad'?")]
    [InlineData("»min_case = 3", "Did you mean 'min_cases'?")]
    [InlineData("populations = { file = \"world.csv\", decimal = »\"dot\" }", "The choices are: point, comma.")]
    [InlineData("[inputs]\n»wind = \"world.csv\"", "has no input 'wind'")]
    public void A_mistake_is_shown_at_its_place(string more, string cause) => folder.Refuses(Spec + more, cause);

    private static string Describe(Region region) =>
        $"{region.Name}: {string.Join(", ", region.Settings.Select(setting => $"{setting.Parameter} {setting.Values[0]}"))}";
}
