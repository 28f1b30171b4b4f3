namespace SweepCluster.Reports.Content;

/// <summary>Sentences on how scenarios differ from those that they are set against, in a fit or a simulation.</summary>
internal sealed class DifferenceWords(SweepResult result)
{
    /// <summary>Of one difference.</summary>
    private const int MostLeading = 2;
    private const int MostHeadlines = 8;

    /// <summary>A mean is given too if the median misses it by more than this share, as where many runs die out.</summary>
    private const double Skewed = 0.05;

    private readonly ModelDefinition model = result.Job.Model;

    /// <summary>Those of a simulation or of the only region, or else the sums over the regions.</summary>
    public IEnumerable<Markup> Headlines()
    {
        var sentences = result switch
        {
            { Simulation: not null } => result.Differences.SelectMany(difference => Of(difference, region: null)),
            { Regions: [var only] } => only.Differences.SelectMany(difference => Of(difference, only.Region)),
            _ => result.TotalDifferences.GroupBy(total => total.Scenario).SelectMany(OfTotals),
        };
        return sentences.Take(MostHeadlines);
    }

    /// <summary>A sentence for each of a region's first differences, unless the headlines are of that region.</summary>
    public IEnumerable<Markup> OfOneAmongSeveral(RegionResult region) => result.Regions.Count == 1
        ? []
        : region.Differences.Take(MostLeading).SelectMany(difference => Of(difference, region.Region, isBrief: true).Take(1));

    /// <summary>The outputs that a reader most likely wants. Counts of harm come first, and a whole before its groups.</summary>
    public List<OutputDifference> Leading(ScenarioDifference difference)
    {
        var changed = difference.Outputs.Select(output => (Output: output, Outcome: FinalDifference.Of(model, output)))
            .Where(one => !one.Outcome.IsZero && double.IsFinite(one.Outcome.Value))
            .OrderBy(one => Rank(one.Outcome));
        return [.. changed.Take(MostLeading).Select(one => one.Output)];
    }

    /// <summary>Such as "the fit" or "“no measures”".</summary>
    public string NameOf(string scenario) =>
        result.IsFit() && result.Job.Projections.All(projection => projection.Name != scenario) ? "the fit" : $"“{scenario}”";

    /// <summary>Such as "by 3 May 2020" for a count, or "at day 200".</summary>
    /// <param name="region">Null in a simulation.</param>
    public string When(OutputDifference difference, Region? region)
    {
        var curve = difference.Outcome;
        var isSum = difference.IsCount || difference.Totals is not null;
        return region is { IsNumbered: false }
            ? $"{(isSum ? "by" : "on")} {Words.Date(curve.DateOf(curve.Values.Count - 1, model))}"
            : $"{(isSum ? "by" : "at")} {model.OneTimeUnit()} {Words.Number(curve.Times![^1])}";
    }

    /// <param name="region">Null in a simulation.</param>
    public Markup Sentence(ScenarioDifference difference, OutputDifference output, Region? region)
    {
        var outcome = FinalDifference.Of(model, output);
        var summed = output is { Totals: not null, IsCount: false } ? ", summed over time," : "";
        var (scenario, against) = (NameOf(difference.Scenario), NameOf(difference.Against));
        var mean = output.MeanOutcome is { } value && Math.Abs(value - outcome.Value) > Skewed * Math.Abs(value)
            ? $", and {outcome.SizeAndDirection(value)} on average"
            : "";
        return Markup.Of($"<strong>{scenario} has {outcome.Phrase()}</strong>{summed} than {against} {When(output, region)}{mean}.");
    }

    private int Rank(FinalDifference outcome)
    {
        var isElement = ElementName.ArrayOf(outcome.Output) != outcome.Output;
        return outcome switch
        {
            { IsCount: true, IsHarm: true } => isElement ? 3 : 0,
            _ when outcome.Output == model.Roles.Infected => 1,
            { IsCount: true } => isElement ? 4 : 2,
            _ => isElement ? 6 : 5,
        };
    }

    private IEnumerable<Markup> Of(ScenarioDifference difference, Region? region, bool isBrief = false)
    {
        var leading = Leading(difference);
        if (difference.Outputs.Count > 0 && difference.Outputs.All(output => FinalDifference.Of(model, output).IsZero))
        {
            return [Markup.Of($"<strong>{NameOf(difference.Scenario)} ends no differently</strong> from {NameOf(difference.Against)}.")];
        }

        string AvertedIn(OutputDifference output) =>
            isBrief ? "" : Averted(FinalDifference.Of(model, output), difference.Against);

        return leading.Select(output => Markup.Of($"{Sentence(difference, output, region)}{AvertedIn(output)}"));
    }

    private IEnumerable<Markup> OfTotals(IEnumerable<TotalDifference> ofScenario)
    {
        var (scenario, against) = (ofScenario.First().Scenario, ofScenario.First().Against);
        var outcomes = ofScenario.Select(total => FinalDifference.Of(model, total)).Where(outcome => !outcome.IsZero).OrderBy(Rank);
        foreach (var outcome in outcomes.Take(MostLeading))
        {
            var regions = Words.Counted(result.Regions.Count, result.Skipped.Count > 0 ? "fitted region" : "region");
            yield return Markup.Of(
                $"<strong>{NameOf(scenario)} has {outcome.Phrase()}</strong> than {NameOf(against)} {WhenInAll(scenario, outcome.Output)}, "
                + $"summed over the {regions}.{Averted(outcome, against)}");
        }
    }

    private string WhenInAll(string scenario, string output)
    {
        var ends =
            from region in result.Regions
            from difference in region.Differences
            from one in difference.Outputs
            where difference.Scenario == scenario && one.Values.Output == output
            select When(one, region.Region);
        return ends.Distinct().ToList() is [var only] ? only : "by its end in each";
    }

    /// <summary>It is the side with fewer that averts them. The sentence before has the scenario as its subject.</summary>
    private string Averted(FinalDifference outcome, string against) => outcome switch
    {
        not { IsCount: true, IsHarm: true, HasSureSign: true } => "",
        { Value: < 0 } => " That many are averted by it.",
        _ => $" That many are averted in {NameOf(against)}.",
    };
}
