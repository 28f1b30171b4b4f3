namespace SweepCluster.Reports.Content;

/// <summary>What a result says over all its regions, in a few sentences. The report and the terminal both lead with them.</summary>
internal sealed class Headlines(Report report)
{
    private const int MostNamed = 6;
    private const int MostSurveys = 3;

    /// <summary>From so many regions on, it is shorter to name the only one that is not among them.</summary>
    private const int FewestWithAnException = 4;

    /// <summary>
    /// Parameters that fare alike share a sentence. With more such groups than this, a sentence is given to each verdict.
    /// </summary>
    private const int MostGroups = 5;

    private static readonly Verdict[] Verdicts = Enum.GetValues<Verdict>();

    private readonly SweepResult result = report.Result;

    /// <summary>What scenarios change, what the data say of the parameters, surveys and errors, and how many regions have no fit.</summary>
    public IEnumerable<Markup> Findings() =>
        [.. Latest(), .. Differences(), .. Parameters(), .. Causes(), .. Pairs(), .. Surveys(), .. Residuals(), .. Skipped()];

    /// <summary>The warnings that put the findings in doubt, the gravest first.</summary>
    public IEnumerable<Markup> Doubts()
    {
        foreach (var doubt in report.Doubts)
        {
            if (Where(region => region.Warns(doubt.Kind)) is { } where)
            {
                yield return Markup.Of($"<strong>{doubt.Claim}</strong>{where}{doubt.Consequence}.");
            }
        }
    }

    /// <summary>How many starts reached the best fit. Null where a grid has covered every parameter, or nothing is free.</summary>
    public string? Starts()
    {
        var all = result.Regions.Select(region => region.Estimated().Starts).Where(starts => starts.Count > 0).ToList();
        if (result.Job.Estimate.Count == 0 || all.Count == 0)
        {
            return null;
        }

        var fewest = all.MinBy(starts => starts.ReachedBest)!;
        var share = $"{Words.Number(fewest.ReachedBest)} of {Words.Counted(fewest.Count, "start")} reached the best fit";
        if (result.Regions.Count == 1 || result.SharedNames().Count > 0)
        {
            return $"{share}.";
        }

        return all.TrueForAll(starts => starts.ReachedBest == fewest.ReachedBest && starts.Count == fewest.Count)
            ? $"In each region, {share}."
            : $"Where the fewest did, {share}.";
    }

    /// <summary>How well the chains mixed, at worst. Null unless the posterior is the whole fit.</summary>
    public string? Chains()
    {
        var posteriors = result.Regions.Select(region => region.Posterior).OfType<PosteriorResult>().ToList();
        if (!result.Job.IsBayesian || posteriors.Count == 0)
        {
            return null;
        }

        var marginals = posteriors.SelectMany(posterior => posterior.Marginals).ToList();
        var fewest = posteriors.MinBy(posterior => posterior.Losses.Count)!;
        var size = posteriors.TrueForAll(one => one.Losses.Count == fewest.Losses.Count) ? "There are" : "Each region has at least";
        var effective = marginals.Min(marginal => Math.Min(marginal.EffectiveSamples, marginal.TailEffectiveSamples ?? double.MaxValue));

        // Regions that share parameters have the same chains.
        var apart = posteriors.Take(result.SharedNames().Count > 0 ? 1 : posteriors.Count).ToList();
        var divergences = apart.Sum(one => one.Sampler?.Divergences ?? 0);
        var iterations = apart.Sum(one => (long)one.Losses.Count * (one.Sampler?.Thin ?? 1));
        var diverged = divergences == 0
            ? "no divergence"
            : $"{Words.Counted(divergences, "divergence")} in {Words.Counted(iterations, "iteration")}";
        return $"{size} {Words.Counted(fewest.Losses.Count, "sample")} from {Words.Counted(fewest.Chains, "chain")}, with "
            + $"{diverged}. At worst, R-hat is "
            + $"{Words.Fixed(marginals.Max(marginal => marginal.RHat), 3)} and there are "
            + $"{Words.Fixed(Math.Floor(effective), 0)} effective samples.";
    }

    /// <summary>What the data do to some parameters, as words to follow "The data".</summary>
    public static Markup Predicate(Verdict verdict, Markup names) => verdict switch
    {
        Verdict.Unmoved => Markup.Of($"hardly move the prior of {names}"),
        Verdict.Shifted => Markup.Of($"shift the prior of {names} but hardly narrow it"),
        Verdict.Open => Markup.Of($"leave {names} open"),
        Verdict.NoLowerLimit => Markup.Of($"give {names} no lower limit"),
        Verdict.NoUpperLimit => Markup.Of($"give {names} no upper limit"),
        Verdict.LimitedByOthers => Markup.Of($"alone do not bound {names}"),
        Verdict.OneListedValue => Markup.Of($"fit only one of the listed values of {names}"),
        _ => Markup.Of($"narrow {names}"),
    };

