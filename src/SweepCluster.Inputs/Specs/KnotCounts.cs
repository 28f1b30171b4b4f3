using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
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
        var last = spec.Section("simulate") is { } keys
            ? new SettingReader(expanded, isFit: false).Time(keys.Require("until", "200"), keys.Find("start")?.AsDate())
            : LastTime(spec, expanded, known);
        ModelIndex Counted(ModelIndex index)
        {
            if (overTime.Find(entry => entry.Key == index.Name) is not { } entry)
            {
                return index;
            }

            var count = 1 + Math.Ceiling(Math.Max(0, last / ModelSections.SpacingOf(entry)!.Value - 1e-9));
            return count <= Limits.Groups
                ? index with { Count = (int)count }
                : throw entry.Error(
                    $"To reach time {last:G6}, {index.Name} needs {count:N0} groups, and an index may have {Limits.Groups:N0} at most.");
        }

        return written with { Indices = [.. written.Indices.Select(Counted)] };
    }

    private static double LastTime(TomlSection spec, ModelDefinition model, KnownData known)
    {
        var horizon = ForecastSection.Options(spec)?.Horizon;
        var sources = SeriesSection.All(spec).ConvertAll(one => one.Source());
        var all = FitSpec.RegionsOf(spec, PriorParameters.AddTo(model, spec), known)
            .SelectMany(region => SeriesSteps.Of(region, sources), (region, steps) => (Region: region, Steps: steps))
            .ToList();
        var origin = known.Origin?.Moment.Number ?? all.Max(one => one.Steps.LastReport(one.Region));
        double Ahead(Region region, SeriesSteps steps) => origin - steps.LastReport(region) + (horizon * steps.Step) ?? 0;
        return all.Max(one => (one.Region.IsNumbered ? 1 : model.DayLength) * (one.Steps.Last + Ahead(one.Region, one.Steps)));
    }
}
