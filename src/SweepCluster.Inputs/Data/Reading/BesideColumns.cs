using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>Reads the trials and the standard deviation that stand beside each count, if the settings name their columns.</summary>
internal sealed class BesideColumns(Table table)
{
    private readonly int? trialsColumn = table.Settings.TrialsColumn is { } name ? table.Column(name) : null;
    private readonly int? sdColumn = table.Settings.SdColumn is { } name ? table.Column(name) : null;
    private readonly NumberColumn trials = new(table, areCounts: true);
    private readonly NumberColumn sds = new(table, areCounts: false);
    private readonly Dictionary<int, Beside> byLine = [];

    /// <summary>The lines of the rows that are added up for one date, by the first of them.</summary>
    private readonly Dictionary<int, int[]> added = [];
    private readonly LineTally incomplete = new();

    public bool AreNamed => trialsColumn is not null || sdColumn is not null;

    public IEnumerable<string> Method
    {
        get
        {
            if (trialsColumn is { } column)
            {
                yield return $"The trials are in {Quote(table.Names[column])}.";
            }

            if (sdColumn is { } other)
            {
                yield return $"The standard deviations are in {Quote(table.Names[other])}.";
            }
        }
    }

    public string? Warning => incomplete.Count == 0
        ? null
        : $"{Plural(incomplete.Count, "row is", "rows are")} left out for a blank under " +
            $"{table.Quoted(new[] { trialsColumn, sdColumn }.OfType<int>())}{incomplete.Where(table)}.";

    public void Notice(Row row)
    {
        if (trialsColumn is { } column)
        {
            trials.Notice(row, column);
        }

        if (sdColumn is { } other)
        {
            sds.Notice(row, other);
        }
    }

    /// <summary>Keeps what stands beside a count, and says whether all of it is there.</summary>
    public bool Keep(Row row, double count)
    {
        var beside = new Beside(Read(trials, row, trialsColumn), Read(sds, row, sdColumn));
        if (beside.Trials is double.NaN || beside.Sd is double.NaN)
        {
            incomplete.Add(row.Line);
            return false;
        }

        if (beside.Trials is { } most && count > most)
        {
            throw table.Error(
                row.Line,
                trialsColumn,
                $"The count, {Amount(count)}, is above its {Amount(most)} trials. Correct it, or name another column with " +
                $"{table.Settings.AsTyped("trials_column", "NAME")}.");
        }

        if (beside.Sd <= 0)
        {
            throw table.Error(row.Line, sdColumn, "A standard deviation must be above zero. Correct it, or leave the cell blank.");
        }

        byLine[row.Line] = beside;
        return true;
    }

    /// <summary>Notes which rows become one report, before their counts are added up.</summary>
    public void NoticeRepeats(RawCounts part)
    {
        foreach (var day in AreNamed && table.Settings.Repeats == RepeatRule.Add ? part.Known.GroupBy(report => report.Day) : [])
        {
            added[day.First().Line] = [.. day.Select(report => report.Line)];
        }
    }

    /// <summary>What stands beside the sum of these counts. Trials add up, and so do the variances of independent errors.</summary>
    public Beside Of(IEnumerable<RawCount> counts)
    {
        var rows = counts.SelectMany(count => added.GetValueOrDefault(count.Line) ?? [count.Line]).Select(line => byLine[line]).ToList();
        if (rows is [var only])
        {
            return only;
        }

        return new(
            trialsColumn is null ? null : rows.Sum(row => row.Trials),
            sdColumn is null ? null : Math.Sqrt(rows.Sum(row => row.Sd * row.Sd) ?? 0));
    }

    private static double? Read(NumberColumn numbers, Row row, int? column)
    {
        if (column is null)
        {
            return null;
        }

        return GapText.IsSuppressed(row[column.Value]) ? double.NaN : numbers.Read(row, column.Value);
    }
}
