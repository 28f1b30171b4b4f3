using SweepCluster.Engine.Compiler;
using SweepCluster.Engine.Formulas;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Plans;

/// <summary>Checks what shows only once a region's or scenario's settings meet the model.</summary>
internal static class SetupChecks
{
    /// <param name="isFirst">Whether it is the first of its family. The others have the same gaps and idle axes.</param>
    public static void Check(Setup setup, Job job, JobPlace place, bool isFirst)
    {
        if (isFirst)
        {
            CheckNoneIsMissing(setup, job);
            CheckAxesAct(setup, job);
        }

        if (double.IsNaN(setup.Feed.FirstCount))
        {
            CheckFirstCountIsUnused(setup, job, place);
        }

        // Among many regions, one that has no points is reported at the end and the others go on.
        var isAlone = job.Regions.Count <= 1;
        foreach (var (constraint, value) in setup.Family.BrokenAt(setup.Feed, setup.Grid.ValuesOf(0)))
        {
            if (!constraint.Value.DependsOn(isAlone ? Dependence.Axes : Dependence.Axes | Dependence.Region))
            {
                throw new JobException(place, $"With these settings {constraint.Describe(value)}.");
            }
        }

        if (job.Posterior is { } posterior)
        {
            foreach (var axis in setup.Grid.Axes.Where(axis => posterior.Priors.All(prior => prior.Parameter != axis.Parameter)))
            {
                throw new JobException(At(setup, axis.Parameter), $"{axis.Parameter} is swept, so the posterior needs a prior for it.");
            }
        }
    }

    /// <summary>Says which settings have taken the place of a parameter.</summary>
    public static string WhyDisplaced(Shape shape, int parameter)
    {
        IEnumerable<int> Causes(int one) =>
            shape.Users(one).SelectMany(user => shape.Bindings[user] is Binding.Default ? Causes(user) : [user]);

        string[] names = [.. Causes(parameter).Distinct().Select(cause => shape.Model.Parameters[cause].Name)];
        return $"{string.Join(" and ", names)} {(names.Length == 1 ? "is" : "are")} set";
    }

    private static JobPlace At(Setup setup, string parameter) => new(JobPart.Setting, parameter) { Index = setup.Index };

    private static IEnumerable<(Parameter Parameter, Formula? Default)> LeftToDefault(Shape shape) =>
        shape.Model.Parameters.Zip(shape.Model.Defaults).Where((_, i) => shape.Bindings[i] is Binding.Default && !shape.IsDisplaced[i]);

    private static void CheckNoneIsMissing(Setup setup, Job job)
    {
        foreach (var (parameter, _) in LeftToDefault(setup.Family.Shape).Where(one => one.Default is null))
        {
            var about = parameter.About.Length == 0 ? "" : $" ({parameter.About})";
            throw new JobException(
                At(setup, parameter.Name),
                $"{setup.Name} needs a value for {parameter.Name}{about}. "
                + $"Set it in the grid or in the {(job.Simulation is null ? "region" : "scenario")}.");
        }
    }

    private static void CheckFirstCountIsUnused(Setup setup, Job job, JobPlace place)
    {
        static bool Uses(Formula? formula) => formula?.Names.Any(name => name.Text == Model.FirstCount) == true;

        var shape = setup.Family.Shape;
        var user = LeftToDefault(shape).FirstOrDefault(one => Uses(one.Default)).Parameter;
        if (user is not null || shape.Model.Equations.Any(Uses))
        {
            var lack = job.Simulation is null ? $"{setup.Name} has no count on day 0" : "A simulation has no count on day 0";
            throw new JobException(place, user is null
                ? $"{lack}, which the model names as {Model.FirstCount}. Give the model a parameter in its place."
                : $"{lack}, from which {user.Name} takes its default. Set {user.Name}.");
        }
    }

    private static void CheckAxesAct(Setup setup, Job job)
    {
        var (family, model) = (setup.Family, setup.Family.Shape.Model);
        IEnumerable<Recurrence> observed = job.Simulation is null
            ? [family.Source]
            : model.Series.GroupBy(series => series.Delay).Select(all => family.Trace([.. all], family.Timeline, null).Recurrence);
        var acting = Node.DependenceOf(observed.SelectMany(recurrence => recurrence.Initial.Concat(recurrence.Updates)));
        foreach (var (axis, setting) in setup.Grid.Axes.Index().Where(axis => (acting & Node.Axis(axis.Index)) == 0))
        {
            var parameter = model.FindParameter(setting.Parameter);
            var why = family.Shape.IsDisplaced[parameter] ? $"once {WhyDisplaced(family.Shape, parameter)}"
                : job.Simulation is null ? "on the fitted output with these settings"
                : "on any state or output with these settings";
            throw new JobException(At(setup, setting.Parameter), $"{setting.Parameter} is swept but has no effect {why}. Remove it.");
        }
    }
}
