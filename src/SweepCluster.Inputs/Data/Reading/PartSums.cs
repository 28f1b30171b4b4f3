using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>Adds up the parts of each region: its groups, or the areas within it.</summary>
internal sealed class PartSums(Table table, CountKind kind, MissingDays missing)
{
    /// <summary>So many days of agreement show that one group is the sum of the others, whatever it is called.</summary>
    public const int ConvincingDays = 7;

    private long daysKept;
    private long daysReported;

    /// <summary>The days, over all regions so far, whose sum is unknown although a part has a count for them.</summary>
    private long daysLost;

    private bool hasZeros;

    /// <summary>A warning if days are lost because some of their parts have no count, once all regions are added up.</summary>
    /// <exception cref="InputException">So many are lost that the parts more likely list only their days with cases.</exception>
    public string? CheckLostDays()
    {
        if (daysLost == 0 || table.Settings.Missing is not null || kind == CountKind.Cumulative)
        {
            return null;
        }

        var advice = $"On {Amount(daysLost)} of {Plural(daysReported, "day")}, some of the groups that are added up have no count, so " +
            $"their sum is unknown. If no row means no cases, add {table.Settings.AsTyped("missing", "zero")}.";
        return 2 * daysLost > daysReported || (!hasZeros && daysLost >= 3 && 10 * daysLost > daysReported)
            ? throw table.Error($"{advice} To leave those days out, add {table.Settings.AsTyped("missing", "unknown")}.")
            : advice;
    }

    /// <summary>The sum on each of the days, or NaN where the value of a part is not known.</summary>
    /// <param name="days">The days on which a report is expected, in order.</param>
    /// <param name="range">A phrase that says which days these are.</param>
    public double[] Of(List<RawCounts> parts, int[] days, string range)
    {
        daysKept += (long)days.Length * parts.Count;
        if (daysKept > DataLimits.KeptDays)
        {
            throw new InputException(
                table.Path,
                $"The series have more than the limit of {DataLimits.KeptDays:N0} days in all. Choose fewer regions, or look for a " +
                $"mistyped year: {range}.");
        }

        var sums = Add(parts, days);
        if (parts.Count > 1)
        {
            RefuseTotalAmongParts(parts, days, sums);
            CountLostDays(parts, days, sums);
        }

        return sums;
    }

    private double[] Add(IEnumerable<RawCounts> parts, int[] days)
    {
        var sums = new double[days.Length];
        var values = new double[days.Length];
        foreach (var part in parts)
        {
            Fill(values, part, days);
            for (var index = 0; index < sums.Length; index++)
            {
                sums[index] += values[index];
            }
        }

        return sums;
    }

    private void Fill(double[] values, RawCounts part, int[] days)
    {
        Array.Fill(values, double.NaN);
        part.Known.ForEach(report => values[Array.BinarySearch(days, report.Day)] = report.Value);
        var withheld = part.Withheld.ToHashSet();
        var begins = part.Known is [var opening, ..] ? opening.Day : int.MaxValue;
        var isTotal = kind == CountKind.Cumulative;
        for (var index = 0; index < values.Length; index++)
        {
            if (!double.IsNaN(values[index]) || withheld.Contains(days[index]))
            {
                continue;
            }

            // A running total is zero until it is first reported, and stands still on a day that has no new count.
            if (missing == MissingDays.Zero || (isTotal && days[index] < begins))
            {
                values[index] = isTotal && index > 0 ? values[index - 1] : 0;
            }
            else if (missing == MissingDays.InNext && !isTotal && days[index] < part.Last && table.Settings.Sum.Count > 0)
            {
                throw new InputException(
                    table.Path,
                    $"Groups that lack different days cannot be added up with {table.Settings.AsTyped("missing", "in-next")}. Read one " +
                    $"group with {table.Settings.AsTyped("where", "COLUMN", "VALUE")}. If a group had none on the days that it lacks, " +
                    $"use {table.Settings.AsTyped("missing", "zero")}.");
            }
        }
    }

    private void CountLostDays(List<RawCounts> parts, int[] days, double[] sums)
    {
        var reported = parts.SelectMany(part => part.Known).Select(report => report.Day).ToHashSet();
        reported.ExceptWith(parts.SelectMany(part => part.Withheld));
        daysReported += reported.Count;
        hasZeros |= parts.Exists(part => part.Known.Exists(report => report.Value == 0));
        daysLost += reported.Count(day => double.IsNaN(sums[Array.BinarySearch(days, day)]));
    }

    /// <summary>Files often list all ages beside each age, and adding both would double every count.</summary>
    private void RefuseTotalAmongParts(List<RawCounts> parts, int[] days, double[] sums)
    {
        var positive = Enumerable.Range(0, sums.Length).Where(index => sums[index] > 0).ToList();
        foreach (var (place, column) in table.Settings.Sum.Take(parts[0].Group.Labels.Length).Index())
        {
            var groups = parts.GroupBy(part => part.Group.Labels[place], StringComparer.OrdinalIgnoreCase).ToList();
            foreach (var group in groups.Count < 3 ? [] : groups)
            {
                var isEnough = positive.Count >= ConvincingDays || (positive.Count > 0 && RowGroup.MeansAll(group.Key));
                var own = Add(group, days);
                var misfit = positive.Sum(index => Math.Abs(sums[index] - (2 * own[index])));
                if (isEnough && misfit <= 0.01 * positive.Sum(index => sums[index]))
                {
                    throw table.Error(
                        group.SelectMany(part => part.Known).First().Line,
                        null,
                        $"The rows for {Quote(group.Key)} are already the sum of the others, so adding all would count twice. Use " +
                        $"{table.Settings.AsTyped("where", column, group.Key)} in place of the sum, or add " +
                        $"{table.Settings.AsTyped("exclude", column, group.Key)}.");
                }
            }
        }
    }
}
