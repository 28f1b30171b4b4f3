using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Counts;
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
    private readonly SortedSet<int> incomplete = [];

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
            $"{table.Quoted(new[] { trialsColumn, sdColumn }.OfType<int>())}, the first on line {incomplete.Min}.";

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
        var beside = new Beside(
            trialsColumn is { } column ? trials.Read(row, column) : null, sdColumn is { } other ? sds.Read(row, other) : null);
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

    /// <summary>What stands beside the sum of these counts. Trials add up, and so do the variances of independent errors.</summary>
    public Beside Of(IEnumerable<RawCount> counts)
    {
        var rows = counts.Select(count => byLine[count.Line]).ToList();
        if (rows is [var only])
        {
            return only;
        }

        return new(
            trialsColumn is null ? null : rows.Sum(row => row.Trials),
            sdColumn is null ? null : Math.Sqrt(rows.Sum(row => row.Sd * row.Sd) ?? 0));
    }
}
