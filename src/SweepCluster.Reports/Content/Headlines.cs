namespace SweepCluster.Reports.Content;

/// <summary>What a result says over all its regions, in a few sentences. The report and the terminal both lead with them.</summary>
internal sealed class Headlines(Report report)
{
    private const int MostSurveys = 3;

    private readonly SweepResult result = report.Result;

    /// <summary>What scenarios change, what the data say of the parameters, surveys and errors, and how many regions have no fit.</summary>
    public IEnumerable<Markup> Findings() =>
    [
        .. Latest(),
        .. new DifferenceWords(result).Headlines(),
        .. new ParameterHeadlines(report).All(),
        .. Surveys(),
        .. Residuals(),
        .. Skipped(),
    ];

    /// <summary>The warnings that put the findings in doubt, the gravest first.</summary>
    public IEnumerable<Markup> Doubts()
    {
        foreach (var doubt in report.Doubts)
        {
            if (result.InRegions(region => region.Warns(doubt.Kind)) is { } where)
            {
                yield return Markup.Of($"<strong>{doubt.Claim}</strong>{where}{doubt.Consequence}.");
            }
        }
    }

    private IEnumerable<Markup> Latest() => result.Regions is [var only] && LatestRt.Of(report, only) is { } latest
        ? [Markup.Of($"<strong>{latest.Claim}</strong>{latest.Rest}")]
        : [];

    private IEnumerable<Markup> Surveys()
    {
        var disagreeing = result.Regions.Where(region => region.Surveys.Any(survey => !survey.Agrees)).ToList();
        if (disagreeing.Count > MostSurveys)
        {
            yield return Markup.Of($"<strong>Antibody surveys disagree with the best fit</strong>{result.InRegions(disagreeing)}.");
        }
        else if (disagreeing.Count > 0)
        {
            var clauses = disagreeing.Select(region =>
            {
                var comparison = region.Surveys.First(survey => !survey.Agrees);
                var place = result.Regions.Count > 1 ? $"in {region.Region.Name} " : "";
                return $"{place}it has {Words.Percent(comparison.Fitted)} infected "
                    + $"where {Words.Percent(comparison.Survey.Share)} was found";
            });
            var subject = disagreeing.Count == 1 ? "An antibody survey disagrees" : "Antibody surveys disagree";
            yield return Markup.Of($"<strong>{subject} with the best fit</strong>: {string.Join("; ", clauses)}.");
        }
    }

    private IEnumerable<Markup> Residuals()
    {
        var patterns = ResidualPattern.All.Where(pattern => result.Regions.Any(region => region.Series.Any(pattern.IsIn))).ToList();
        if (patterns.Count == 0)
        {
            yield break;
        }

        var places = patterns
            .GroupBy(pattern => result.InRegions(region => region.Series.Any(pattern.IsIn), mostNamed: 3), pattern => pattern.Noun)
            .Select(alike => Words.List([.. alike]) + alike.Key);
        var allowance = Allowance(patterns.Count == 1 ? "it" : "these");
        yield return Markup.Of($"<strong>The residuals show</strong> {string.Join("; ", places)}.{allowance}");
    }

    /// <summary>A sentence that says which intervals allow for what the residuals show.</summary>
    private string Allowance(string pronoun)
    {
        var leads = result.Regions.SelectMany(report.Intervals).Select(set => set.Lead).OfType<Lead>().ToList();
        if (leads is not [.., var leading])
        {
            return "";
        }

        var others = leads.Find(lead => lead.AllowsForResiduals) is { } sound ? $", but the {sound.Adjective} ones do" : "";
        return leading.AllowsForResiduals
            ? $" The {leading.Adjective} intervals allow for {pronoun}."
            : $" The {leading.Adjective} intervals do not allow for {pronoun}{others}.";
    }

    private IEnumerable<Markup> Skipped() =>
        result.Skipped.Count > 0
            ? [Markup.Of($"<strong>{Words.Counted(result.Skipped.Count, "region")} could not be fitted.</strong>")]
            : [];
}
