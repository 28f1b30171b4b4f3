using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Bootstrap;

internal sealed class BootstrapModule : IModule
{
    public IEnumerable<PhaseKind> PhaseKinds =>
    [
        new(
            "bootstrap",
            [BootstrapMessage.ReplicatesFieldNumber],
            (job, blank) => blank with { Bootstrap = job.Bootstrap! with { Level = 0, Permutations = 0 } }),
        new(
            "permutation",
            [BootstrapMessage.FirstPermutedFieldNumber, BootstrapMessage.PermutationScoresFieldNumber],
            (job, blank) => blank with { Bootstrap = job.Bootstrap! with { Level = 0, Replicates = 0, BlockDays = 0 } }),
    ];

    public bool IsAskedFor(Job job) => job.Bootstrap is not null;

    public void Check(Job job, Model model)
    {
        var options = job.Bootstrap!;
        Require.That(job.Simulation is null, new(JobPart.Simulation), "A simulation has no data, so it cannot have a bootstrap.");
        Require.That(
            job.Estimate.Count == 0,
            At(null),
            "The bootstrap refits the grid, so it cannot vary estimated parameters. "
            + "Remove it: the calibrated profile gives their intervals.");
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

    public IMethod Open(Plan plan)
    {
        if (plan.Regions.FirstOrDefault(region => region.Inputs.Channels.Count != 1) is { } overlapping)
        {
            throw new JobException(At(null), $"The bootstrap needs one count at a time, and those of {overlapping.Name} overlap.");
        }

        return new BootstrapMethod(plan, plan.Job.Bootstrap!);
    }

    public Job WithoutSettings(Job job) => job with { Bootstrap = null };

    public void Write(Job job, JobMessage message) => message.Bootstrap = job.Bootstrap is not { } b
        ? null
        : new() { Replicates = b.Replicates, BlockDays = b.BlockDays, Level = b.Level, Seed = b.Seed, Permutations = b.Permutations };

    public Job Read(JobMessage message, Job job) => job with
    {
        Bootstrap = message.Bootstrap is not { } b
            ? null
            : new() { Replicates = b.Replicates, BlockDays = b.BlockDays, Level = b.Level, Seed = b.Seed, Permutations = b.Permutations },
    };

    private static JobPlace At(string? key) => new(JobPart.Bootstrap, Key: key);
}
