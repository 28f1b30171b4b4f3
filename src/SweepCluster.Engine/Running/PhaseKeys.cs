using System.Security.Cryptography;
using System.Text;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Methods.Forecasting;

namespace SweepCluster.Engine.Running;

/// <summary>A hash of all that a phase depends on. Two sweeps with the same key for a phase get the same results from it.</summary>
internal sealed record PhaseKey(string Phase, string Hash);

/// <summary>Tells which phases and origins of one sweep another can keep.</summary>
internal static class PhaseKeys
{
    /// <summary>The first is that of the phase on which all the others depend. Catalogs store it, so its hash must never change.</summary>
    public static PhaseKey[] Of(Job job, IReadOnlyList<IModule> modules)
    {
        var common = SHA256.HashData(JobCodec.Encode(modules.Aggregate(Common(job), (rest, module) => module.WithoutSettings(rest))));
        var keys = new List<PhaseKey>();
        foreach (var kind in modules.Where(module => module.IsAskedFor(job)).SelectMany(module => module.PhaseKinds))
        {
            var followed = keys.Find(key => key.Phase == kind.Follows)?.Hash;
            var own = JobCodec.Encode(kind.Settings(job, new() { Model = job.Model }));
            var hash = SHA256.HashData([.. common, .. Encoding.UTF8.GetBytes(kind.Name + followed), .. own]);
            keys.Add(new(kind.Name, Shorten(hash)));
        }

        return [.. keys];
    }

    /// <summary>
    /// A hash of all that the forecast of a job's own origin depends on, whether or not it is an earlier one of some back-test. It is no
    /// phase's key, so a sweep that has the forecast is not taken to have the phases that lead to it.
    /// </summary>
    public static string OfOrigin(Job job)
    {
        var forecast = Of(job, Modules.All).Single(key => key.Phase == ForecastModule.PhaseName);
        return Shorten(SHA256.HashData(Encoding.UTF8.GetBytes($"origin {forecast.Hash}")));
    }

    /// <summary>The keys of a job's earlier origins and then of its own, or none if it has no forecast.</summary>
    public static string[] OfOrigins(Job job) =>
        job.Forecast is null ? [] : [.. (job.Backtest?.Earlier ?? []).Append(job).Select(OfOrigin)];

    /// <summary>The job with no axis saying whether it is a range, which makes no difference to a grid.</summary>
    public static Job WithoutRanges(Job job) => job with
    {
        Grid = WithoutRanges(job.Grid),
        Regions = [.. job.Regions.Select(region => region with { Settings = WithoutRanges(region.Settings) })],
    };

    /// <summary>
    /// What every phase depends on. It is found by taking away, so a setting that is new to jobs counts until it is named here.
    /// </summary>
    private static Job Common(Job job) => WithoutRanges(job with
    {
        Regions = [.. job.Regions.Select(region => region with { Surveys = [], Warnings = [] })],
        Skipped = [],
        Fit = job.Fit with { Tolerance = 0, Level = 0 },
        Projections = [],
        Report = new(),
        Sources = [],
    });

    private static string Shorten(byte[] hash) => Convert.ToHexStringLower(hash, 0, 16);

    private static Setting[] WithoutRanges(IReadOnlyList<Setting> settings) =>
        [.. settings.Select(setting => setting with { IsRange = null })];
}
