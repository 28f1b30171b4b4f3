using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Planning;

/// <summary>Checks that every forecast of a job can be written as its hub wants it.</summary>
internal static class HubChecks
{
    private const int LongestPart = 32;

    public static void Check(Job job, Model model)
    {
        if (job.Report.Hub is not { } hub)
        {
            return;
        }

        Require.That(job.Forecast is not null, At(null), "A hub is sent forecasts, and this job makes none.");
        Require.That(!job.Regions.Any(region => region.IsNumbered), At(null), "A hub's files need dates, and these times are numbers.");
        Require.That(
            hub.Model is null || (hub.Model.Split('-') is [var team, var name] && IsPartOfId(team) && IsPartOfId(name)),
            At("model"),
            $"A hub's model is named like \"MyTeam-seir_2\": two parts of 1 to {LongestPart} ASCII letters, digits or underscores.");
        Require.That(hub.FirstHorizon is 0 or 1, At("first_horizon"), $"first_horizon must be 0 or 1, not {hub.FirstHorizon}.");
        CheckTargets(hub, [.. SeriesReader.Read(job, model).Select(one => one.Name)]);
        CheckLocations(hub, job);
    }

    /// <summary>The names of the regions that are fitted at any origin.</summary>
    public static IEnumerable<string> ForecastRegions(this Job job) =>
        (job.Backtest?.Earlier ?? []).Prepend(job).SelectMany(fit => fit.Regions).Select(region => region.Name).Distinct();

    private static JobPlace At(string? key, string? name = null) => new(JobPart.Hub, name, key);

    private static bool IsPartOfId(string part) =>
        part.Length is > 0 and <= LongestPart && part.All(c => char.IsAsciiLetterOrDigit(c) || c == '_');

    private static void CheckTargets(HubOptions hub, List<string> series)
    {
        var known = string.Join(", ", series);
        if (hub.Target is { } only)
        {
            Require.Name(only, At("target"));
            Require.That(
                series.Count == 1 && hub.Targets.Count == 0,
                At("target"),
                $"One target cannot name the series {known}. Give a table, as in {{ \"{series[0]}\" = \"{only}\" }}.");
        }

        CheckNames(hub.Targets, "target", "target");
        if (hub.Targets.FirstOrDefault(target => !series.Contains(target.Ours)) is { Ours: var unknown })
        {
            throw new JobException(At("target", unknown), $"There is no series '{unknown}'. The series are: {known}.");
        }
    }

    private static void CheckLocations(HubOptions hub, Job job)
    {
        CheckNames(hub.Locations, "locations", "location code");
        var coded = hub.Locations.Select(location => location.Ours).ToHashSet();
        if (coded.Count > 0 && job.ForecastRegions().FirstOrDefault(region => !coded.Contains(region)) is { } uncoded)
        {
            throw new JobException(
                At("locations"), $"The region '{uncoded}' has no location code. Give each region one, or leave this one out of the fit.");
        }
    }

    /// <summary>Two series or regions under one name would give a hub two values for one row.</summary>
    private static void CheckNames(IReadOnlyList<HubName> names, string key, string what)
    {
        foreach (var name in names)
        {
            Require.Name(name.Theirs, At(key, name.Ours));
        }

        Require.Distinct(names.Select(name => name.Ours), (_, ours) => At(key, ours), "name");
        Require.Distinct(names.Select(name => name.Theirs), (index, _) => At(key, names[index].Ours), what);
    }
}
