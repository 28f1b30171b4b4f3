using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>Checks a name for a table without regions against the places in its columns' names, its title and its file's name.</summary>
internal sealed class PlaceHeadings(Table table, Layout layout, string name)
{
    /// <summary>The words of the longest name of a place that is looked for in a title.</summary>
    private const int LongestName = 4;

    /// <summary>Columns with these words divide the counts by something else than place.</summary>
    private static readonly string[] OtherGroups =
    [
        "male", "males", "female", "females", "men", "women", "boys", "girls", "child", "children", "adult", "adults", "age", "aged",
        "imported", "local", "suspected", "probable", "active", "recovered", "mild", "severe", "symptomatic", "asymptomatic",
        "vaccinated", "unvaccinated", "pcr", "antigen", "staff", "students", "residents", "passengers", "crew",
    ];

    private DataSettings Settings => table.Settings;

    /// <summary>A column's name can say whose counts it has, and so whose the others are not.</summary>
    /// <param name="numeric">The table's other columns of numbers.</param>
    public void CheckColumns(List<int> numeric)
    {
        if (layout.Series[0].Columns is not [var chosen] || KnownPlaces.AreSame(PlaceIn(chosen), name))
        {
            return;
        }

        var own = numeric.FindAll(column => KnownPlaces.AreSame(PlaceIn(column), name));
        var alike = numeric.FindAll(column =>
            MeasureOf(column) is null || MeasureOf(chosen) is null || MeasureOf(column) == MeasureOf(chosen));
        if (own.Intersect(alike).ToList() is [var first, ..])
        {
            throw table.Error(
                $"The counts of {Quote(name)} seem to be under {Quote(table.Names[first])}, not under {Quote(table.Names[chosen])}. " +
                $"Use {Settings.AsTyped("count_column", table.Names[first])}.");
        }

        if (KnownPlaces.IsPlainly(PlaceIn(chosen)))
        {
            throw table.Error(
                $"The counts under {Quote(table.Names[chosen])} are those of {PlaceIn(chosen)}, not of {Quote(name)}. Ask for that " +
                $"region, or name another column with {Settings.AsTyped("count_column", "NAME")}.");
        }

        var known = numeric.FindAll(column => own.Contains(column) || KnownPlaces.IsPlainly(PlaceIn(column)));
        if (Settings.CountColumns is [] && (known is [] ? PartsOf(chosen, alike) : known) is [_, ..] places)
        {
            throw table.Error(
                $"The table has the columns {table.Quoted(places)}, but none with these counts for {Quote(name)}. {Confirm(chosen)}");
        }
    }

    /// <returns>A warning, if the hint of another place is too weak to stop for.</returns>
    public string? CheckTitle()
    {
        if (layout.Series[0].Columns is [var named] && KnownPlaces.AreSame(PlaceIn(named), name))
        {
            return null;
        }

        var isKnown = KnownPlaces.IsPlainly(name);
        var inTitle = PlacesIn(table.Header.TitleText);
        if (inTitle is [var titled, ..] && !IsIn(table.Header.TitleText))
        {
            var doubt = $"The title names {titled}, so the table may be about another place than {Quote(name)}.";
            return isKnown && Settings.CountColumns is [] && layout.Series[0].Columns is [var chosen] && layout.Dates is [_, ..]
                ? throw table.Error($"{doubt} {Confirm(chosen)}")
                : doubt;
        }

        var fileName = $"{Path.GetFileNameWithoutExtension(table.Path)} {table.Description}";
        return isKnown && inTitle is [] && PlacesIn(fileName) is [var filed, ..] && !IsIn(fileName)
            ? $"The file or its sheet is named after {filed}, so the table may be about another place than {Quote(name)}."
            : null;
    }

    /// <summary>The places that a text names. The longest name wins, so that New Mexico is not Mexico too.</summary>
    private static List<string> PlacesIn(string text)
    {
        var words = CountName.WordsOf(text);
        var places = new List<string>();
        for (var start = 0; start < words.Count;)
        {
            var phrases = Enumerable.Range(1, Math.Min(LongestName, words.Count - start)).Select(length => words.GetRange(start, length));
            var longest = phrases.LastOrDefault(phrase => KnownPlaces.IsPlainly(string.Join(' ', phrase)));
            if (longest is not null)
            {
                places.Add(string.Join(' ', longest));
            }

            start += longest?.Count ?? 1;
        }

        return places;
    }

    private static double NumberIn(Row row, int column) =>
        NumberText.Parse(row[column]).WithPoint is var value && double.IsFinite(value) ? value : 0;

    private bool IsIn(string text) => PlacesIn(text).Exists(place => KnownPlaces.AreSame(place, name))
        || (!KnownPlaces.IsPlainly(name) && NameKey.Of(text).Contains(NameKey.Of(name), StringComparison.Ordinal));

    /// <summary>The columns that add up to the chosen one, if they may be places that are not in the list of known ones.</summary>
    private List<int> PartsOf(int chosen, List<int> alike)
    {
        var rows = table.Header.Sample;
        var whole = rows.Sum(row => NumberIn(row, chosen));
        var named = alike.FindAll(column => PlaceIn(column) is [_, _, ..] words && !words.Any(char.IsDigit)
            && !words.Split(' ').Any(word => OtherGroups.Contains(NameKey.Of(word))));
        bool AddUp(List<int> parts) => parts.Count > 1
            && rows.Sum(row => Math.Abs(NumberIn(row, chosen) - parts.Sum(column => NumberIn(row, column)))) < 0.02 * whole;

        return named.GroupBy(column => CountName.Of(table.Names[column]) with { Rest = "" }).Select(group => group.ToList())
            .FirstOrDefault(AddUp) ?? [];
    }

    private string Confirm(int chosen) =>
        $"If its counts are those under {Quote(table.Names[chosen])}, say so with {Settings.AsTyped("count_column", table.Names[chosen])}.";

    private string PlaceIn(int column) => CountName.Of(table.Names[column]).Rest;

    private Measure? MeasureOf(int column) => CountName.Of(table.Names[column]).Measure;
}
