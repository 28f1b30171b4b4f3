using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Reads <c>[forecast.hub]</c>.</summary>
internal static class HubSection
{
    private const string UsFips = "us-fips";

    /// <param name="job">With its back-test, whose regions need codes too.</param>
    public static Job AddTo(Job job, TomlSection root)
    {
        if (root.Section("forecast", "hub")?.Allow("model", "target", "first_horizon", "locations", "whole") is not { } keys)
        {
            return job;
        }

        var target = keys.Find("target");
        var hub = new HubOptions
        {
            Model = keys.Find("model")?.AsName(),
            Target = target is { Kind: not TomlKind.Section } ? target.AsName() : null,
            Targets = target is { Kind: TomlKind.Section } ? Names(target) : [],
            Locations = keys.Find("locations") is { } locations ? Locations(locations, job) : [],
            FirstHorizon = keys.Find("first_horizon")?.AsInteger() ?? new HubOptions().FirstHorizon,
            HasWholeValues = keys.Find("whole")?.AsBoolean() ?? false,
        };
        return job with { Report = job.Report with { Hub = hub } };
    }

    private static List<HubName> Locations(TomlValue locations, Job job)
    {
        if (locations.Kind == TomlKind.Section)
        {
            return Names(locations);
        }

        if (locations.Kind != TomlKind.Text || locations.AsName() != UsFips)
        {
            throw locations.Expected($"\"{UsFips}\" or a table such as {{ Ohio = \"39\" }}");
        }

        return [.. job.ForecastRegions().Select(region => new HubName(region, FipsCodes.Of(region) ?? throw NoState(region)))];

        InputException NoState(string region) => locations.Error(
            $"The region '{region}' has no FIPS code, since it is no state or territory of the United States. "
            + "Give a table of every region's code, or leave this one out of the fit.");
    }

    private static List<HubName> Names(TomlValue table) => table.AsSection().Entries is { Count: > 0 } entries
        ? [.. entries.Select(entry => new HubName(entry.Key, entry.AsName()))]
        : throw table.Error($"The table '{table.Key}' is empty. Fill it in, or leave it out.");
}
