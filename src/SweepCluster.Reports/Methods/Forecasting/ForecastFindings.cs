using SweepCluster.Engine.Scoring;
using static SweepCluster.Reports.Methods.Forecasting.SummaryTables;

namespace SweepCluster.Reports.Methods.Forecasting;

/// <summary>What the forecasts and their scores say, in a few sentences. The report and the terminal both lead with them.</summary>
internal sealed class ForecastFindings(Forecasts forecasts)
{
    /// <summary>From this share of the outcomes on, those that fall on an end of the 50 % interval are worth a word.</summary>
    private const double ManyTies = 0.05;

    /// <summary>A share that should be a half and is further off than this is no reassurance, even where chance could explain it.</summary>
    private const double FarOff = 0.15;

    private const string CannotShow = "though these origins are too few to show it";

    public IEnumerable<Markup> All() => forecasts.Assessment is { } scores
        ? [OfSkill(scores), .. OfConfidence(scores), .. OfBias(scores), .. Gaps()]
        : [Unscored(), .. Gaps()];

    private static Markup Claim(string claim, string evidence) => Markup.Of($"<strong>{claim}</strong>: {evidence}.");

    private static Markup OfSkill(Assessment scores)
    {
        var mean = scores.Mean;
        var over = $"over {Words.Counted(mean.Count, "outcome")} from {Words.Counted(scores.Origins, "origin")}";
        if (!double.IsFinite(scores.Ratio))
        {
            var both = $"they scored {Words.Rounded(mean.Score.Plain.Total, 3)} and it {Words.Rounded(mean.Baseline.Plain.Total, 3)}";
            return Claim("The forecasts have no ratio to the flat baseline", $"{over}, {both}");
        }

        if (scores.Ratio == 0)
        {
            var baseline = Words.Rounded(scores.Leading(mean.Baseline).Total, 3);
            return Claim("The forecasts had a perfect score", $"{over}, they scored 0 and the flat baseline {baseline}");
        }

        var claim = scores.Skill switch
        {
            Skill.Better => "The forecasts beat the flat baseline",
            Skill.Worse => "The forecasts did worse than the flat baseline",
            _ when scores.CanTell => "The forecasts were not clearly better or worse than the flat baseline",
            _ => "There are too few origins to tell whether the forecasts beat the flat baseline, or are too sure",
        };
        var interval = scores.RatioInterval is var (low, high) ? $" (95\u00A0% interval {Ratio(low)} to {Ratio(high)})" : "";
        var ratio = $"{Ratio(scores.Ratio)} times the baseline's{interval}";
        return Claim(claim, scores.IsOnLog
            ? $"{over}, their log score was {ratio}, and their plain score {Ratio(mean.Relative)} times. Lower is better"
            : $"{over}, their plain score was {ratio}. Lower is better");
    }

    private IEnumerable<Markup> OfConfidence(Assessment scores)
    {
        (string Level, double? Held)[] intervals = [("50", scores.Mean.Score.Coverage50), ("95", scores.Mean.Score.Coverage95)];
        var clauses = intervals.Where(one => one.Held is not null)
            .Select((one, i) => $"{one.Level}\u00A0% intervals held {Share(one.Held)}{(i == 0 ? " of the outcomes" : "")}")
            .ToList();
        if (clauses.Count == 0)
        {
            yield break;
        }

        var ties = Ties(scores);
        var held = string.Join(" and the ", clauses)
            + (ties < ManyTies ? "" : $". Of the outcomes, {Share(ties)} fell on an end of the 50\u00A0% interval, and count as held");
        yield return scores.Confidence switch
        {
            Confidence.TooSure => Claim("They were too sure", $"the {held}"),
            Confidence.TooCautious => Claim("They were too cautious", $"the {held}"),
            _ when scores.CanTell => Claim(Leaning(scores.Mean.Score, ties), $"the {held}"),
            _ => Markup.Text($"The {held}."),
        };
    }

    /// <param name="ties">They count in the forecasts' favour, as in the verdicts.</param>
    private static string Leaning(Score score, double ties) => score switch
    {
        { Coverage50: < 0.5 - FarOff } or { Coverage95: < 0.85 } => $"They may have been too sure, {CannotShow}",
        _ when score.Coverage50 - ties > 0.5 + FarOff => $"They may have been too cautious, {CannotShow}",
        _ => "They were not clearly too sure or too cautious",
    };

    /// <summary>The share of the outcomes that fell on an end of the 50 % interval.</summary>
    private double Ties(Assessment scores) => forecasts.Levels.Central(0.5) is var (low, high)
        ? scores.ShareOf(step => step.Outcome == step.Step.Quantiles[low] || step.Outcome == step.Step.Quantiles[high])
        : 0;

    private IEnumerable<Markup> OfBias(Assessment scores)
    {
        if (forecasts.Levels.PlaceOf(0.5) is not { } median || !scores.CanTell)
        {
            yield break;
        }

        var below = scores.ShareOf(step => step.Outcome < step.Step.Quantiles[median]);
        var above = scores.ShareOf(step => step.Outcome > step.Step.Quantiles[median]);
        var claim = scores.Bias switch
        {
            Bias.High => "They ran high",
            Bias.Low => "They ran low",
            _ when Math.Max(below, above) > 0.5 + FarOff => $"They may have run {(below > above ? "high" : "low")}, {CannotShow}",
            _ => "They did not clearly run high or low",
        };
        yield return Claim(claim, $"{Share(below)} of the outcomes were below the median, and {Share(above)} above it");
    }

    private Markup Unscored() => forecasts switch
    {
        { Origins.Count: 0 } => Markup.Of($"<strong>No forecast could be made.</strong>"),
        { Job.Backtest: not null } => Claim("No forecast is scored", "the data have no outcome for any of their dates"),
        _ => Markup.Of(
            $"<strong>These forecasts are untested.</strong> To score the model on the past, list <code>origins</code> under "
            + $"<code>[forecast]</code>."),
    };

    /// <summary>What is missing from the forecasts, and so from their scores, and how many are in doubt.</summary>
    private IEnumerable<Markup> Gaps()
    {
        var result = forecasts.Result;
        var origins = result.Skipped.Count(skipped => skipped.Region is null);
        var regions = result.Skipped.Where(skipped => skipped.Region is not null).ToList();
        if (origins > 0)
        {
            yield return Markup.Of($"<strong>{Words.Counted(origins, "origin")} {(origins == 1 ? "was" : "were")} skipped.</strong>");
        }

        if (regions.Count > 0)
        {
            yield return Markup.Of($"<strong>Forecasts are missing</strong> {Where(regions.Select(one => (one.Region!, one.Origin)))}.");
        }

        if (result.Warnings.Count > 0)
        {
            var where = Where(result.Warnings.Select(one => (one.Region, one.Origin)));
            yield return Markup.Of($"<strong>Forecasts have warnings</strong> {where}.");
        }
    }

    /// <summary>Such as "for Ohio at 3 origins".</summary>
    private string Where(IEnumerable<(string Region, Moment Origin)> places)
    {
        var regions = places.Select(place => place.Region).Distinct().ToList();
        var origins = places.Select(place => place.Origin).Distinct().ToList();
        var where = regions is [var region] ? region : Words.Counted(regions.Count, "region");
        var when = origins is [var origin] ? $"the origin {forecasts.When(origin)}" : Words.Counted(origins.Count, "origin");
        return $"for {where} at {(regions.Count > 1 && origins.Count > 1 ? "one or more of " : "")}{when}";
    }
}
