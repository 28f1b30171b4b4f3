using SweepCluster.Engine.Losses;

namespace SweepCluster.Reports.Content;

internal static class ShownWarnings
{
    private const string Kept = "kept as reported";

    /// <summary>From so many on, the warnings that differ only in their numbers and are of one array's elements are said once.</summary>
    private const int FewestFolded = 3;

    /// <summary>
    /// A region's warnings for a reader. Data are read before the loss is known, and their warnings are part of a sweep's id, so one
    /// says that negative counts are kept even where the likelihood then leaves them out.
    /// </summary>
    public static IReadOnlyList<Warning> WarningsToShow(this RegionResult region, Job job)
    {
        var areLeftOut = region.Warnings.Any(warning => IsOfNegativeCounts(warning, "left out"));
        var shown = region.Warnings.Where(warning => !areLeftOut || !IsOfNegativeCounts(warning, Kept)).ToList();
        shown.RemoveAll(warning => IsOfDayZero(warning.Message, region.Region));
        shown.AddRange(UnusedFirstCount(job, region.Region).Select(message => new Warning(WarningKind.Data, null, message)));
        var ofElements = shown.Where(warning => warning.Parameter is [.., ']'])
            .GroupBy(warning => (warning.Kind, string.Concat(warning.Message.Where(char.IsLetter))));
        foreach (var alike in ofElements.Where(alike => alike.Count() >= FewestFolded).Select(alike => alike.ToList()).ToList())
        {
            var array = ElementName.ArrayOf(alike[0].Parameter!);
            var more = $" result.json has a warning of this kind for {alike.Count - 1} more elements of {array}.";
            shown[shown.IndexOf(alike[0])] = alike[0] with { Message = alike[0].Message + more };
            shown.RemoveAll(alike[1..].Contains);
        }

        return shown;
    }

    /// <summary>The warnings of the data's reader, put right in the same way before there is any fit.</summary>
    public static IEnumerable<string> WarningsToShow(this Region region, Job job) => region.Warnings
        .Where(warning => !IsOfDayZero(warning, region))
        .Select(job.Reworded)
        .Concat(UnusedFirstCount(job, region));

    private static string Reworded(this Job job, string warning)
    {
        var named = job.Series.FirstOrDefault(series =>
            warning.StartsWith($"The series {series.Name ?? series.Output}:", StringComparison.Ordinal));
        var areLeftOut = named is null ? job.Losses().All(loss => loss.LeavesOutNegatives) : Loss.Of(named.Loss).LeavesOutNegatives;
        return areLeftOut ? warning.Replace(Kept, "left out of the likelihood", StringComparison.Ordinal) : warning;
    }

    public static bool Warns(this RegionResult region, WarningKind kind) => region.Warnings.Any(warning => warning.Kind == kind);

    /// <summary>Where counts of several days begin on day 1, day 0 is only the moment at which the first of them opens.</summary>
    private static bool IsOfDayZero(string warning, Region region) =>
        region.Observations is [{ Span: > 1 } first, ..]
        && first.Day == first.Span
        && warning.StartsWith("No count on 1 day,", StringComparison.Ordinal);

    /// <summary>A count that holds day 0 but begins before it cannot be fitted. It is taken to be like the next.</summary>
    private static IEnumerable<string> UnusedFirstCount(Job job, Region region)
    {
        if (job.Fit.ShiftDays == 0 && region is { FirstCount: > 0, Observations: [{ Span: > 1 } next, ..] }
            && next.Day >= next.Span && next.Day < 2 * next.Span)
        {
            var end = region.Start.AddDays(next.Day - next.Span);
            var isMonth = end.AddDays(1).Day == 1 && end.AddDays(1 + next.Span) == end.AddDays(1).AddMonths(1);
            yield return $"The count that ends on {end:yyyy-MM-dd} is not fitted, since it begins before day 0. To fit it, set "
                + $"start = {end.AddDays(isMonth ? -end.Day : -next.Span):yyyy-MM-dd}.";
        }
    }

    private static bool IsOfNegativeCounts(Warning warning, string fate) =>
        warning.Kind == WarningKind.Data
        && warning.Message.Contains("negative count", StringComparison.Ordinal)
        && warning.Message.Contains(fate, StringComparison.Ordinal);
}
