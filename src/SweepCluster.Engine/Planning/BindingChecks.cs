using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Planning;

/// <summary>Checks what shows only once a region's or scenario's settings meet the model.</summary>
internal static class BindingChecks
{
    /// <param name="isFirst">Whether no earlier region has its kernels. Some faults are the same in all that share them.</param>
    public static void Check(RegionPlan region, Job job, JobPlace place, bool isFirst)
    {
        if (isFirst)
        {
            CheckNoneIsMissing(region, job);
            CheckAxesAct(region, job);
        }

        if (double.IsNaN(region.Inputs.FirstCount))
        {
            CheckFirstCountIsUnused(region, job, place);
        }

        // A constraint is refused here if no point can keep it. Among many regions, one that has no points is reported at the end.
        var mayDifferBy = job.Regions.Count <= 1 ? Dependence.Axes : Dependence.Axes | Dependence.Region;
        foreach (var (constraint, value) in region.Free.Kernels.BrokenAt(region.Inputs, region.FreePointAt(0)))
        {
            if (!constraint.Value.DependsOn(mayDifferBy))
            {
                throw new JobException(place, $"With these settings {constraint.Describe(value)}.");
            }
        }

        region.Free.Kernels.Get<FixedNoises>().Check(region, job.IsRandom ? Dependence.Axes : mayDifferBy);
        if (job.IsRandom)
        {
            region.Free.Kernels.Get<FixedArguments>().Check(region);
        }

        var most = EstimateChecks.MostParameters(job);
        Require.That(region.Free.Parameters.Count <= most, place, $"A region may fit {most:N0} parameters at most.");
        if (job.IsBayesian)
        {
            PriorChecks.Check(region, job);
        }
    }

    /// <summary>Says which settings have taken the place of a parameter.</summary>
    public static string WhyDisplaced(BoundModel bound, int parameter)
    {
        IEnumerable<int> Causes(int one) =>
            bound.Users(one).SelectMany(user => bound.Bindings[user] is Binding.Default ? Causes(user) : [user]);

        string[] names = [.. Causes(parameter).Distinct().Select(cause => bound.Model.Parameters[cause].Name)];
        return $"{string.Join(" and ", names)} {(names.Length == 1 ? "is" : "are")} set";
    }

    /// <summary>A simulation that records every state and output, with its draws if it is random.</summary>
    public static Recurrence RunOf(KernelCache kernels, Job job) => job.IsRandom
        ? kernels.Random(new Recorder(kernels.Bound.Model.Series), kernels.Timeline)
        : kernels.Trace(kernels.Bound.Model.Series, kernels.Timeline, null).Recurrence;

    private static JobPlace At(RegionPlan region, string parameter) => new(JobPart.Setting, parameter) { Index = region.Index };

    private static IEnumerable<(Parameter Parameter, Formula? Default)> LeftToDefault(BoundModel bound) =>
        bound.Model.Parameters.Zip(bound.Model.Defaults).Where((_, i) => bound.Bindings[i] is Binding.Default && !bound.IsDisplaced[i]);

    private static void CheckNoneIsMissing(RegionPlan region, Job job)
    {
        if (LeftToDefault(region.Kernels.Bound).FirstOrDefault(one => one.Default is null).Parameter is { } parameter)
        {
            var about = parameter.About.Length == 0 ? "" : $" ({parameter.About})";
            var where = parameter.Array is null ? "in the grid" : "under [arrays], in the grid";
            throw new JobException(
                At(region, parameter.Name),
                $"{region.Name} needs a value for {parameter.Name}{about}. "
                + $"Set it {where} or in the {(job.Simulation is null ? "region, or estimate it" : "scenario")}.");
        }
    }

    private static void CheckFirstCountIsUnused(RegionPlan region, Job job, JobPlace place)
    {
        static bool Uses(Formula? formula) => formula?.Names.Any(name => name.Text == Model.FirstCount) == true;

        var bound = region.Kernels.Bound;
        var user = LeftToDefault(bound).FirstOrDefault(one => Uses(one.Default)).Parameter;
        var others = bound.Bindings.OfType<Binding.Derived>().Select(derived => derived.Formula).Concat(bound.OtherUses);
        if (user is not null || bound.Model.Equations.Concat(others).Any(Uses))
        {
            var lack = job.Simulation is null ? $"{region.Name} has no count on day 0" : "A simulation has no count on day 0";
            throw new JobException(place, user is null
                ? $"{lack}, which the model names as {Model.FirstCount}. Give the model a parameter in its place."
                : $"{lack}, from which {user.Name} takes its default. Set {user.Name}.");
        }
    }

    private static void CheckAxesAct(RegionPlan region, Job job)
    {
        var kernels = region.Kernels;
        var model = kernels.Bound.Model;
        var observed = job.Simulation is null ? kernels.WithDraws : RunOf(kernels, job);
        var acting = Node.DependenceOf(observed.Initial.Concat(observed.Updates));

        // A table may well have columns that only a fit's loss reads, or that one scenario makes idle.
        var swept = region.Grid.Axes.Take(region.Grid.FirstColumn);
        if (swept.Where((_, axis) => (acting & Node.Axis(axis)) == 0).FirstOrDefault() is { } setting)
        {
            var parameter = model.FindParameter(setting.Parameter);
            var where = job.Simulation is null ? "on the fitted output" : "on any state or output";
            var why = kernels.Bound.IsDisplaced[parameter]
                ? $"once {WhyDisplaced(kernels.Bound, parameter)}"
                : $"{where} with these settings";
            throw new JobException(At(region, setting.Parameter), $"{setting.Parameter} is swept but has no effect {why}. Remove it.");
        }
    }
}