    private static bool Has(RegionResult region, string name, Verdict verdict) =>
        region.Finding(name) is { } finding && ReportedParameter.VerdictOf(finding) == verdict;

    private static string WithinRange(Verdict verdict, int parameters) =>
        verdict is Verdict.NoLowerLimit or Verdict.NoUpperLimit ? $" within {(parameters == 1 ? "its range" : "their ranges")}" : "";

    private Markup Named(IReadOnlyList<string> names) => report.Knots.Names(names, MostNamed);

    private IEnumerable<Markup> Latest() => result.Regions is [var only] && LatestRt.Of(report, only) is { } latest
        ? [Markup.Of($"<strong>{latest.Claim}</strong>{latest.Rest}")]
        : [];

    private IEnumerable<Markup> Differences() => new DifferenceWords(result).Headlines();

    private IEnumerable<Markup> Parameters()
    {
        foreach (var verdict in Verdicts)
        {
            if (result.SharedNames().Where(name => Has(result.Regions[0], name, verdict)).ToList() is [_, ..] shared)
            {
                var names = Markup.Of($"the shared {Named(shared)}");
                yield return Markup.Of($"<strong>The data {Predicate(verdict, names)}</strong>{WithinRange(verdict, shared.Count)}.");
            }
        }

        var groups = result.OwnNames().GroupBy(FateOf).OrderBy(group => group.Key.Rank);
        List<Markup> sentences = [.. result.Job.IsBayesian ? OfPriors() : groups.Select(group => OfGroup(group.Key, [.. group]))];
        foreach (var sentence in sentences.Count <= MostGroups ? sentences : OfEachVerdict())
        {
            yield return sentence;
        }
    }

    /// <summary>Parameters that get a verdict in the same regions share a sentence.</summary>
    private IEnumerable<Markup> OfPriors() => Verdicts.SelectMany(verdict => result.OwnNames()
        .GroupBy(name => Where(region => Has(region, name, verdict)))
        .Where(names => names.Key is not null)
        .Select(names => Markup.Of($"<strong>The data {Predicate(verdict, Named([.. names]))}</strong>{names.Key!}.")));

    private Fate FateOf(string name)
    {
        var verdicts = result.Regions.Select(region => region.Finding(name)).OfType<AxisFinding>().Select(ReportedParameter.VerdictOf);
        var isMostlyOpen = verdicts.Count(verdict => verdict == Verdict.Open) >= verdicts.Count(verdict => verdict == Verdict.Narrowed);
        var narrowed = Where(region => Has(region, name, Verdict.Narrowed));
        return new(
            verdicts.Distinct().ToList() is [var only] ? only : null,
            Where(region => region.Finding(name) is not null)!,
            narrowed,
            isMostlyOpen && narrowed is not null ? Where(region => Has(region, name, Verdict.Open)) : null);
    }

    private Markup OfGroup(Fate fate, List<string> names)
    {
        var listed = Named(names);
        if (fate.Verdict is { } verdict)
        {
            return Markup.Of($"<strong>The data {Predicate(verdict, listed)}</strong>{WithinRange(verdict, names.Count)}{fate.Fitted}.");
        }

        if (fate.Open is { } open)
        {
            var pronoun = names.Count == 1 ? "it" : "them";
            return Markup.Of($"<strong>The data leave {listed} open</strong>{open}, and narrow {pronoun} only{fate.Narrowed!}.");
        }

        var reach = $"a limit sets an end of {(names.Count == 1 ? "its interval" : "their intervals")}";
        if (names.Exists(name => result.Regions.Any(region => Has(region, name, Verdict.OneListedValue))))
        {
            reach = $"only one listed value fits, or {reach}";
        }

        return fate.Narrowed is { } narrowed
            ? Markup.Of($"<strong>The data narrow {listed}</strong>{narrowed}; elsewhere {reach}.")
            : Markup.Of($"<strong>The data alone do not bound {listed}</strong>: {reach}{fate.Fitted}.");
    }

