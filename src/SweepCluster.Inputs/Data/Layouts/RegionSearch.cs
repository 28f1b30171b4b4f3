using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>
/// Looks through a table's other columns for regions that its layout does not have. A name may label a table without regions only if
/// nothing in the table says that it could be about another place.
/// </summary>
internal sealed class RegionSearch
{
    private static readonly string[] PlaceWords =
    [
        "country", "nation", "state", "province", "county", "region", "area", "district", "city", "town", "village", "place", "location",
        "territory", "jurisdiction", "municipality", "prefecture", "borough", "parish", "ward", "zone", "canton", "department", "board",
        "authority", "geo", "geography", "admin", "oblast", "governorate", "site", "locality", "commune", "fips", "zip", "nuts",
        "land", "bundesland", "landkreis", "kreis", "bezirk", "kanton", "gemeinde", "stadt", "ort", "staat", "kommune", "gemeente",
        "provincie", "pays", "departement", "dep", "reg", "ville", "pais", "provincia", "comunidad", "ccaa", "municipio", "estado",
        "departamento", "uf", "stato", "regione", "comune",
    ];

    /// <summary>Beside a column of regions, these hold another name for each.</summary>
    private static readonly string[] NameWords = ["name", "abbreviation", "abbr", "abbrev", "code", "fips", "label"];

    /// <summary>Columns that are known to be about something else than places.</summary>
    private static readonly string[] OtherWords =
    [
        "disease", "condition", "pathogen", "virus", "variant", "strain", "serotype", "subtype", "diagnosis", "cause", "species", "source",
        "sex", "gender", "age", "race", "ethnicity", "indicator", "measure", "metric", "variable", "statistic", "series", "type", "status",
        "category", "class", "classification", "outcome", "result", "unit", "units", "note", "notes", "comment", "comments", "remark",
        "remarks", "flag", "method", "version", "scenario", "model", "season", "frequency", "weekday", "day", "month", "date", "updated",
        "url", "target", "definition", "test", "provisional",
    ];

    private readonly Table table;
    private readonly Layout layout;
    private readonly IReadOnlyList<string> names;
    private readonly List<ColumnValues> others;

    public RegionSearch(Table table, Layout layout, DataRows rows)
    {
        this.table = table;
        this.layout = layout;
        names = table.Settings.AskedRegions;
        others = ColumnValues.Of(table, rows, layout.OtherColumns(table).FindAll(column => HasText(column) || HoldsPlaceCodes(column)));
    }

    /// <summary>The column to read regions from, if the names are in one that the layout passed over.</summary>
    /// <exception cref="InputException">The names may be in a column, but taking it for the regions would be a guess.</exception>
    public string? RegionColumn()
    {
        // One value for the whole of a table without regions only confirms its label.
        var holders = others.FindAll(column => column.Name is not "" && (!layout.IsNameless || column.Values.Count > 1)
            && names.All(name => Holds(column, name)));
        if (holders is not [var first, ..])
        {
            return null;
        }

        var settings = table.Settings;
        var plain = holders.Find(column => !column.IsSummed
            && (HasWord(column.Column, PlaceWords) || (!layout.IsNameless && HasWord(column.Column, NameWords))));
        if (plain is not null && settings.RegionColumn is null && layout.Series[0].Region is null)
        {
            return plain.Name;
        }

        throw table.Error(
            $"{Quote(names[0])} is one of the values under {Quote(first.Name)}. To read its rows alone, use " +
            settings.AsTyped("region_column", first.Name) +
            (first.IsSummed ? $" in place of {settings.AsTyped("sum", first.Name)}." : "."));
    }

    /// <summary>Refuses to put a name on a table without regions that could be about another place.</summary>
    /// <returns>A warning, if there is a hint of another place that is too weak to stop for.</returns>
    public string? CheckLabel(string name)
    {
        var headings = new PlaceHeadings(table, layout, name);
        headings.CheckColumns(layout.OtherColumns(table).FindAll(column => !HasText(column)));
        var isConfirmed = others.Exists(column => Holds(column, name));
        foreach (var column in others.Where(column => column.Values.Count > 0 && !Holds(column, name)))
        {
            if (isConfirmed ? IsPartOf(column, name) : IsElsewhere(column, name))
            {
                throw Elsewhere(column, name);
            }
        }

        return isConfirmed ? null : headings.CheckTitle();
    }

