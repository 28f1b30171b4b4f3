using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Estimate;

internal sealed class EstimateModule : IModule
{
    public IEnumerable<PhaseKind> PhaseKinds =>
    [
        new(
            "estimate",
            [EstimateMessage.FirstLossesFieldNumber, EstimateMessage.OptimaFieldNumber, EstimateMessage.LaterLossesFieldNumber],
            OfStarts),
        new(
            "intervals",
            [EstimateMessage.ProfilesFieldNumber, EstimateMessage.ImprovedFieldNumber, EstimateMessage.SidesFieldNumber],
            (job, blank) => blank with { Fit = new() { Level = job.Fit.Level }, Optimiser = job.Optimiser })
        {
            Follows = "estimate",
        },
    ];

    public bool IsAskedFor(Job job) => job is { Simulation: null, IsRandom: false, IsBayesian: false };

    public void Check(Job job, Model model) => job.Optimiser.Check();

    public IMethod Open(Plan plan) => new EstimateMethod(plan);

    public Job WithoutSettings(Job job) => job with { Optimiser = new() };

    public void Write(Job job, JobMessage message) => message.Optimiser = job.Optimiser == new OptimiserOptions()
        ? null
        : new OptimiserMessage { Seed = job.Optimiser.Seed, SkipsIntervals = !job.Optimiser.Intervals }
            .With(job.Optimiser.Starts, (m, value) => m.Starts = value);

    public Job Read(JobMessage message, Job job) => message.Optimiser is { } m
        ? job with { Optimiser = new() { Starts = m.HasStarts ? m.Starts : null, Seed = m.Seed, Intervals = !m.SkipsIntervals } }
        : job;

    /// <summary>The starts depend on which axes are ranges, and on the parameters that a prior sets free.</summary>
    private static Job OfStarts(Job job, Job blank) => blank with
    {
        Grid = PhaseKind.AxesOf(job),
        Estimate = [.. job.Priors.Select(prior => prior.Range)],
        Optimiser = job.Optimiser with { Intervals = true },
    };
}
