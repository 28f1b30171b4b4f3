using System.Text;
using SweepCluster.Inputs.Data;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Data;

/// <summary>Measures the rule that tells running totals from daily counts, on published series whose kind is known.</summary>
public sealed class CumulativeRuleTests(ITestOutputHelper output) : IDisposable
{
    private const string Ecdc = "ecdc_geographic-distribution_2020-05-06_bom.csv";
    private const string Owid = "owid-covid-data_2020-05-11.csv";
    private const string Who = "who_global_daily_2020-06-25.csv";
    private const string Oxford = "OxCGRT_latest_2020-05-16.csv";
    private const string Italy = "italy_dpc-andamento-nazionale_2020-05-03.csv";
    private const string Spain = "spain_isciii_serie_historica_acumulados_2020-05-03.csv";
    private const string Ebola = "ebola_west_africa_2014_country_timeseries.csv";
    private const string Uk = "uk_dhsc_totals_2020.csv";

    /// <summary>CI judges every series. Elsewhere every fifth is enough, which saves half a minute.</summary>
    private static readonly int Stride = Environment.GetEnvironmentVariable("CI") == "true" ? 1 : 5;

    private static readonly Lazy<List<Published>> Totals = new(() => Load(
        ("jhu_confirmed_global_2020-05-03.csv", "region_column Province/State"),
        ("jhu_deaths_global_2020-05-03.csv", "region_column Province/State"),
        ("jhu_confirmed_global_2023-03-09.csv", "region_column Province/State"),
        ("jhu_confirmed_US_2020-05-03.csv", "region_column Admin2"),
        (Owid, "count_column total_cases"),
        (Owid, "count_column total_deaths"),
        (Who, "count_column Cumulative_cases"),
        (Who, "count_column Cumulative_deaths"),
        (Oxford, "count_column ConfirmedCases"),
        (Oxford, "count_column ConfirmedDeaths"),
        (Spain, "region_column CCAA; count_column CASOS"),
        (Spain, "region_column CCAA; count_column PCR+"),
        (Spain, "region_column CCAA; count_column Fallecidos"),
        (Italy, "count_column totale_casi"),
        (Italy, "count_column deceduti"),
        (Ebola, "count_column Cases_*"),
        (Ebola, "count_column Deaths_*"),
        (Uk, "count_column ConfirmedCases"),
        (Uk, "count_column Deaths")));

    private static readonly Lazy<List<Published>> Daily = new(() => Load(
        (Ecdc, "measure cases"),
        (Ecdc, "measure deaths"),
        (Owid, "count_column new_cases"),
        (Owid, "count_column new_deaths"),
        (Who, "count_column New_cases"),
        (Who, "count_column New_deaths"),
        (Italy, "count_column nuovi_positivi"),
        ("france_sp-pos-quot-fra_2020-09.csv", "count_column P; region_column cl_age90")));

    private readonly DataFolder folder = new();

    private enum Outcome
    {
        Right,
        RightWithWarning,
        Asked,
        WrongWithWarning,

        /// <summary>The notes say what was assumed, and name the setting for the other kind.</summary>
        WrongWithNote,
        WrongInSilence,
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Running_totals_under_a_name_that_says_nothing_are_asked_about()
    {
        var outcomes = Measure("Totals as 'confirmed'", Totals.Value, "confirmed", CountKind.Cumulative);

        Assert.InRange(outcomes[Outcome.Asked].Count(), 0.98 * Totals.Value.Count, Totals.Value.Count);
        Assert.Empty(outcomes[Outcome.WrongInSilence]);

        // Cases that are not yet assigned to a county are a pool that fills and empties, and no running total.
        Assert.All(outcomes[Outcome.WrongWithNote], series => Assert.StartsWith("Unassigned", series.Name));
    }

    [Fact]
    public void Running_totals_with_zeros_at_weekends_are_asked_about()
    {
        static Count Weekend(Count count) =>
            count.Date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? count with { Value = 0 } : count;
        var all = Totals.Value.Select(series => series with { Counts = [.. series.Counts.Select(Weekend)] }).Where(Differs).ToList();

        var outcomes = Measure("Totals with 0 at weekends as 'confirmed'", all, "confirmed", CountKind.Cumulative);

        Assert.InRange(outcomes[Outcome.Asked].Count(), 0.97 * all.Count, all.Count);
        Assert.Empty(outcomes[Outcome.WrongInSilence]);
    }

    [Fact]
    public void Daily_counts_under_a_name_that_says_nothing_are_seldom_asked_about()
    {
        var outcomes = Measure("Daily counts as 'confirmed'", Daily.Value, "confirmed", CountKind.Daily);

        Assert.InRange(outcomes[Outcome.Asked].Count(), 0, 0.02 * Daily.Value.Count);
        Assert.DoesNotContain(outcomes, outcome => outcome.Key > Outcome.Asked);
    }

    [Fact]
    public void A_name_that_says_total_is_believed_only_with_the_shape_of_one()
    {
        var totals = Measure("Totals as 'total_cases'", Totals.Value, "total_cases", CountKind.Cumulative);
        var daily = Measure("Daily counts as 'total_cases'", Daily.Value, "total_cases", CountKind.Daily);

        Assert.InRange(totals[Outcome.Right].Count(), 0.98 * Totals.Value.Count, Totals.Value.Count);
        Assert.Empty(daily[Outcome.WrongInSilence]);
    }

    /// <summary>The two readings are the same for a series that is zero until its last day.</summary>
    private static bool Differs(Published series) => series.Counts.SkipLast(1).Any(count => count.Value != 0);

    private static List<Published> Load(params (string File, string Settings)[] sources) =>
    [
        .. sources.SelectMany(source =>
                DataFile.Read(
                    Repository.SharedPath("data", source.File), DataFolder.Settings($"counts current; {source.Settings}")).Regions)
            .Select(region => new Published(region.Name, region.Series.Counts))
            .Where(Differs)
            .Where((_, index) => index % Stride == 0),
    ];

    private ILookup<Outcome, Published> Measure(string title, List<Published> all, string column, CountKind truth)
    {
        var outcomes = all.ToLookup(series => Judge(series, column, truth));
        var shares = Enum.GetValues<Outcome>()
            .Select(each => $"{each} {outcomes[each].Count()} ({outcomes[each].Count() / (double)all.Count:P2})");
        output.WriteLine($"{title}, {all.Count} series: {string.Join(", ", shares)}");
        output.WriteLine($"Wrong with only a note: {string.Join("; ", outcomes[Outcome.WrongWithNote].Select(series => series.Name))}");
        return outcomes;
    }

    private Outcome Judge(Published series, string column, CountKind truth)
    {
        var text = $"date,{column}\n{string.Concat(series.Counts.Select(count => $"{count.Date:O},{count.Value}\n"))}";
        DataFile data;
        try
        {
            data = folder.Read(Encoding.UTF8.GetBytes(text));
        }
        catch (InputException error) when (error.Cause.Contains("counts = "))
        {
            return Outcome.Asked;
        }

        var isWarned = data.Warnings.Any(warning => warning.Contains("counts = "));
        if (data.Regions[0].Series.Kind == truth)
        {
            return isWarned ? Outcome.RightWithWarning : Outcome.Right;
        }

        if (isWarned)
        {
            return Outcome.WrongWithWarning;
        }

        return data.Notes.Any(note => note.Contains("counts = ")) ? Outcome.WrongWithNote : Outcome.WrongInSilence;
    }

    private sealed record Published(string Name, IReadOnlyList<Count> Counts);
}
