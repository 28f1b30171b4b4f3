using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>Finds out whether a table holds something else than is asked for, where its column of counts does not say.</summary>
internal static class MeasureCheck
{
    private static readonly string[] OtherMeasures =
        ["recover", "hospitali", "hospitaladmission", "admission", "icu", "tests", "tested", "vaccinat", "doses", "discharge"];

    /// <summary>Words for deaths that do not choose a column, but are enough to show that a table holds no cases.</summary>
    private static readonly string[] DeathWords =
    [
        "died", "mortality", "fatal", "fatality", "tote", "todesfalle", "todesfaelle", "sterbefalle", "verstorbene", "deces", "fallecidos",
        "muertes", "defunciones", "deceduti", "decessi", "obitos", "mortes", "overleden",
    ];

    /// <summary>Whether a cell is the name of what its row counts, such as "deaths" or "new tests".</summary>
    public static bool NamesMeasure(string cell) => Meaning(cell) is var name && (name is { Measure: not null, Rest: "" }
        || OtherMeasures.Any(stem => NameKey.Of(name.Rest).StartsWith(stem, StringComparison.Ordinal)));

    /// <summary>Whether such a cell names the measure that is asked for.</summary>
    public static bool IsWanted(string cell, DataSettings settings) =>
        Meaning(cell) is { Rest: "" } name && name.Measure == (settings.Measure ?? Measure.Cases);

    /// <returns>A warning, if there is a hint of another measure that is too weak to stop for.</returns>
    /// <exception cref="InputException">A column or the title says that the table holds another measure.</exception>
    public static string? Check(Table table, Layout layout, DataRows rows)
    {
        var settings = table.Settings;
        if (settings.IsLineList)
        {
            return null;
        }

        var wanted = settings.Measure ?? Measure.Cases;
        var isUnsaid = layout.Series.All(each => CountName.Of(table.Names[each.Columns[0]]).Measure is null);
        var isChosen = settings is { CountColumns: [_, ..], Measure: null };
        var columns = layout.OtherColumns(table).FindAll(column =>
            table.Header.Sample.Select(row => row[column].ToString()).Distinct().Take(10).Any(MayNameMeasure));
        var indicators = ColumnValues.Of(table, rows, columns);
        foreach (var column in indicators.Where(column => column is { IsFiltered: false, Values.Count: 1 }))
        {
            var value = column.Values.First();
            var said = Meaning(value).Measure;
            if (said == wanted || !(NamesMeasure(value) || (isUnsaid && said is not null)))
            {
                continue;
            }

            var setting = said is { } held && isUnsaid ? AsTyped(held) : settings.AsTyped("where", column.Name, value);
            var cause = $"Every row has {Quote(value)} under {Quote(column.Name)}, so the table does not hold {Word(wanted)}. " +
                $"To read what it holds, use {setting}.";
            return isChosen ? cause : throw table.Error(cause);
        }

        if (!isUnsaid || isChosen || indicators.Count > 0)
        {
            return null;
        }

        if (OnlyMeasureIn(table.Header.TitleText) is { } titled && titled != wanted)
        {
            throw table.Error($"By its title, the table holds {Word(titled)} and not {Word(wanted)}. To read them, use {AsTyped(titled)}.");
        }

        return OnlyMeasureIn($"{Path.GetFileName(table.Path)} {table.Description}") is { } named && named != wanted
            ? $"By the name of its file or sheet, the table holds {Word(named)} and not {Word(wanted)}. If they are what you want, " +
                $"say so with {AsTyped(named)}."
            : null;

        string AsTyped(Measure measure) => settings.AsTyped("measure", Word(measure));
    }

    private static CountName Meaning(string text) =>
        CountName.Of(string.Join(' ', CountName.WordsOf(text).Select(word => DeathWords.Contains(NameKey.Of(word)) ? "deaths" : word)));

    private static bool MayNameMeasure(string cell) =>
        cell is [var first, ..] && char.IsLetter(first) && cell.Length < 80 && (NamesMeasure(cell) || Meaning(cell).Measure is not null);

    private static string Word(Measure measure) => measure.ToString().ToLowerInvariant();

    /// <summary>The measure that a text speaks of, if it speaks of one alone. "Confirmed deaths" are deaths.</summary>
    private static Measure? OnlyMeasureIn(string text)
    {
        var words = CountName.WordsOf(text);
        var hasDeaths = words.Exists(word => Meaning(word).Measure == Measure.Deaths);
        var hasCases = words.Exists(word => NameKey.Of(word) is "cases" or "infections");
        if (hasDeaths == hasCases)
        {
            return null;
        }

        return hasDeaths ? Measure.Deaths : Measure.Cases;
    }
}
