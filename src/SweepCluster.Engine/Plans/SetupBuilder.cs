using SweepCluster.Engine.Compiler;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Simulators;

namespace SweepCluster.Engine.Plans;

/// <summary>Turns a job's regions or scenarios into setups, sharing all that they have in common, and checks each.</summary>
internal sealed class SetupBuilder
{
    private readonly Job job;
    private readonly Model model;
    private readonly Series fitted;
    private readonly Timeline timeline;
    private readonly Dictionary<(string, Coverage), Family> families = [];
    private Grid? latest;
    private double points;
    private long entries;

    private SetupBuilder(Job job, Model model, Series fitted, double rowLength) =>
        (this.job, this.model, this.fitted, timeline) = (job, model, fitted, Timeline.For(model.Definition, rowLength));

    public static Setup[] Build(Job job, Model model, Series fitted)
    {
        SettingChecks.Check(job.Grid, model, index: null);
        var day = model.Definition.DayLength;
        if (job.Simulation is not { } simulation)
        {
            return [.. job.Regions.Select(new SetupBuilder(job, model, fitted, day).ForRegion)];
        }

        // A year is no whole number of days, and a final size read before the end would be too small.
        var aboutDaily = model.IsContinuous ? simulation.Until / Math.Ceiling(simulation.Until / day - 1e-9) : day;
        var builder = new SetupBuilder(job, model, fitted, simulation.Every ?? aboutDaily);
        var rows = (int)Math.Min(Limits.Steps + 1, simulation.Until / builder.timeline.RowLength + 1e-9);
        return [.. simulation.Scenarios.Select((s, i) => builder.Make(i, s.Name, s.Settings, s.Inputs, rows, [], null))];
    }

    private static Coverage CoverageOf(Observation[] observations) =>
        observations.Any(observation => observation.Span > 1) ? Coverage.Spans
        : observations.Length > 0 && observations[^1].Day >= observations.Length ? Coverage.Gaps
        : Coverage.EveryDay;

    private Setup ForRegion(Region region, int index)
    {
        RegionChecks.Check(region, index, job, model);
        Observation[] used = [.. region.Observations.Where(observation => job.Fit.Loss == LossKind.Rms || observation.Count >= 0)];
        Require.That(
            used.Length > 0, new(JobPart.Region) { Index = index }, $"{region.Name} has only negative counts, which have no likelihood.");
        return Make(index, region.Name, region.Settings, region.Inputs, used[^1].Day, used, region.FirstCount);
    }

    private Setup Make(
        int index,
        string name,
        IReadOnlyList<Setting> own,
        IReadOnlyList<InputSeries> inputs,
        int rows,
        Observation[] counts,
        double? first)
    {
        var place = new JobPlace(job.Simulation is null ? JobPart.Region : JobPart.Scenario) { Index = index };
        SettingChecks.Check(own, model, index);
        Require.That(
            timeline.Steps(rows) <= Limits.Steps,
            job.Simulation is null ? place : new(JobPart.Simulation, Key: "until"),
            $"A simulation may take {Limits.Steps:N0} steps at most, and {name} would take more. Shorten it, or lengthen the step.");

        Setting[] settings =
        [
            .. job.Grid.Select(shared => own.FirstOrDefault(setting => setting.Parameter == shared.Parameter) ?? shared),
            .. own.Where(setting => job.Grid.All(shared => shared.Parameter != setting.Parameter)),
        ];
        var (bindings, values) = (new Binding[model.Parameters.Count], new double[model.Parameters.Count]);
        Array.Fill(bindings, new Binding.Default());
        var axes = new List<Setting>();
        foreach (var setting in settings)
        {
            var parameter = model.FindParameter(setting.Parameter);
            values[parameter] = setting.Values[0];
            bindings[parameter] = setting.IsAxis ? new Binding.Axis(axes.Count)
                : own.Contains(setting) ? new Binding.Regional()
                : new Binding.Constant(setting.Values[0]);
            if (setting.IsAxis)
            {
                axes.Add(setting);
            }
        }

        var grid = GridOf(axes, index);
        var key = (string.Concat(bindings.Select(b => b is Binding.Axis axis ? $"{axis.Index}," : b.GetType().Name)), CoverageOf(counts));
        var isFirst = !families.TryGetValue(key, out var family);
        family ??= families[key] = new(new(model, bindings), timeline, new(fitted, key.Item2), job.Fit.Loss);
        var feed = new Feed
        {
            Timeline = timeline,
            Rows = rows,
            DayLength = model.Definition.DayLength,
            Parameters = values,
            Inputs = RegionChecks.InputsInOrder(inputs, model, place, name),
            FirstCount = first ?? double.NaN,
            Observations = counts,
        };
        var setup = new Setup(index, name, settings, grid, family, feed);
        SetupChecks.Check(setup, job, place, isFirst);
        return setup;
    }

    private Grid GridOf(List<Setting> axes, int index)
    {
        var place = new JobPlace(JobPart.Setting, axes.MaxBy(axis => axis.Values.Count)?.Parameter) { Index = index };
        Require.That(axes.Count <= Limits.Axes, place, $"A grid may have {Limits.Axes} axes at most, and this has {axes.Count}.");

        var (most, what) = job.Simulation is null ? (Limits.Points, "points over all regions") : (Limits.Runs, "runs over all scenarios");
        points += axes.Aggregate(1.0, (product, axis) => product * axis.Values.Count);
        entries += axes.Sum(axis => axis.Values.Count);
        Require.That(points <= most, place, $"A grid may have {most:N0} {what}, and this has more. Use fewer values.");
        Require.That(
            entries <= Limits.ProfileEntries,
            place,
            $"The axes of all regions together may have {Limits.ProfileEntries:N0} values at most. Use fewer values or regions.");
        return latest = latest is not null && latest.Axes.SequenceEqual(axes) ? latest : new(axes);
    }
}
