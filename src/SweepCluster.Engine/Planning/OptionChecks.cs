using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Planning;

/// <summary>Checks the parts of a job that hold for all its regions or scenarios.</summary>
internal static class OptionChecks
{
    public static void Check(Job job, Model model)
    {
        if (job.Simulation is { } simulation)
        {
            CheckSimulation(simulation, job, model);
        }
        else
        {
            Require.That(job.Regions.Count > 0, new(JobPart.Region), "There is no region to fit.");
            Require.That(job.Regions.Count <= Limits.Regions, new(JobPart.Region), $"A job may have {Limits.Regions:N0} regions at most.");
            CheckNames(job.Regions.Select(region => region.Name), JobPart.Region, "region");
        }

        Require.That(
            (long)(job.Simulation?.Scenarios.Count ?? job.Regions.Count) * model.Parameters.Count <= Limits.ParameterValues,
            new(job.Simulation is null ? JobPart.Region : JobPart.Scenario),
            $"The model's parameters times the regions or scenarios may come to {Limits.ParameterValues:N0} at most.");
        if (job.Bootstrap is { } bootstrap)
        {
            CheckBootstrap(bootstrap, job);
        }

        if (job.Posterior is { } posterior)
        {
            CheckPosterior(posterior, job, model);
        }

        CheckProjections(job.Projections, model);
        CheckReport(job, model);
        CheckFit(job.Fit);
    }

    private static void CheckNames(IEnumerable<string> names, JobPart part, string what)
    {
        JobPlace Place(int index) => new(part, Key: "name") { Index = index };

        foreach (var (index, name) in names.Index())
        {
            Require.Name(name, Place(index));
        }

        Require.Distinct(names, (index, _) => Place(index), what);
    }

    private static void CheckFit(FitOptions fit)
    {
        static JobPlace At(string key) => new(JobPart.Fit, Key: key);

        Require.That(fit.Tolerance is >= 0 and <= 100, At("tolerance"), "tolerance must be from 0 to 100, where 0.1 means 10 %.");
        Require.Level(fit.Level, At("level"));
        Require.Between(fit.ShiftDays, -Limits.Days, Limits.Days, At("shift_days"));
    }

    private static void CheckBootstrap(BootstrapOptions options, Job job)
    {
        static JobPlace At(string? key) => new(JobPart.Bootstrap, Key: key);

        Require.That(
            job.Series.Select(series => series.Loss).DefaultIfEmpty(job.Fit.Loss).All(loss => loss == LossKind.Rms),
            At(null),
            "The bootstrap needs the RMS loss: it turns the signs of residuals, which can make counts negative, and those have no "
            + "likelihood. A likelihood gives its own intervals, by the likelihood ratio or the posterior.");
        Require.That(
            job.Series.Count <= 1 && job.Regions.All(region => RowPlacer.IsDaily(region, job.Model)),
            At(null),
            "The bootstrap turns blocks of days in one dated series. Remove it: the calibrated profile gives intervals for any data.");
        Require.Between(options.Replicates, 1, Limits.Replicates, At("replicates"));
        Require.Between(options.BlockDays, 1, Limits.Days, At("block_days"));
        Require.Between(options.Permutations, 0, Limits.Permutations, At("permutations"));
        Require.Level(options.Level, At("level"));
        Require.That(
            (long)options.Replicates * job.Regions.Count <= Limits.Samples,
            At("replicates"),
            $"All regions together may have {Limits.Samples:N0} replicates at most.");

        var lastDay = job.Regions.SelectMany(region => region.MeasurementsOf(0)).Select(one => one.Time).DefaultIfEmpty().Max();
        Require.That(
            options.Replicates * (Math.Floor(lastDay / options.BlockDays) + 1) <= Limits.Signs,
            At("replicates"),
            $"A region's replicates may have {Limits.Signs:N0} blocks between them. Use fewer replicates or longer blocks.");
    }

