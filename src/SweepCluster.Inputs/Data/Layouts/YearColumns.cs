using System.Text.RegularExpressions;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>Finds the year that goes with a week or a month. Around New Year, the ISO, MMWR and calendar years of one day differ.</summary>
internal static partial class YearColumns
{
    /// <summary>In order of preference, where nothing else decides.</summary>
    private static readonly string[] Years = ["mmwryear", "isoyear", "epiyear", "year", "yr", "meldejahr", "jahr", "annee", "ano", "anno"];

    public static bool IsYear(string key) => Years.Contains(key);

    /// <param name="column">A column that holds no more than the week or the month.</param>
    public static int? For(Table table, int column, Period period)
    {
        var family = Family(table.Keys[column]);
        var years = table.Columns(year => YearWord().IsMatch(table.Keys[year]) && HoldsYears(table, year));
        if (family is not "" && years.FindAll(year => Family(table.Keys[year]) == family) is [var own])
        {
            return own;
        }

        var usual = Years.Select(key => table.Find(key)).OfType<int>().Union(years.Where(year => SystemOf(year) is not null)).ToList();
        if (usual is [])
        {
            return null;
        }

        var system = period == Period.Week ? DateScheme.SystemSaid(table, table.Names[column]) : null;
        if (period == Period.Week && system is null)
        {
            return usual.Select(SystemOf).OfType<WeekSystem>().Distinct().Count() < 2 ? usual[0] : throw DateScheme.AskForSystem(table);
        }

        var suitable = usual.FindAll(year => period == Period.Week
            ? (SystemOf(year) ?? system) == system
            : SystemOf(year) is null && table.Keys[year] != "epiyear");
        return suitable is [_, ..] ? suitable.MinBy(year => SystemOf(year) is null) : throw table.Error(
            $"The years under {table.Quoted(usual)} are of another calendar than {Quote(table.Names[column])}, so around New Year they " +
            "would put it in the wrong year. Name a column of dates, or the weeks of those years, with " +
            $"{table.Settings.AsTyped("date_column", "NAME")}.");

        WeekSystem? SystemOf(int year) => DateScheme.SystemNamed(table.Names[year]);
    }

    /// <summary>What is left of a name without its unit, such as "onset" of onset_week and of onset_year.</summary>
    private static string Family(string key) => UnitWord().Replace(key, "");

    private static bool HoldsYears(Table table, int column) =>
        2 * table.Header.Sample.Count(row => NumberText.Parse(row[column]).WithPoint is >= 1500 and < 2200) > table.Header.Sample.Count;

    [GeneratedRegex("year|yr|jahr|annee|anno|ano")]
    private static partial Regex YearWord();

    [GeneratedRegex("year|yr|jahr|annee|anno|ano|week|wk|woche|semaine|settimana|semana|month|monat|mois|mese?|number|num|no$")]
    private static partial Regex UnitWord();
}
