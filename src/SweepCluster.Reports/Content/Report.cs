namespace SweepCluster.Reports.Content;

/// <summary>A result with the methods that report on it, and what they say together.</summary>
internal sealed record Report(SweepResult Result, IReadOnlyList<IMethodReport> Methods)
{
    /// <summary>How many threads may draw and write it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    public Job Job => Result.Job;

    public IReadOnlyList<RegionResult> Regions => Result.Regions;

    public Knots Knots { get; } = new(Result.Job);

    public IEnumerable<IMethodReport> MethodsInPageOrder => Methods.OrderBy(method => method.IsOnGrid);

    /// <summary>The gravest first: that of the model itself, and then the methods' from the last, whose answer leads.</summary>
    public IEnumerable<Doubt> Doubts =>
    [
        new(WarningKind.Misfit, "The model does not follow the data", HasIntervals ? ", so its intervals should not be trusted" : ""),
        .. Methods.Reverse().Select(method => method.Doubt).OfType<Doubt>(),
        new(WarningKind.Divergence, "Some iterations diverged", ", so the samples may miss a part of the posterior"),
    ];

    public bool HasIntervals => Regions.Any(region => region.Findings.Count > 0);

    /// <summary>What the leading values are, as a noun.</summary>
    public string ValueName =>
        Regions.Select(Leading).OfType<IntervalSet>().FirstOrDefault()?.Lead!.ValueName ?? Regions.PointName();

    /// <summary>What the data do to a parameter that is marked as open, as words to follow "what the data".</summary>
    public string OpenMeans => Job.IsBayesian ? "have hardly moved from its prior" : "leave open";

    /// <summary>What the leading intervals are called at the head of a column, or in a key.</summary>
    public string IntervalName => Job.IsBayesian ? "Credible interval" : "Allowed";

    /// <summary>What the drawn curves are, as a noun.</summary>
    public string CurveName => Job.IsRandom ? "median path" : ValueName;

    /// <summary>What the summary of a fit is called.</summary>
    public string SummaryName => Job switch
    {
        { Backtest: not null } => "The fit at the latest origin",
        { Forecast: not null } => "The fit",
        _ => "Summary",
    };

    public Markup LeadingSections(Gallery gallery) => Markup.Join(Methods.Select(method => method.LeadingSection(this, gallery)), "\n");

    /// <summary>The methods' own sections, which follow the regions'.</summary>
    public IEnumerable<Markup> Sections(Gallery gallery) => MethodsInPageOrder.SelectMany(method => method.Sections(this, gallery));

    public IEnumerable<IntervalSet> Intervals(RegionResult region) => Methods.SelectMany(method => method.Intervals(Job, region));

    public IEnumerable<IntervalSet> Intervals(RegionResult region, bool onGrid) =>
        Methods.Where(method => method.IsOnGrid == onGrid).SelectMany(method => method.Intervals(Job, region));

    /// <summary>The intervals that a summary leads with: the last that offer to.</summary>
    public IntervalSet? Leading(RegionResult region) => Intervals(region).LastOrDefault(set => set.Lead is not null);

    /// <summary>A curve's bands come from the method that leads.</summary>
    public string BandLevel(RegionResult region) => Words.Percent(Leading(region)?.Level ?? Job.Fit.Level);

    /// <summary>The fitted parameters, and then those that are derived from them and have an interval. A curve of knots is one.</summary>
    public List<ReportedParameter> Parameters(RegionResult region)
    {
        var leading = Leading(region);
        var fitted = region.FittedNames(Job);
        var values = (leading?.Best ?? []).Concat(region.Estimated().Parameters);
        var derived = (leading?.Intervals ?? []).Where(interval => !fitted.Contains(interval.Parameter));
        var all = fitted.Select(name => Of(name, region.Finding(name)?.Allowed)).Concat(derived.Select(one => Of(one.Parameter, one)));
        return [.. all.GroupBy(parameter => Knots.CurveOf(parameter.Name)?.Name ?? parameter.Name).Select(AsOne)];

        ReportedParameter AsOne(IGrouping<string, ReportedParameter> alike) =>
            Knots.Has(alike.First().Name) ? new(alike.Key, double.NaN, null, null) { Knots = [.. alike] } : alike.First();

        ReportedParameter Of(string name, Interval? allowed) => new(name, values.ValueOf(name), allowed, region.Finding(name));
    }

    /// <summary>
    /// The columns of a table of regions: what they fit for themselves, and what is derived from it if that is little or is R0.
    /// </summary>
    public List<string> LeadingNames()
    {
        const int FewColumns = 4;
        var names = Knots.Folded(Regions.SelectMany(region => region.FittedNames(Job)).Except(Result.SharedNames()));
        var derived = Regions.SelectMany(Parameters).Where(parameter => parameter.IsDerived).Select(parameter => parameter.Name)
            .Except(names).ToList();
        return [.. names, .. derived.Where(name => names.Count + derived.Count <= FewColumns || name == Job.Model.Roles.R0)];
    }
}