    /// <summary>Each parameter is named once, under the worst verdict that it gets in any region.</summary>
    private IEnumerable<Markup> OfEachVerdict()
    {
        var left = result.OwnNames();
        foreach (var verdict in Verdicts)
        {
            if (left.FindAll(name => result.Regions.Any(region => Has(region, name, verdict))) is [_, ..] names)
            {
                var where = verdict == Verdict.Narrowed ? "wherever they are fitted" : "in one region or more";
                var predicate = Predicate(verdict, Named(names));
                yield return Markup.Of($"<strong>The data {predicate}</strong>{WithinRange(verdict, names.Count)} {where}.");
                left.RemoveAll(names.Contains);
            }
        }
    }

    /// <summary>What set the ends that neither the data nor a parameter's own limit did. Each region's warnings have them all.</summary>
    private IEnumerable<Markup> Causes()
    {
        var causes = result.Regions
            .SelectMany(region => region.Findings.Where(finding => finding.IndirectEnds.Any()), (region, finding) => (region, finding))
            .Where(one => one.finding.Update is null && !report.Knots.Has(one.finding.Allowed.Parameter))
            .GroupBy(one => (one.finding.Allowed.Parameter, one.finding.Causes), one => one.region)
            .GroupBy(regions => (regions.Key.Causes, Where: Where([.. regions])), regions => regions.Key.Parameter);
        return causes.Take(MostNamed)
            .Select(names => Markup.Of($"For {Named([.. names])}{names.Key.Where}, {names.Key.Causes!}."));
    }

    private IEnumerable<Markup> Pairs()
    {
        static IEnumerable<(string, string)> PairsOf(RegionResult region) => region.Findings.Index().SelectMany(one => region.Findings
            .Skip(one.Index + 1)
            .Where(other => one.Item.Partners.Contains(other.Allowed.Parameter))
            .Select(other => (one.Item.Allowed.Parameter, other.Allowed.Parameter)));

        // Neighbouring knots always make up for each other.
        var pairs = result.Regions.SelectMany(PairsOf).Distinct()
            .Where(pair => !report.Knots.Has(pair.Item1) || !report.Knots.Has(pair.Item2));
        foreach (var pair in pairs.Take(MostNamed))
        {
            var names = Markup.Names([pair.Item1, pair.Item2], MostNamed);
            var where = Where(region => PairsOf(region).Contains(pair))!;
            yield return Markup.Of($"<strong>{names} matter only together</strong>{where}: a change in one makes up for the other.");
        }
    }

    private IEnumerable<Markup> Surveys()
    {
        var disagreeing = result.Regions.Where(region => region.Surveys.Any(survey => !survey.Agrees)).ToList();
        if (disagreeing.Count > MostSurveys)
        {
            yield return Markup.Of($"<strong>Antibody surveys disagree with the best fit</strong>{Where(disagreeing)}.");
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
            .GroupBy(pattern => Where(region => region.Series.Any(pattern.IsIn), mostNamed: 3), pattern => pattern.Noun)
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

    /// <summary>Such as " in France and Spain". Null if it holds nowhere, and empty if there is only one region.</summary>
    private string? Where(Func<RegionResult, bool> holds, int mostNamed = MostNamed) =>
        result.Regions.Where(holds).ToList() is [_, ..] regions ? Where(regions, mostNamed) : null;

    private string Where(List<RegionResult> regions, int mostNamed = MostNamed) => regions.Count switch
    {
        _ when result.Regions.Count == 1 => "",
        var count when count == result.Regions.Count => " in every region",
        var count when count >= FewestWithAnException && count == result.Regions.Count - 1 =>
            $" in every region but {Words.Places([result.Regions.Except(regions).First().Region.Name])}",
        var count when count <= mostNamed => $" in {Words.Places(regions.ConvertAll(region => region.Region.Name))}",
        var count => $" in {Words.Number(count)} of {Words.Counted(result.Regions.Count, "region")}",
    };

    /// <summary>How a parameter fares over the regions. Those that fare alike share a sentence.</summary>
    /// <param name="Verdict">Null if it differs between regions.</param>
    /// <param name="Fitted">Where the parameter is fitted, in words.</param>
    /// <param name="Narrowed">Where the data narrow it, in words, if anywhere.</param>
    /// <param name="Open">Where they leave it open, if they narrow it somewhere but no more often.</param>
    private sealed record Fate(Verdict? Verdict, string Fitted, string? Narrowed, string? Open)
    {
        /// <summary>What the data say least of comes first.</summary>
        public int Rank => Verdict switch
        {
            Content.Verdict.Open => 0,
            Content.Verdict.Narrowed => 3,
            _ when Open is not null => 0,
            _ => Narrowed is null ? 1 : 2,
        };
    }
}
