namespace SweepCluster.Reports.Content;

/// <summary>What the data say of the parameters over all regions. Parameters that fare alike share a sentence.</summary>
internal sealed class ParameterHeadlines(Report report)
{
    private const int MostNamed = 6;

    /// <summary>With more groups of parameters that fare alike than this, a sentence is given to each verdict.</summary>
    private const int MostGroups = 5;

    private static readonly Verdict[] Verdicts = Enum.GetValues<Verdict>();

    private readonly SweepResult result = report.Result;

    public IEnumerable<Markup> All() => [.. Parameters(), .. Causes(), .. Pairs()];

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
        .GroupBy(name => result.InRegions(region => Has(region, name, verdict)))
        .Where(names => names.Key is not null)
        .Select(names => Markup.Of($"<strong>The data {Predicate(verdict, Named([.. names]))}</strong>{names.Key!}.")));

    private Fate FateOf(string name)
    {
        var verdicts = result.Regions.Select(region => region.Finding(name)).OfType<AxisFinding>().Select(ReportedParameter.VerdictOf);
        var isMostlyOpen = verdicts.Count(verdict => verdict == Verdict.Open) >= verdicts.Count(verdict => verdict == Verdict.Narrowed);
        var narrowed = result.InRegions(region => Has(region, name, Verdict.Narrowed));
        return new(
            verdicts.Distinct().ToList() is [var only] ? only : null,
            result.InRegions(region => region.Finding(name) is not null)!,
            narrowed,
            isMostlyOpen && narrowed is not null ? result.InRegions(region => Has(region, name, Verdict.Open)) : null);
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
            .GroupBy(regions => (regions.Key.Causes, Where: result.InRegions([.. regions])), regions => regions.Key.Parameter);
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
            var where = result.InRegions(region => PairsOf(region).Contains(pair))!;
            yield return Markup.Of($"<strong>{names} matter only together</strong>{where}: a change in one makes up for the other.");
        }
    }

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
