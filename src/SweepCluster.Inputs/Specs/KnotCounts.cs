using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Models;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Gives each index over time its groups: one at time 0, and as many more as reach the last observation of any region.</summary>
internal static class KnotCounts
{
    /// <param name="written">The model, with one entry for each array.</param>
    /// <param name="overTime">The model file's entries of the indices to count.</param>
    /// <param name="expanded">The model with any counts, which serves to read the data.</param>
    public static ModelDefinition Fit(ModelDefinition written, List<TomlValue> overTime, TomlSection spec, ModelDefinition expanded)
    {
        var last = spec.Section("simulate") is { } keys
            ? new SettingReader(expanded, isFit: false).Time(keys.Require("until", "200"), keys.Find("start")?.AsDate())
            : FitSpec.RegionsOf(spec, PriorParameters.AddTo(expanded, spec)).Max(region => LastTime(region, expanded));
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

    private static double LastTime(Region region, ModelDefinition model)
    {
        var times = region.Measurements.SelectMany(list => list, (_, one) => one.Time);
        var days = region.Observations.Select(one => (double)one.Day);
        return (region.IsNumbered ? 1 : model.DayLength) * times.Concat(days).Max();
    }
}