    private static bool Holds(ColumnValues column, string name) => column.Values.Any(value => NameKey.Of(value) == NameKey.Of(name)
        || ((value.Length > 3 || value.All(char.IsUpper)) && KnownPlaces.AreSame(value, name)));

    private static bool IsPartOf(ColumnValues column, string name) =>
        column.Values.Count == 1 && column.Values.First() is var only && KnownPlaces.IsPlainly(only) && KnownPlaces.LiesIn(only, name);

    private static bool IsKnown(string value) => KnownPlaces.IsPlainly(value)
        || (value.All(char.IsUpper) && value is not ("NA" or "NO") && KnownPlaces.Find(value).Count > 0);

    private bool IsElsewhere(ColumnValues column, string name)
    {
        var isPlaceColumn = HasWord(column.Column, PlaceWords);
        var isAboutOtherThings = !isPlaceColumn && HasWord(column.Column, OtherWords);
        var areKnown =
            2 * column.Values.Count(value => isAboutOtherThings ? KnownPlaces.IsPlainly(value) : IsKnown(value)) > column.Values.Count;
        var isNameKnown = KnownPlaces.Find(name).Count > 0;
        if (column.Values.Count > 1)
        {
            // A sum over places may be called by the name of what they make up.
            var isSum = column.IsSummed || table.Settings.IsLineList || table.Settings.Repeats is not null;
            var isOutside = areKnown && isNameKnown && !column.Values.Any(value => KnownPlaces.LiesIn(value, name));
            return isSum ? isOutside && (isPlaceColumn || column.IsSummed) : isPlaceColumn || areKnown;
        }

        var value = column.Values.First();
        if (column.IsFiltered)
        {
            return areKnown && isNameKnown && !KnownPlaces.LiesIn(name, value);
        }

        var isLabel = value.Length > 1 && char.IsLetter(value[0]) && !char.IsLower(value[0]) && column.Name is not ""
            && !NumberText.IsMissing(value) && !RowGroup.MeansAll(value) && !DateText.IsSpelt(value) && !bool.TryParse(value, out _);
        return areKnown || (isPlaceColumn && !RowGroup.MeansAll(value)) || (isLabel && !isAboutOtherThings);
    }

    private InputException Elsewhere(ColumnValues column, string name)
    {
        var settings = table.Settings;
        var value = column.Values.First();
        var advice = column switch
        {
            { IsFiltered: true } or { IsSummed: true } => "",
            { Values.Count: 1 } =>
                $" If the table is about {name} all the same, say so with {settings.AsTyped("where", column.Name, value)}.",
            _ => $" If these make up {name}, add them up with {settings.AsTyped("sum", column.Name)}.",
        };
        return table.Error(
            $"The table has {QuoteAll(column.Values)} under {Quote(column.Name)}, so it may be about another place than {Quote(name)}. " +
            $"To read it by the names that it has, use {settings.AsTyped("region_column", column.Name)}.{advice}");
    }

    /// <summary>Whether a column's numbers stand for places, as those of "district id" do and those of "city population" do not.</summary>
    private bool HoldsPlaceCodes(int column) => HasWord(column, PlaceWords) && CountName.WordsOf(table.Names[column]).Select(NameKey.Of)
        .All(word => PlaceWords.Contains(word) || NameWords.Contains(word)
            || word is "id" or "no" or "nr" or "number" || word.All(char.IsDigit));

    private bool HasWord(int column, string[] words) =>
        CountName.WordsOf(table.Names[column]).Exists(word => words.Contains(NameKey.Of(word)));

    private bool HasText(int column) => table.Header.Sample.Any(row => row.Extent > 1 && !NumberText.IsMissing(row[column])
        && !NumberText.Parse(row[column]).IsNumber && !GapText.IsSuppressed(row[column]));
}
