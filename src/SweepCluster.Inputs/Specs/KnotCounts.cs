using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Planning;
using SweepCluster.Inputs.Data.Sections;
using SweepCluster.Inputs.Models;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Gives each index over time its groups: one at time 0, and as many more as reach the end of the data or forecast.</summary>
internal static class KnotCounts
{
    /// <param name="written">The model, with one entry for each array.</param>
    /// <param name="overTime">The model file's entries of the indices to count.</param>
    /// <param name="expanded">The model with any counts, which serves to read the data.</param>
    public static ModelDefinition Fit(
        ModelDefinition written, List<TomlValue> overTime, TomlSection spec, ModelDefinition expanded, KnownData known)
    {
        var simulation = spec.Section("simulate");
        var data = simulation is null ? FitSpec.OutlineOf(spec, PriorParameters.AddTo(expanded, spec), known) : null;
        double EndOf(ModelIndex index)
        {
            if (data is null)
            {
                var start = simulation!.Find("start")?.AsDate();
                return new SettingReader(expanded, isFit: false).Time(simulation.Require("until", "200"), start);
            }

            return ForecastSection.Options(spec) is { } forecast && !IsFittedWithoutPrior(index, spec, expanded)
                ? EndOfForecast(data with { Forecast = forecast with { Origin = known.Origin?.Moment } }, spec)
                : Latest(data, (region, series) => region.MeasurementsOf(series).Max(one => one.Time));
        }

        ModelIndex Counted(ModelIndex index)
        {
            if (overTime.Find(entry => entry.Key == index.Name) is not { } entry)
            {
                return index;
            }

            var last = EndOf(index);
            var count = 1 + Math.Ceiling(Math.Max(0, last / ModelSections.SpacingOf(entry)!.Value - 1e-9));
            return count <= Limits.Groups
                ? index with { Count = (int)count }
                : throw entry.Error(
                    $"To reach time {last:G6}, {index.Name} needs {count:N0} groups, and an index may have {Limits.Groups:N0} at most.");
        }

        return written with { Indices = [.. written.Indices.Select(Counted)] };
    }

    /// <summary>Nothing would settle such knots after the data, so the last one holds through the forecast.</summary>
    private static bool IsFittedWithoutPrior(ModelIndex index, TomlSection spec, ModelDefinition model)
    {
        var arrays = ModelArray.OfParameters(model);
        bool RunsOverIndex(TomlValue entry) =>
            arrays.TryGetValue(ElementName.ArrayOf(entry.Key), out var array) && array.Dimensions.Any(one => one.Index == index.Name);

        var fitted = spec.Section("estimate")?.Entries.Where(RunsOverIndex).ToList() ?? [];
        return fitted.Count > 0 && !fitted.Exists(entry => entry.Kind == TomlKind.Section && entry.AsSection().Find("prior") is not null);
    }

    private static double EndOfForecast(Job job, TomlSection spec)
    {
        try
        {
            var future = new FutureReports(job);
            return Latest(job, (region, series) => future.Of(region, series)[^1].Measurement.Time);
        }
        catch (JobException fault)
        {
            throw spec.Locate(fault, "forecast", fault.Place.Key);
        }
    }

    /// <summary>Over all regions and series, in the model's unit.</summary>
    /// <param name="timeOf">Gives a time as a measurement has it.</param>
    private static double Latest(Job job, Func<Region, int, double> timeOf) => job.Regions.Max(region =>
        (region.IsNumbered ? 1 : job.Model.DayLength) * region.SeriesWithValues().Max(series => timeOf(region, series)));
}
