namespace SweepCluster.Reports.Content;

/// <summary>How far the data confine a parameter within the range or the prior that the spec gave it.</summary>
internal enum Verdict
{
    /// <summary>Its posterior is hardly different from its prior.</summary>
    Unmoved,
    Open,
    NoLowerLimit,
    NoUpperLimit,

    /// <summary>Another parameter's limit, a bound of the model or the priors set an end of its interval.</summary>
    LimitedByOthers,

    /// <summary>Its posterior lies elsewhere than its prior, but is not much narrower.</summary>
    Shifted,

    /// <summary>Its listed values are too far apart for an interval.</summary>
    OneListedValue,
    Narrowed,
}

/// <summary>A fitted parameter, or one derived from fitted ones, with the value and the interval that a summary leads with.</summary>
/// <param name="Allowed">Null in a fit that worked out no intervals.</param>
/// <param name="Finding">Null there too, and for a derived parameter.</param>
internal sealed record ReportedParameter(string Name, double Value, Interval? Allowed, AxisFinding? Finding)
{
    /// <summary>If it stands for a whole curve, its knots. It then has no value or interval of its own.</summary>
    public IReadOnlyList<ReportedParameter> Knots { get; init; } = [];

    public bool IsDerived => Knots is [var first, ..] ? first.IsDerived : Finding is null && Allowed is not null;

    public bool IsOpen => Finding is not null && VerdictOf(Finding) is Verdict.Open or Verdict.Unmoved;

    public string ValueText => Knots.Count > 0 ? Words.Counted(Knots.Count, "knot") : Words.Fitted(Value, Allowed);

    /// <summary>For a curve, the least and the greatest value of its knots, in words that no one takes for an interval.</summary>
    public string Extremes(Func<double, int, string> rounded) =>
        $"least {rounded(Knots.Min(knot => knot.Value), 3)}, greatest {rounded(Knots.Max(knot => knot.Value), 3)}";

    public static Verdict VerdictOf(AxisFinding finding) => finding switch
    {
        { Update: PriorUpdate.Unmoved } => Verdict.Unmoved,
        { Update: PriorUpdate.Shifted } => Verdict.Shifted,
        { Update: PriorUpdate.Narrowed } => Verdict.Narrowed,
        { IsOpen: true } or { ReachesLowEnd: true, ReachesHighEnd: true } => Verdict.Open,
        { ReachesLowEnd: true } => Verdict.NoLowerLimit,
        { ReachesHighEnd: true } => Verdict.NoUpperLimit,
        _ when finding.IndirectEnds.Any() => Verdict.LimitedByOthers,
        { Share: > 0 } when finding.Allowed.Low == finding.Allowed.High => Verdict.OneListedValue,
        _ => Verdict.Narrowed,
    };

    /// <summary>How the leading intervals were found, such as "95 % calibrated profile interval". Empty if nothing is free.</summary>
    public static string Basis(IEnumerable<RegionResult> regions) =>
        string.Join(" or ", regions.SelectMany(region => region.Findings).Select(finding => finding.Basis).Distinct());
}
