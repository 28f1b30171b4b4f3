using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Arrays;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Toml;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Sets;

/// <summary>Says what each column of a table of parameters holds. One that it cannot account for is an error.</summary>
internal sealed class SetColumns
{
    /// <summary>The columns that stand before the parameters in a fit's samples.csv, replicates.csv and estimates.csv.</summary>
    private static readonly string[][] OfFits = [["chain", "sample", "loss"], ["replicate", "loss"], ["days", "points", "loss"]];

    /// <summary>What such files, R and pandas call the columns that only keep count. Each is a <see cref="NameKey"/>.</summary>
    private static readonly string[] Bookkeeping = ["region", "chain", "sample", "replicate", "loss", "draw", "iteration", "unnamed0"];

    private static readonly string[] OfLabels = ["label", "name", "id", "set", "scenario", "run", "row", "index"];

    private readonly Table table;
    private readonly ParameterNames names;

    /// <summary>The columns that nothing has claimed yet.</summary>
    private readonly SortedSet<int> open;

    /// <param name="keys">The spec's <c>label</c> and <c>ignore</c>.</param>
    public SetColumns(Table table, ParameterNames names, TomlSection? keys)
    {
        this.table = table;
        this.names = names;
        open = [.. table.Columns(_ => true)];
        Label = keys?.Find("label") is { } label ? table.Column(label.AsName()) : null;
        open.RemoveWhere(column => column == Label);
        open.ExceptWith((keys?.Find("ignore")?.AsList() ?? []).SelectMany(entry => Named(entry.AsName())));
        var ofFit = Array.Find(OfFits, own => own.All(table.Keys.Contains));
        IsOfFit = ofFit is not null;
        open.ExceptWith((ofFit ?? []).Select(key => Array.IndexOf(table.Keys, key)));

        ClaimParameters(names.Exactly);
        ClaimParameters(names.Loosely);
        Region = open.Where(column => table.Keys[column] == "region").Cast<int?>().FirstOrDefault();
        open.ExceptWith(table.Settings.Tests.Select(test => table.Column(test.Column)));
        open.RemoveWhere(column => Bookkeeping.Contains(table.Keys[column]) || IsEmpty(column) || HasRowNumbers(column));
        Label ??= open.Where(IsLabel).OrderByDescending(column => OfLabels.Contains(table.Keys[column])).Cast<int?>().FirstOrDefault();
        open.RemoveWhere(column => column == Label);

        OfFitOnly = [.. open.Where(column => IsOfFit && table.Names[column] is not "" && !IsMisspelt(column))];
        if (open.Except(OfFitOnly).ToList() is [_, ..] unknown)
        {
            throw ListsParameters ? Transposed() : Unknown(unknown);
        }

        if (Parameters.Count == 0)
        {
            throw table.Error($"No column is named after a parameter. {table.ColumnList} {ParameterList}");
        }
    }

    /// <summary>The column of each parameter, or of each whole array.</summary>
    public OrderedDictionary<string, int> Parameters { get; } = [];

    public int? Label { get; }

    /// <summary>The column of regions, unless the spec has said what to do with it.</summary>
    public int? Region { get; }

    /// <summary>Whether a fit wrote the table, so that all its other columns are that fit's parameters.</summary>
    public bool IsOfFit { get; }

    /// <summary>The parameters of such a fit that the model lacks, as it does those of priors and losses.</summary>
    public IReadOnlyList<int> OfFitOnly { get; }

    private string ParameterList => $"The model's parameters are {List(names.All.Select(ElementName.ArrayOf).Distinct(), 30)}.";

    /// <summary>Whether the parameters' names run down a column. The first of them may have been taken for the header.</summary>
    private bool ListsParameters =>
        table.Columns(column => FirstCells(column).DefaultIfEmpty(table.Names[column]).All(names.Has)) is [_, ..];

    private IEnumerable<string> Unclaimed => names.All.Where(name => !Parameters.ContainsKey(name));

    /// <summary>The column with a name, or those of all the elements of an array.</summary>
    private List<int> Named(string name) =>
        table.Columns(column => ElementName.ArrayOf(table.Names[column]) == name) is [_, ..] found ? found : [table.Column(name)];

    private void ClaimParameters(Func<string, string?> parameterOf)
    {
        var before = Parameters.Keys.ToHashSet();
        foreach (var column in open.ToList())
        {
            if (parameterOf(table.Names[column]) is not { } name || before.Contains(name))
            {
                continue;
            }

            if (!Parameters.TryAdd(name, column))
            {
                throw table.Error($"Columns {Parameters[name] + 1} and {column + 1} both give {name}. Keep one.");
            }

            open.Remove(column);
        }
    }

    private IEnumerable<string> FirstCells(int column) =>
        table.Header.Sample.Where(row => !ArrayRows.IsMarked(row)).Select(row => row[column].ToString());

    private bool IsEmpty(int column) => table.Names[column] is "" && table.Rows().All(row => row[column].IsEmpty);

    /// <summary>R and pandas give theirs no name, and R calls them X or ...1 once it has read them back.</summary>
    private bool HasRowNumbers(int column) =>
        column == 0 && table.Names[0] is "" or "X" or "...1" && FirstCells(0).All(cell => NumberText.IsPlain(cell, out _));

    /// <summary>Cells such as 1/5 and 0.2/day are meant as values, and so are any under a parameter's misspelt name.</summary>
    private bool IsLabel(int column)
    {
        static bool IsValue(string cell) =>
            cell is [>= '0' and <= '9', ..] || NumberText.Parse(cell.TrimEnd('%', ' ')).IsNumber || DateText.IsSpelt(cell);

        var cells = FirstCells(column).Where(cell => !NumberText.IsMissing(cell)).ToList();
        return OfLabels.Contains(table.Keys[column]) || (2 * cells.Count(IsValue) < cells.Count && !IsMisspelt(column));
    }

    /// <summary>Only a slip of the hand counts, since the mu or sigma of a prior is near to many a parameter's name.</summary>
    private bool IsMisspelt(int column)
    {
        var name = table.Names[column];
        var alike = Unclaimed.Where(other => other[0] == name[0] && Math.Abs(other.Length - name.Length) <= 1);
        return names.Exactly(ElementName.ArrayOf(name)) is not null || (name.Length > 3 && Suggestion.Nearest(name, alike) is not null);
    }

    private InputException Transposed() => table.Error(
        "The parameters are listed down a column, but each needs a column of its own, with a row for each set of values. Transpose the "
        + "table.");

    private InputException Unknown(List<int> columns)
    {
        var name = table.Names[columns[0]];
        if (name is "")
        {
            return table.Error(table.Header.Line, columns[0], "This column has no name. Name it after its parameter, or remove it.");
        }

        var hint = Suggestion.For(name, Unclaimed) is { Length: > 0 } nearest ? nearest : $" {ParameterList}";
        var ignored = columns.Select(column => table.Names[column]).Where(one => one is not "").Select(ElementName.ArrayOf).Distinct();
        var them = columns.Count == 1 ? "it" : $"it and {Plural(columns.Count - 1, "other")}";
        return table.Error(
            table.Header.Line,
            columns[0],
            $"The column {Quote(name)} names no parameter.{hint} To pass over {them}, write "
            + $"table = {{ file = \"...\", {table.Settings.AsTyped("ignore", [.. ignored.Take(20)])} }}.");
    }
}
