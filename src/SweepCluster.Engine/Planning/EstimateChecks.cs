using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Planning;

/// <summary>Checks the parameters that a job estimates with no grid.</summary>
internal static class EstimateChecks
{
    public static int MostParameters(Job job) => job.IsBayesian ? Limits.SampledParameters : Limits.FreeParameters;

    public static void Check(Job job, Model model)
    {
        Require.That(
            job.Estimate.Count <= MostParameters(job),
            new(JobPart.Estimate),
            $"A job may estimate {MostParameters(job):N0} parameters at most, and this has {job.Estimate.Count:N0}.");
        Require.Distinct(job.Estimate.Select(one => one.Parameter), (_, name) => new(JobPart.Estimate, name), "estimated parameter");
        foreach (var estimated in job.Estimate)
        {
            CheckRange(estimated, model);
            CheckIsNotSet(estimated, job);
        }
    }

    /// <summary>Checks what shows only once every region knows its free parameters.</summary>
    public static void CheckGroups(Job job, IReadOnlyCollection<RegionGroup> groups)
    {
        var acting = groups.SelectMany(group => group.Regions).SelectMany(region => region.Free.Parameters).Select(one => one.Name)
            .ToHashSet();
        foreach (var name in job.Estimate.Select(one => one.Parameter).Where(name => !acting.Contains(name)))
        {
            var why = job.Regions.All(region => region.Sets(name))
                ? "every region sets it"
                : "has no effect on what is fitted with these settings";
            throw new JobException(new(JobPart.Estimate, name), $"{name} is estimated, but {why}. Remove it.");
        }

        // Priors make up for observations.
        if (!job.IsBayesian)
        {
            var regions = groups.SelectMany(group => group.Regions);
            CheckCounts(regions.Select(region => new Fitted(region.Free.Parameters.Count(one => !one.IsShared), [region])));
            CheckCounts(groups.Select(group => new Fitted(group.Parameters, group.Regions)));
        }
    }

    /// <summary>Whether a region gives a parameter values or a formula of its own.</summary>
    public static bool Sets(this Region region, string parameter) =>
        region.Settings.Any(setting => setting.Parameter == parameter) || region.Formulas.Any(formula => formula.Parameter == parameter);

    private static void CheckCounts(IEnumerable<Fitted> all)
    {
        var lacking = all.Where(one => one.Parameters > one.Observations).ToList();
        if (lacking is not [var first, ..])
        {
            return;
        }

        var region = first.Regions[0];
        throw new JobException(new(JobPart.Region) { Index = region.Index }, $"{first.Lack(region.Name)} Fix some parameters, or add data.")
        {
            LackingData = [.. lacking.SelectMany(one => one.Regions, (one, each) => new SkippedRegion(each.Name, one.Lack("It")))],
        };
    }

    private static void CheckRange(EstimatedParameter estimated, Model model)
    {
        var (name, from, to) = estimated;
        var place = new JobPlace(JobPart.Estimate, name);
        var parameter = model.Parameters[model.RequireParameter(name, place)];
        Require.That(
            from < to && (estimated.Prior is not null || double.IsFinite(to - from)),
            place,
            $"{name} needs two {(estimated.Prior is null ? "finite " : "")}limits, the lower first.");
        Require.That(!estimated.LogScale || estimated.Prior is null, place, $"{name} has a prior, so it cannot have a log scale.");
        Require.That(!estimated.LogScale || from > 0, place with { Key = "from" }, $"On a log scale, {name} must start above 0.");
        Require.That(
            estimated.Start is not { } start || (start >= from && start <= to),
            place with { Key = "start" },
            $"The start of {name} must lie from {from} to {to}.");
        Require.That(
            FreeParameter.Of(estimated, model) is not null,
            place,
            $"{name} must be {string.Join(" and ", parameter.Bounds())}, which leaves nothing of the range from {from} to {to}.");
    }

    private static void CheckIsNotSet(EstimatedParameter estimated, Job job)
    {
        var name = estimated.Parameter;
        var place = new JobPlace(JobPart.Estimate, name);
        Require.That(
            job.Grid.All(setting => setting.Parameter != name), place, $"{name} is both in the grid and estimated. Keep one of the two.");
        if (!estimated.Shared)
        {
            return;
        }

        foreach (var (index, region) in job.Regions.Index().Where(region => region.Item.Sets(name)))
        {
            throw new JobException(
                new(JobPart.Setting, name) { Index = index },
                $"{name} is shared, with one value for all regions, so {region.Name} cannot set it. Remove this, or shared = true.");
        }
    }

    /// <summary>Some parameters, and the regions whose observations must settle them.</summary>
    private sealed record Fitted(int Parameters, IReadOnlyList<RegionPlan> Regions)
    {
        public double Observations => Regions.Sum(region => region.Scale.Observations);

        public string Lack(string subject) => $"{subject} {(Regions.Count == 1 ? "has" : "and the regions that share its parameters have")}"
            + $" more parameters to fit ({Parameters}) than observations ({Observations}).";
    }
}
