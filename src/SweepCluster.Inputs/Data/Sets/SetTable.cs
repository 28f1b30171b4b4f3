using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Sections;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Toml;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Sets;

/// <summary>Reads <c>[simulate] table</c>, which has a set of parameters in each row.</summary>
internal sealed class SetTable
{
    private static readonly string[] Keys =
        ["file", "label", "ignore", "where", "exclude", "sheet", "date_order", "decimal", "separator", "encoding"];

    private readonly Table table;
    private readonly SetColumns columns;
    private readonly SetRows rows;

    private SetTable(TableSource source, Table table, ParameterNames names, ModelDefinition model, DateOnly? start)
    {
        this.table = table;
        columns = new(table, names, source.Keys);
        rows = new(table, columns);
        var label = LabelColumn();
        var values = rows.Values();
        foreach (var column in rows.Readers.Where(one => one.Value.HoldsDates).Select(one => one.Key))
        {
            var dayZero = start?.DayNumber ?? throw table.Error(
                rows.Lines[0], column, "A date needs a day 0 to count from. Give a number, or set 'start' in [simulate].");
            values[column] = Array.ConvertAll(values[column], day => (day - dayZero) * model.DayLength);
        }

        // The column of one element wins over that of its whole array.
        var given = columns.Parameters.Where(one => values.ContainsKey(one.Value)).OrderBy(one => one.Value);
        var settings = given.SelectMany(one => names.ElementsOf(one.Key)
            .Where(element => element == one.Key || !columns.Parameters.ContainsKey(element))
            .Select(element => new Setting(element, values[one.Value])));
        Sets = new([.. settings]) { Numbers = rows.Numbers[^1] == rows.Numbers.Count ? [] : rows.Numbers, Labels = rows.Texts(label) };
        Name = source.Name;
        File = source.Hash();
        Notes = [.. Describe(label).OfType<string>().Distinct().Select(note => $"{Name}: {note}")];
        Warnings = [.. table.Warnings.Concat(Doubts(model, start)).Select(warning => $"{Name}: {warning}")];
    }

    public ParameterSets Sets { get; }

    /// <summary>The file's name, without its folder.</summary>
    public string Name { get; }

    public InputFile File { get; }

    /// <inheritdoc cref="SetColumns.IsOfFit"/>
    public bool IsOfFit => columns.IsOfFit;

    /// <summary>How the file was read.</summary>
    public IReadOnlyList<string> Notes { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <inheritdoc cref="SetRows.Selection"/>
    public string? Selection => rows.Selection;

    /// <param name="start">The date of time 0, if there is one.</param>
    public static SetTable Read(TomlValue entry, ModelDefinition model, DateOnly? start)
    {
        if (entry.Kind == TomlKind.Section)
        {
            entry.AsSection().Allow(Keys);
        }

        var names = new ParameterNames(model);
        var source = TableSource.Of(entry, "label", "ignore");
        source = source with { Settings = source.Settings with { IsSets = true } };
        return source.Read(names.Has, table => new SetTable(source, table, names, model, start));
    }

    /// <summary>An error at a row of <see cref="Sets"/>, and at a parameter's cell in it.</summary>
    public InputException Error(int row, string? parameter, string cause)
    {
        string[] names = parameter is null ? [] : [parameter, ElementName.ArrayOf(parameter)];
        var column = names.Where(columns.Parameters.ContainsKey).Select(name => (int?)columns.Parameters[name]).FirstOrDefault();
        return table.ErrorOnceClosed(rows.Lines[row], column, cause);
    }

    /// <summary>Several regions are run together only if each has one row, or the spec asks for them. They then label the rows.</summary>
    private int? LabelColumn()
    {
        var regions = rows.Texts(columns.Region).Distinct().ToList();
        if (regions.Count <= 1)
        {
            return columns.Label;
        }

        var region = columns.Region!.Value;
        if (regions.Count == rows.Lines.Count || table.Settings.Tests.Any(test => !test.Excludes && table.Column(test.Column) == region))
        {
            return columns.Label ?? region;
        }

        var name = table.Names[region];
        throw table.Error(
            $"The rows are of {Plural(regions.Count, "region")}, {QuoteAll(regions)}, which would be mixed in one spread. Choose one, as "
            + $"in table = {{ file = \"...\", {table.Settings.AsTyped("where", name, regions[0])} }}. To run them all together, write "
            + $"{table.Settings.AsTyped("label", name)} there.");
    }

    private IEnumerable<string?> Describe(int? label)
    {
        var renamed = columns.Parameters.Where(one => table.Names[one.Value] != one.Key).ToList();
        var others = table.Columns(column => column != label && !rows.Readers.ContainsKey(column) && table.Names[column] is not "");
        return
        [
            $"{Plural(Sets.Rows, "row")} of {List(Sets.Columns.Select(column => column.Parameter), 12)}, read as {table.Description}.",
            rows.Selection,
            renamed is [] ? null : $"{List(renamed.Select(one => $"{one.Key} is in {Quote(table.Names[one.Value])}"))}.",
            label is { } place ? $"The rows' labels are in column {place + 1}, {Quote(table.Names[place])}." : null,
            others is [] ? null : $"Passed over: {table.Quoted(others)}.",
            .. rows.Readers.Values.Select(reader => reader.Note),
        ];
    }

    private IEnumerable<string> Doubts(ModelDefinition model, DateOnly? start)
    {
        var names = columns.OfFitOnly.Where(column => table.Keys[column] != FitOptions.Dispersion)
            .Select(column => ElementName.ArrayOf(table.Names[column])).Distinct().ToList();
        if (names.Count > 0)
        {
            yield return $"{QuoteAll(names)} {(names.Count == 1 ? "is" : "are")} passed over, as belonging to the fit's priors or loss. "
                + $"The model {model.Name} has no such parameter.";
        }

        if (Sets.Labels is [_, .., var last] && NameKey.Of(last) is "total" or "sum" or "mean" or "average")
        {
            yield return $"The last row, {Quote(last)}, is run like the others. Remove it if it only sums them up.";
        }

        // A spreadsheet's number for a day within a year of the start.
        var serial = start?.DayNumber - new DateOnly(1899, 12, 30).DayNumber;
        bool MayBeDate(double value) => double.IsInteger(value) && value - serial is > -366 and < 366;
        if (Sets.Columns.FirstOrDefault(column => column.Values.All(MayBeDate)) is { } days)
        {
            yield return $"The values of {days.Parameter}, such as {days.Values[0]}, are read as numbers. If they are dates that have "
                + "lost their format, write them as year-month-day.";
        }
    }
}
