using SweepCluster.Engine.Results;
using SweepCluster.Reports.Text;

namespace SweepCluster.Reports.Content;

/// <summary>How far the data confine a parameter within the range that the spec gave it.</summary>
internal enum Verdict
{
    Open,
    NoLowerLimit,
    NoUpperLimit,
    Narrowed,
}

/// <summary>A fitted parameter, or one derived from fitted ones, with the value and the interval that a summary leads with.</summary>
/// <param name="Value">The estimate. Beside a credible interval it is the posterior median, which cannot lie outside it.</param>
/// <param name="Finding">Null for a derived parameter.</param>
internal sealed record ReportedParameter(string Name, double Value, Interval Allowed, AxisFinding? Finding)
{
    public bool IsDerived => Finding is null;

    public bool IsOpen => Finding is not null && VerdictOf(Finding) == Verdict.Open;

    public string ValueText => Words.Fitted(Value, Allowed);

    /// <summary>The fitted parameters in the order of the findings, and then the derived ones.</summary>
    public static List<ReportedParameter> Of(RegionResult region)
    {
        var estimate = region.Estimated();
        var reported = new List<ReportedParameter>();
        foreach (var finding in region.Findings)
        {
            Add(finding.Allowed, finding);
        }

        IEnumerable<Interval> leading = region.Posterior is { } posterior
            ? posterior.Marginals.Select(marginal => marginal.Interval).Concat(posterior.Derived)
            : estimate.Intervals.Take(1).SelectMany(set => set.Intervals);
        foreach (var interval in leading.Where(interval => region.Finding(interval.Parameter) is null))
        {
            Add(interval, null);
        }

        return reported;

        void Add(Interval allowed, AxisFinding? finding)
        {
            var name = allowed.Parameter;
            reported.Add(new(name, MedianOf(region, name) ?? estimate.Parameters.ValueOf(name), allowed, finding));
        }
    }

    /// <summary>
    /// The columns of a table of regions: what they fit for themselves, and what is derived from it if that is little or is R0.
    /// </summary>
    public static List<string> LeadingNames(SweepResult result)
    {
        const int FewColumns = 4;
        var names = result.OwnNames();
        var derived = result.Regions.SelectMany(Of).Where(parameter => parameter.IsDerived).Select(parameter => parameter.Name)
            .Except(names).ToList();
        return [.. names, .. derived.Where(name => names.Count + derived.Count <= FewColumns || name == result.Job.Model.Roles.R0)];
    }

    /// <summary>Null unless the parameter was sampled.</summary>
    public static double? MedianOf(RegionResult region, string name) =>
        region.Posterior?.Marginals.FirstOrDefault(marginal => marginal.Prior.Parameter == name)?.Median;

    public static Verdict VerdictOf(AxisFinding finding) => finding switch
    {
        { IsOpen: true } or { ReachesLowEnd: true, ReachesHighEnd: true } => Verdict.Open,
        { ReachesLowEnd: true } => Verdict.NoLowerLimit,
        { ReachesHighEnd: true } => Verdict.NoUpperLimit,
        _ => Verdict.Narrowed,
    };

    /// <summary>What the leading values are, as a noun.</summary>
    public static string ValueName(SweepResult result) => result.Job.Posterior is null ? "estimate" : "posterior median";

    /// <summary>How the leading intervals were found, such as "95 % calibrated profile interval". Empty if nothing is free.</summary>
    public static string Basis(IEnumerable<RegionResult> regions) =>
        string.Join(" or ", regions.SelectMany(region => region.Findings).Select(finding => finding.Basis).Distinct());
}
