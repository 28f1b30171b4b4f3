using SweepCluster.Inputs.Data;
using SweepCluster.Inputs.Tests.Science;
using SweepCluster.Inputs.Tests.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Data;

/// <summary>Files exactly as agencies published them, or as their users saved them again.</summary>
public sealed class PublishedFileTests : IDisposable
{
    private const string Ecdc = "ecdc_geographic-distribution_2020-05-03.xlsx";
    private const string Plane =
        "[grid]\nr0 = 2.95\nbeta_drop = { from = 0, to = 0.62, step = 0.005 }\npi_a = { from = 0, to = 0.999, step = 0.001 }";

    private readonly SpecFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Ecdc)]
    [InlineData("ecdc_geographic-distribution_2020-05-03_semicolon.csv")]
    [InlineData("ecdc_geographic-distribution_2020-05-06_bom.csv")]
    [InlineData("owid-covid-data_2020-05-11.csv")]
    public void The_papers_fit_for_the_UK_comes_straight_from_the_file(string file)
    {
        var job = folder.Load($"{Spec(file)}[[region]]\nname = \"UK\"\npopulation = 67810208\nlockdown = 2020-03-23\n{Plane}");

        var best = Serial.Run(job).Regions[0].Best;

        Assert.Equal((0.996, 0.1598, 596.2715), (best.Value("pi_a"), Math.Round(best.Value("beta_l"), 4), Math.Round(best.Loss, 4)));
    }

    [Theory]
    [InlineData("jhu_confirmed_global_2020-05-03.csv", "United Kingdom", "", 186_599)]
    [InlineData("jhu_confirmed_global_2020-05-03.csv", "Canada", "", 60_504)]
    [InlineData("jhu_confirmed_global_2020-05-03.csv", "South Korea", "", 10_801)]
    [InlineData("jhu_confirmed_US_2020-05-03.csv", "New York", "", 316_415)]
    [InlineData("jhu_deaths_global_2020-05-03.csv", "Italy", "measure deaths", 28_884)]
    [InlineData("jhu_confirmed_global_2023-03-09.csv", "France", "", 38_618_509)]
    [InlineData("who_global_daily_2020-06-25.csv", "NA", "", 76)]
    [InlineData("italy_dpc-andamento-nazionale_2020-05-03.csv", "Italy", "count_column totale_casi; counts cumulative", 210_717)]
    [InlineData("france_sp-pos-quot-fra_2020-09.csv", "France", "count_column P; where cl_age90=0", 406_591)]
    [InlineData(
        "spain_isciii_serie_historica_acumulados_2020-05-03.csv",
        "Madrid",
        "region_column CCAA; count_column PCR+; counts cumulative",
        62_205)]
    [InlineData("ebola_west_africa_2014_country_timeseries.csv", "Guinea", "counts cumulative", 2_776)]
    public void The_counts_add_up_to_the_files_last_total(string file, string region, string settings, double total) => Assert.Equal(
        total,
        DataFile.Read(Repository.SharedPath("data", file), DataFolder.Settings(settings), region).Regions.Single().Series.Days()
            .Sum(day => day.Value));

    [Fact]
    public void The_group_that_is_the_sum_of_the_others_is_named_at_once() => Assert.Contains(
        "as with where = { \"cl_age90\" = \"0\" }.",
        Assert.Throws<InputException>(() =>
            DataFile.Read(
                Repository.SharedPath("data", "france_sp-pos-quot-fra_2020-09.csv"), DataFolder.Settings("count_column P"))).Cause);

    [Fact]
    public void One_spec_fits_every_country_that_has_a_lockdown_date()
    {
        var job = folder.Load(
            $"{Spec(Ecdc)}[regions]\nlockdowns = '{Repository.SharedPath("data", "OxCGRT_latest_2020-05-16.csv")}'\n{Plane}");

        var result = Serial.Run(job);

        string Lockdown(string name) => job.Regions.Single(region => region.Name == name) is var region
            ? $"{region.Start.AddDays((int)region.Settings.Single(setting => setting.Parameter == "lockdown").Values[0]):d MMM}"
            : "";
        Assert.Equal(
            ["23 Mar", "23 Feb", "16 Mar", "17 Mar", "14 Mar", "9 Mar"],
            new[] { "United Kingdom", "Italy", "United States of America", "France", "Spain", "Sweden" }.Select(Lockdown));
        Assert.Equal((159, 209), (result.Regions.Count, result.Regions.Count + result.Skipped.Count));
    }

    private static string Spec(string file) =>
        $"model = \"sir-unrecorded\"\n[data]\nfile = '{Repository.SharedPath("data", file)}'\nend = 2020-04-30\nshift_days = 1\n";
}
