using System.Globalization;
using System.Text.RegularExpressions;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Runs;

/// <summary>Reads the counts of stored tiles from what a piped run prints.</summary>
internal static partial class Reported
{
    /// <summary>Waits for a line of progress in a phase, and returns the most tiles that have been reported.</summary>
    public static async Task<long> WaitForPhaseAsync(this SweepProcess sweep, string phase, int lines = 1)
    {
        await sweep.WaitUntilAsync(
            $"{lines} lines of progress in the {phase} phase",
            () => Progress().Matches(sweep.Error).Count(line => line.Groups["phase"].Value == phase) >= lines);
        return Count(Progress().Matches(sweep.Error)[^1]);
    }

    /// <summary>The tiles that a run found already done.</summary>
    public static long AtStart(string error)
    {
        Assert.Matches(Resuming(), error);
        return Count(Resuming().Match(error));
    }

    private static long Count(Match line) =>
        long.Parse(line.Groups["done"].Value, NumberStyles.AllowThousands, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^(?<phase>[a-z-]+): \d+ %; (?<done>[\d,]+) of [\d,]+ tiles", RegexOptions.Multiline)]
    private static partial Regex Progress();

    [GeneratedRegex(@"^Resuming at \d+ %: (?<done>[\d,]+) of [\d,]+ tiles are done\.$", RegexOptions.Multiline)]
    private static partial Regex Resuming();
}