    private static void CheckPosterior(PosteriorOptions options, Job job, Model model)
    {
        static JobPlace At(string? key) => new(JobPart.Posterior, Key: key);

        Require.That(
            options.Priors.Count + job.Estimate.Count > 0 && options.Priors.Count <= Limits.FreeParameters,
            At(null),
            $"A posterior needs from 1 to {Limits.FreeParameters} priors.");
        Require.Between(options.Chains, 1, Limits.Chains, At("chains"));
        Require.Between(options.Samples, 4L * options.Chains, Limits.Samples / job.Regions.Count, At("samples"));
        Require.Between(options.BurnIn, 0, Limits.BurnIn, At("burn_in"));
        Require.Between(options.Thin, 1, Limits.Thin, At("thin"));
        Require.Level(options.Level, At("level"));
        Require.Distinct(options.Priors.Select(prior => prior.Parameter), (_, name) => new(JobPart.Prior, name), "prior for");
        foreach (var prior in options.Priors)
        {
            var place = new JobPlace(JobPart.Prior, prior.Parameter);
            model.RequireParameter(prior.Parameter, place);
            Require.That(
                prior.From < prior.To && double.IsFinite(prior.To - prior.From),
                place,
                "A prior needs two finite limits, the lower first.");
            Require.That(!prior.LogScale || prior.From > 0, place with { Key = "from" }, "A prior on a log scale must start above 0.");
            prior.DensityIn(model);
        }
    }

    private static void CheckProjections(IReadOnlyList<Projection> projections, Model model)
    {
        Require.That(
            projections.Count <= Limits.Projections, new(JobPart.Projection), $"A job may have {Limits.Projections} projections at most.");
        CheckNames(projections.Select(projection => projection.Name), JobPart.Projection, "projection");
        foreach (var (index, projection) in projections.Index())
        {
            var place = new JobPlace(JobPart.Projection) { Index = index };
            var isInOrder = projection is { FromTime: { } from, UntilTime: { } until }
                ? from <= until && double.IsFinite(until - from)
                : projection.From <= projection.Until;
            Require.That(isInOrder, place with { Key = "until" }, "A projection cannot end before its changes begin.");
            Require.Distinct(projection.Changes.Select(change => change.Parameter), (_, name) => place with { Name = name }, "parameter");
            foreach (var change in projection.Changes)
            {
                model.RequireParameter(change.Parameter, place with { Name = change.Parameter });
            }
        }
    }

    private static void CheckSimulation(SimulationOptions options, Job job, Model model)
    {
        static JobPlace At(string? key) => new(JobPart.Simulation, Key: key);

        Require.That(
            job is { Regions.Count: 0, Bootstrap: null, Posterior: null, Projections.Count: 0 },
            At(null),
            "A simulation has no data, so it cannot have regions, a bootstrap, a posterior or projections.");
        Require.That(job is { Estimate.Count: 0, Series.Count: 0 }, At(null), "A simulation has no data, so it can estimate nothing.");
        Require.That(options.Until is > 0 and < double.PositiveInfinity, At("until"), "until must be a time above 0.");
        var every = options.Every ?? (model.IsContinuous ? model.Definition.DayLength : 1);
        Require.That(
            every > 0 && every <= options.Until,
            At(options.Every is null ? "until" : "every"),
            "every must be above 0 and no longer than until. By default it is a day.");
        Require.That(
            model.IsContinuous || double.IsInteger(every), At("every"), "A discrete model takes whole steps, so every must be whole.");
        Require.Between(options.Trajectories, 0, Limits.Runs, At("trajectories"));
        Require.That(
            options.Scenarios.Count is > 0 and <= Limits.Regions, At(null), $"A simulation needs from 1 to {Limits.Regions:N0} scenarios.");
        CheckNames(options.Scenarios.Select(scenario => scenario.Name), JobPart.Scenario, "scenario");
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
