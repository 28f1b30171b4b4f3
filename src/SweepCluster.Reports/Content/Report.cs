using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Text;

namespace SweepCluster.Reports.Content;

/// <summary>A result with the methods that report on it, and what they say together.</summary>
internal sealed record Report(SweepResult Result, IReadOnlyList<IMethodReport> Methods)
{
    public Job Job => Result.Job;

    public IReadOnlyList<RegionResult> Regions => Result.Regions;

    public IEnumerable<IMethodReport> MethodsInPageOrder => Methods.OrderBy(method => method.IsOnGrid);

    /// <summary>The gravest first: that of the model itself, and then the methods' from the last, whose answer leads.</summary>
    public IEnumerable<Doubt> Doubts => Methods.Reverse().Select(method => method.Doubt).OfType<Doubt>().Prepend(new(
        WarningKind.Misfit, "The model does not follow the data", HasIntervals ? ", so its intervals should not be trusted" : ""));

    public bool HasIntervals => Regions.Any(region => region.Findings.Count > 0);

    /// <summary>What the leading values are, as a noun.</summary>
    public string ValueName => Regions.Select(region => Leading(region)?.Lead!.ValueName).FirstOrDefault(name => name is not null) ?? "estimate";

    public IEnumerable<IntervalSet> Intervals(RegionResult region) => Methods.SelectMany(method => method.Intervals(Job, region));

    public IEnumerable<IntervalSet> Intervals(RegionResult region, bool onGrid) =>
        Methods.Where(method => method.IsOnGrid == onGrid).SelectMany(method => method.Intervals(Job, region));

    /// <summary>The intervals that a summary leads with: the last that offer to.</summary>
    public IntervalSet? Leading(RegionResult region) => Intervals(region).LastOrDefault(set => set.Lead is not null);

    /// <summary>A curve's bands come from the method that leads.</summary>
    public string BandLevel(RegionResult region) => Words.Percent(Leading(region)?.Level ?? Job.Fit.Level);

    /// <summary>The fitted parameters in the order of the findings, and then the derived ones.</summary>
    public List<ReportedParameter> Parameters(RegionResult region)
    {
        var leading = Leading(region);
        var derived = (leading?.Intervals ?? []).Where(interval => region.Finding(interval.Parameter) is null);
        return
        [
            .. region.Findings.Select(finding => Reported(finding.Allowed, finding)),
            .. derived.Select(interval => Reported(interval, null)),
        ];

        ReportedParameter Reported(Interval allowed, AxisFinding? finding)
        {
            var values = (leading?.Lead!.Values ?? []).Concat(region.Estimated().Parameters);
            return new(allowed.Parameter, values.ValueOf(allowed.Parameter), allowed, finding);
        }
    }

    /// <summary>
    /// The columns of a table of regions: what they fit for themselves, and what is derived from it if that is little or is R0.
    /// </summary>
    public List<string> LeadingNames()
    {
        const int FewColumns = 4;
        var names = Result.OwnNames();
        var derived = Regions.SelectMany(Parameters).Where(parameter => parameter.IsDerived).Select(parameter => parameter.Name)
            .Except(names).ToList();
        return [.. names, .. derived.Where(name => names.Count + derived.Count <= FewColumns || name == Job.Model.Roles.R0)];
    }
}
