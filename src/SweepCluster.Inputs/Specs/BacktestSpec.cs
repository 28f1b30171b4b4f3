using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs.Data.Sections;
using SweepCluster.Inputs.Toml;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Specs;

/// <summary>Reads a spec once for each of its origins, with the data that were known then.</summary>
internal static class BacktestSpec
{
    /// <summary>The reading at the latest origin that can be fitted, whose job has the others as its back-test.</summary>
    public static SpecJob Read(TomlSection root, TomlValue entry, SweepOptions? options)
    {
        // A misspelt key should not wait for the data.
        ForecastSection.Options(root);

        // Reading every row first finds the faults that belong to no origin, such as a name that the files never have.
        using var files = new OpenFiles();
        var model = SpecModel.Read(root, known: null).Definition;
        var outcomes = FitSpec.OutcomesOf(root, PriorParameters.AddTo(model, root), new(files));
        var origins = new ForecastOrigins(areDates: !SeriesSection.All(root)[0].Source().IsNumbered).Read(entry, outcomes);

        var fitted = new List<SpecJob>();
        var skipped = new List<SkippedOrigin>();

        // The latest comes first, since a fault that shows with the most data is the spec's own, and no origin's.
        foreach (var origin in Enumerable.Reverse(origins))
        {
            try
            {
                fitted.Insert(0, ReadAt(root, new(files, new(origin, model.DayLength)), options));
            }
            catch (CannotForecastException unfit)
            {
                skipped.Insert(0, new(origin, unfit.Message));
            }
            catch (InputException fault) when (fitted.Count > 0 || fault.Place.File != root.File)
            {
                throw new InputException(fault.Place, $"At the origin {origin}: {fault.Cause}");
            }
        }

        if (fitted is not [.. var earlier, var latest])
        {
            throw entry.Error($"Every origin is skipped. At {skipped[^1].Origin}: {skipped[^1].Reason}");
        }

        var names = fitted.SelectMany(one => one.Job.Regions).Select(region => region.Name).ToHashSet();
        var backtest = new Backtest
        {
            Earlier = earlier.ConvertAll(one => one.Job),
            Skipped = skipped,
            Outcomes = outcomes.FindAll(one => names.Contains(one.Region)),
        };
        return latest with
        {
            Job = latest.Job with { Backtest = backtest },
            Earlier = earlier,
            Warnings = [.. latest.Warnings, .. Describe(skipped)],
        };
    }

    /// <summary>One sentence for all the origins whose reasons differ only in their numbers.</summary>
    private static IEnumerable<string> Describe(List<SkippedOrigin> skipped) => skipped
        .GroupBy(one => string.Concat(one.Reason.Where(char.IsLetter)), (_, alike) => alike.ToList())
        .Select(alike => alike is [var only]
            ? $"The origin {only.Origin} is skipped. {only.Reason}"
            : $"The origins {List(alike.Select(one => $"{one.Origin}"))} are skipped. At {alike[0].Origin}: {alike[0].Reason}");

    /// <summary>Reads the spec again without the regions in which the engine finds too few data, until it finds none.</summary>
    /// <exception cref="CannotForecastException">No region is left.</exception>
    private static SpecJob ReadAt(TomlSection root, KnownData known, SweepOptions? options)
    {
        while (true)
        {
            var read = SpecJob.Read(root, known);
            try
            {
                return read with { Job = Sweep.Create(read.Job, options).Job };
            }
            catch (JobException fault) when (fault.LackingData.Count > 0)
            {
                known = known with { Refused = [.. known.Refused, .. fault.LackingData] };
            }
            catch (JobException fault)
            {
                throw read.Locate(fault);
            }
        }
    }
}
