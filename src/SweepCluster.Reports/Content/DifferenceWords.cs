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
        var ofEach = result switch
        {
            { Simulation: not null } => result.Differences.Select(difference => Of(difference, region: null)),
            { Regions: [var only] } => only.Differences.Select(difference => Of(difference, only.Region)),
            _ => result.TotalDifferences.GroupBy(total => total.Scenario).Select(OfTotals),
        };
        var shown = ofEach.Where(sentences => sentences.Count > 0).Take(MostHeadlines).ToList();
        var headlines = shown.SelectMany(sentences => sentences.Take(MostHeadlines / shown.Count));
        var all = result.Regions.Select(region => region.Differences.Count).Append(result.Differences.Count).Max();
        return all > Math.Max(shown.Count, MostLeading)
            ? headlines.Append(Markup.Of($"This leaves out {all - shown.Count} of the {all} differences. result.json has them all."))
            : headlines;
    }

    /// <summary>A sentence for each of a region's first differences, unless the headlines are of that region.</summary>
    public IEnumerable<Markup> OfOneAmongSeveral(RegionResult region) => result.Regions.Count == 1
        ? []
        : region.Differences.Take(MostLeading).SelectMany(difference => Of(difference, region.Region).Take(1));

    /// <summary>The outputs that a reader most likely wants. Counts of harm come first, and a whole before its groups.</summary>
    public List<OutputDifference> Leading(ScenarioDifference difference)
    {
        var changed = difference.Outputs.Select(output => (Output: output, Outcome: FinalDifference.Of(model, output)))
            .Where(one => !one.Outcome.IsZero && double.IsFinite(one.Outcome.Value))
            .OrderBy(one => Rank(one.Outcome))
            .ToList();

        // A simulation has every state too, but the outputs are what its author chose to show.
        var chosen = changed.FindAll(one => result.IsFit() || one.Outcome.IsHarm || !IsState(one.Outcome.Output));
        return [.. (chosen.Count > 0 ? chosen : changed).Take(MostLeading).Select(one => one.Output)];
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
        var verb = (output.IsCount, output.Totals) switch
        {
            (true, _) => "has",
            (false, null) => "leaves",
            (false, _) => "leaves the total of",
        };
        var (scenario, against) = (NameOf(difference.Scenario), NameOf(difference.Against));
        var mean = output.MeanOutcome is { } value && Math.Abs(value - outcome.Value) > Skewed * Math.Abs(value)
            ? $" The mean is {outcome.SizeAndDirection(value)}."
            : "";
        return Markup.Of($"<strong>{scenario} {verb} {outcome.Phrase()}</strong> {When(output, region)}, compared with {against}.{mean}");
    }

    private bool IsState(string name) => model.States.Any(state => ElementName.ArrayOf(state.Name) == ElementName.ArrayOf(name));

    private int Rank(FinalDifference outcome)
    {
        var isElement = outcome.Output.EndsWith(']') && !outcome.Output.Contains('+');
        return outcome switch
        {
            { IsCount: true, IsHarm: true } => isElement ? 3 : 0,
            _ when outcome.Output == model.Roles.Infected => 1,
            { IsCount: true } => isElement ? 4 : 2,
            _ => isElement ? 6 : 5,
        };
    }

    private List<Markup> Of(ScenarioDifference difference, Region? region) =>
        difference.Outputs.Count > 0 && difference.Outputs.All(output => FinalDifference.Of(model, output).IsZero)
            ? [Markup.Of($"<strong>{NameOf(difference.Scenario)} ends the same</strong> as {NameOf(difference.Against)}.")]
            : Leading(difference).ConvertAll(output => Sentence(difference, output, region));

    private List<Markup> OfTotals(IEnumerable<TotalDifference> ofScenario)
    {
        var (scenario, against) = (ofScenario.First().Scenario, NameOf(ofScenario.First().Against));
        var regions = Words.Counted(result.Regions.Count, result.Skipped.Count > 0 ? "fitted region" : "region");
        Markup Summed(FinalDifference outcome) => Markup.Of(
            $"<strong>{NameOf(scenario)} has {outcome.Phrase()}</strong> over the {regions}{WhenInAll(scenario, outcome.Output)}, "
            + $"compared with {against}.");

        var outcomes = ofScenario.Select(total => FinalDifference.Of(model, total)).Where(outcome => !outcome.IsZero).ToList();
        return outcomes.Count == 0
            ? [Markup.Of($"<strong>{NameOf(scenario)} has the same counts</strong> as {against} over the {regions}.")]
            : [.. outcomes.OrderBy(Rank).Take(MostLeading).Select(Summed)];
    }

    private string WhenInAll(string scenario, string output)
    {
        var ends =
            from region in result.Regions
            from difference in region.Differences
            from one in difference.Outputs
            where difference.Scenario == scenario && one.Values.Output == output
            select When(one, region.Region);
        return ends.Distinct().ToList() is [var only] ? $" {only}" : ", each to its own end";
    }
}
