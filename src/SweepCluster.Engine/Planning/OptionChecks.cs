using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Planning;

/// <summary>Checks the parts of a job that hold for all its regions or scenarios.</summary>
internal static class OptionChecks
{
    public static void Check(Job job, Model model)
    {
        if (job.Simulation is null)
        {
            Require.That(job.Regions.Count > 0, new(JobPart.Region), "There is no region to fit.");
            Require.That(job.Regions.Count <= Limits.Regions, new(JobPart.Region), $"A job may have {Limits.Regions:N0} regions at most.");
            Require.Names(job.Regions.Select(region => region.Name), JobPart.Region, "region");
        }

        Require.That(
            (long)(job.Simulation?.Scenarios.Count ?? job.Regions.Count) * model.Parameters.Count <= Limits.ParameterValues,
            new(job.Simulation is null ? JobPart.Region : JobPart.Scenario),
            $"The model's parameters times the regions or scenarios may come to {Limits.ParameterValues:N0} at most.");
        ProjectionChecks.Check(job.Projections, model);
        CheckReport(job, model);
        CheckFit(job.Fit);
        HubChecks.Check(job, model);
        if (job is { IsBayesian: true, Simulation: null })
        {
            PriorChecks.Check(job);
        }
    }

    private static void CheckFit(FitOptions fit)
    {
        static JobPlace At(string key) => new(JobPart.Fit, Key: key);

        Require.That(fit.Tolerance is >= 0 and <= 100, At("tolerance"), "tolerance must be from 0 to 100, where 0.1 means 10 %.");
        Require.Level(fit.Level, At("level"));
        Require.Between(fit.ShiftDays, -Limits.Days, Limits.Days, At("shift_days"));
    }

    private static void CheckReport(Job job, Model model)
    {
        static JobPlace At(string key) => new(JobPart.Report, Key: key);

        IEnumerable<Setting> Swept(string name, JobPlace place)
        {
            model.RequireParameter(name, place);
            var axes = job.Grid.Concat(job.Regions.SelectMany(region => region.Settings)).Where(s => s.IsAxis && s.Parameter == name);
            return axes.Any() ? axes : throw new JobException(place, $"{name} is not swept, so it has no axis to draw.");
        }

        var report = job.Report;
        Require.Between(report.Figures, 0, Limits.Regions, At("figures"));
        Require.That(
            report.Surface.Count == 0 || (report.Surface is [var x, var y] && x != y),
            At("surface"),
            "A surface needs two different axes.");
        foreach (var name in report.Surface)
        {
            Swept(name, At("surface"));
        }

        if (report.Histogram is var (parameter, value))
        {
            Require.That(
                Swept(parameter, At("histogram")).Any(axis => axis.Values.Contains(value)),
                At("histogram"),
                $"{value} is not one of the values of {parameter}.");
        }
    }
}
