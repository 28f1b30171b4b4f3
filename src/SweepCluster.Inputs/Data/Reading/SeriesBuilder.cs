using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>Adds up a region's parts and turns what they report into new counts with their spans.</summary>
internal sealed class SeriesBuilder(Table table, CountKind kind)
{
    private const int Week = 7;

    private long daysKept;

    private MissingDays Missing => table.Settings.Missing;

    public Series Build(string region, List<RawCounts> parts)
    {
        var first = parts.Min(part => part.First);
        var last = parts.Max(part => part.Last);
        if ((daysKept += (last - first + 1L) * parts.Count) > DataLimits.KeptDays)
        {
            throw new InputException(
                table.Path,
                $"The series have more than the limit of {DataLimits.KeptDays:N0} days in all. Choose fewer regions, or look for a " +
                $"mistyped year: the dates of {region} run from {Date(first).Iso()} to {Date(last).Iso()}.");
        }

        var values = parts.ConvertAll(part => ByDay(part, first, last));
        var sums = new double[last - first + 1];
        foreach (var part in values)
        {
            for (var day = 0; day < sums.Length; day++)
            {
                sums[day] += part[day];
            }
        }

        RefuseTotalAmongParts(parts, values, sums);
        var reported = parts.SelectMany(part => part.Known).Select(report => report.Day).DefaultIfEmpty(int.MaxValue).Min();
        var counts = Counts(sums, first, kind == CountKind.Cumulative ? reported : first);
        var before = kind == CountKind.WeekEnding ? Week - 1 : 0;
        var after = kind == CountKind.WeekStarting ? Week - 1 : 0;
        return new(kind, Date(first - before), Date(last + after), counts);
    }

    private static DateOnly Date(int day) => DateOnly.FromDayNumber(day);

    /// <summary>NaN where the value is not known, which makes the sum unknown too.</summary>
    private double[] ByDay(RawCounts part, int first, int last)
    {
        var values = new double[last - first + 1];
        Array.Fill(values, double.NaN);
        part.Known.ForEach(report => values[report.Day - first] = report.Value);
        var step = kind is CountKind.WeekEnding or CountKind.WeekStarting ? Week : 1;
        var begins = part.Known is [var opening, ..] ? opening.Day - first : values.Length;
        for (var day = 0; day < values.Length; day += step)
        {
            // A running total is zero until it is first reported, and stands still on a day that has no new count.
            if (double.IsNaN(values[day]) && (Missing == MissingDays.Zero || (kind == CountKind.Cumulative && day < begins)))
            {
                values[day] = kind == CountKind.Cumulative && day > 0 ? values[day - 1] : 0;
            }
            else if (double.IsNaN(values[day]) && Missing == MissingDays.InNext && kind != CountKind.Cumulative && day < part.Last - first
                && table.Settings.Sum.Count > 0)
            {
                throw new InputException(
                    table.Path, $"Groups that lack different days cannot be added up with {table.Settings.AsTyped("missing", "in-next")}.");
            }
        }

        return values;
    }

    private List<Count> Counts(double[] sums, int first, int from)
    {
        var counts = new List<Count>();
        var total = 0.0;
        var previous = (int?)null;
        for (var day = Missing == MissingDays.Zero ? first : from; day - first < sums.Length; day++)
        {
            if (sums[day - first] is var value && double.IsNaN(value))
            {
                continue;
            }

            var gap = day - previous;
            var span = kind switch
            {
                CountKind.Current => 1,
                CountKind.Cumulative => gap ?? 1,
                CountKind.Daily => Missing == MissingDays.InNext ? gap ?? 1 : 1,
                _ when gap < Week => throw new InputException(
                    table.Path,
                    $"The counts cannot be weekly, since {Date(day).Iso()} is only {Plural(gap.Value, "day")} after the date before."),
                _ => Missing == MissingDays.InNext ? gap ?? Week : Week,
            };
            var amount = kind == CountKind.Cumulative ? (double)((decimal)value - (decimal)total) : value;
            counts.Add(new(Date(kind == CountKind.WeekStarting ? day + Week - 1 : day), amount, span));
            total = value;
            previous = day;
        }

        return counts;
    }

    /// <summary>Files often list all ages beside each age, and adding both would double every count.</summary>
    private void RefuseTotalAmongParts(List<RawCounts> parts, List<double[]> values, double[] sums)
    {
        if (table.Settings.Sum is not [var column, ..] || parts.Count < 3)
        {
            return;
        }

        var days = Enumerable.Range(0, sums.Length).Where(day => sums[day] > 0).ToList();
        foreach (var (part, own) in parts.Zip(values))
        {
            var group = part.Group.Label;
            var isEnough = days.Count >= Week || (days.Count > 0 && group.ToUpperInvariant() is "ALL" or "TOTAL" or "ALL AGES" or "BOTH");
            if (isEnough && days.Sum(day => Math.Abs(sums[day] - (2 * own[day]))) <= 0.01 * days.Sum(day => sums[day]))
            {
                throw table.Error(
                    part.Known[0].Line,
                    null,
                    $"The rows for {Quote(group)} are already the sum of the others, so adding all would count twice. Use " +
                    $"{table.Settings.AsTyped("where", column, group)} in place of the sum, or add "
                    + $"{table.Settings.AsTyped("exclude", column, group)}.");
            }
        }
    }
}
