using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>Several reports of one part for one day, in order of line.</summary>
internal sealed record Repeat(RawCounts Part, List<RawCount> Reports);

/// <summary>Deals with the days for which a part has more than one row.</summary>
/// <param name="parts">Each with its reports in order.</param>
internal sealed class RepeatedRows(Table table, Layout layout, IReadOnlyCollection<RawCounts> parts)
{
    /// <summary>Leaves each part one report a day.</summary>
    /// <param name="when">Puts a day in words.</param>
    /// <returns>A warning, if reports were dropped.</returns>
    public string? Settle(Func<int, string> when)
    {
        var rule = table.Settings.IsLineList ? RepeatRule.Add : table.Settings.Repeats;
        if (rule is null or RepeatRule.Once && FirstClash(comparesRows: rule is null && !layout.IsPublished) is var (part, one, other))
        {
            var counts = one.Value == other.Value
                ? $"{Amount(one.Value)} both here and {table.At(one.Line)}"
                : $"{Amount(other.Value)} here and {Amount(one.Value)} {table.At(one.Line)}";
            var subject = layout.IsNameless ? "The file" : part.Group.Area.Title;
            throw table.Error(other.Line, null, $"{subject} has two counts for {when(one.Day)}: {counts}. {Groups().Advice()}");
        }

        var dropped = parts.Sum(part => Merge(part, rule));
        return (dropped, rule) switch
        {
            (0, _) or (_, RepeatRule.Add) => null,
            (_, RepeatRule.Last) => $"{Plural(dropped, "count is", "counts are")} replaced by a later row for the same date.",
            _ => $"{Plural(dropped, "count is", "counts are")} given again for the same date, and counted once.",
        };
    }

    /// <summary>A warning if the rows that share a numbered time may be groups and not repeated measurements.</summary>
    public string? DoubtAboutMeasurements() => All().Any() ? Groups().DoubtAboutMeasurements() : null;

    private static int Merge(RawCounts part, RepeatRule? rule)
    {
        var known = part.Known;
        var before = known.Count;
        var kept = 0;
        for (var index = 0; index < before; index++)
        {
            if (kept == 0 || known[kept - 1].Day != known[index].Day)
            {
                known[kept++] = known[index];
            }
            else if (rule == RepeatRule.Add)
            {
                known[kept - 1] = known[kept - 1] with { Value = known[kept - 1].Value + known[index].Value };
            }
            else if (rule == RepeatRule.Last)
            {
                known[kept - 1] = known[index];
            }
        }

        known.RemoveRange(kept, before - kept);

        // A day is not known while one of its rows is withheld.
        var withheld = part.Withheld.ToHashSet();
        known.RemoveAll(report => withheld.Contains(report.Day));
        return before - kept;
    }

    private HiddenGroups Groups() => new(table, layout, All());

    private IEnumerable<Repeat> All()
    {
        foreach (var part in parts)
        {
            var start = 0;
            for (var end = 1; end <= part.Known.Count; end++)
            {
                if (end < part.Known.Count && part.Known[end].Day == part.Known[start].Day)
                {
                    continue;
                }

                if (end - start > 1)
                {
                    yield return new(part, part.Known[start..end]);
                }

                start = end;
            }
        }
    }

    /// <param name="comparesRows">Whether equal counts clash too, if their rows differ and so may be those of two groups.</param>
    private (RawCounts Part, RawCount One, RawCount Other)? FirstClash(bool comparesRows)
    {
        var clash = FirstDifference(report => report.Value);
        if (clash is not null || !comparesRows || !All().Any())
        {
            return clash;
        }

        var columns = layout.OtherColumns(table);
        var hashes = All().SelectMany(repeat => repeat.Reports).DistinctBy(report => report.Line)
            .ToDictionary(report => report.Line, _ => 0);
        foreach (var row in table.Rows().Where(row => hashes.ContainsKey(row.Line)))
        {
            var hash = default(HashCode);

            // A column of numbers with no name only numbers the rows.
            foreach (var column in columns.Where(column => table.Names[column] is not "" || !NumberText.Parse(row[column]).IsNumber))
            {
                hash.Add(string.GetHashCode(row[column], StringComparison.OrdinalIgnoreCase));
            }

            hashes[row.Line] = hash.ToHashCode();
        }

        return FirstDifference(report => hashes[report.Line]);
    }

    private (RawCounts, RawCount, RawCount)? FirstDifference(Func<RawCount, double> key)
    {
        foreach (var (part, reports) in All())
        {
            if (reports.FindIndex(report => key(report) != key(reports[0])) is > 0 and var index)
            {
                return (part, reports[0], reports[index]);
            }
        }

        return null;
    }
}
