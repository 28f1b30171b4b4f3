namespace SweepCluster.Reports.Content;

internal static class ScoreWords
{
    /// <summary>That of all regions. Null unless each has one.</summary>
    public static string? LeaveOneOutScore(this SweepResult result) => LeaveOneOutTotal.Of(result)?.InWords(result.Regions.Count > 1);

    /// <summary>A leave-one-out score with its error, and whether it can be trusted, in whole sentences.</summary>
    /// <param name="ofSeveral">Whether it is the sum over several regions.</param>
    public static string InWords(this LeaveOneOutTotal total, bool ofSeveral)
    {
        var error = double.IsNaN(total.Error) ? "" : $", with a standard error of {Words.Fixed(total.Error, 1)}";
        var score = $"The leave-one-out score is {Words.Fixed(total.Score, 1)}{(ofSeveral ? " in all" : "")}{error}, "
            + $"for {Words.Fixed(total.EffectiveParameters, 1)} effective parameters.";
        return total.Unreliable == 0
            ? score
            : $"{score} It may be too high, since {Words.Number(total.Unreliable)} of {Words.Counted(total.Observations, "observation")} "
                + $"{(total.Unreliable == 1 ? "sways" : "sway")} the fit too much to be scored reliably.";
    }
}
