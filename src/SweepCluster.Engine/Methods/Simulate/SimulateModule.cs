using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Simulate;

internal sealed class SimulateModule : IModule
{
    public IEnumerable<PhaseKind> PhaseKinds =>
    [
        new(
            "simulate",
            [RunsMessage.PointsFieldNumber, RunsMessage.RunsFieldNumber, RunsMessage.SummariesFieldNumber],
            (_, blank) => blank),
    ];

    public bool IsAskedFor(Job job) => job.Simulation is not null;

    public void Check(Job job, Model model)
    {
        static JobPlace At(string? key) => new(JobPart.Simulation, Key: key);

        var options = job.Simulation!;
        Require.That(
            job is { Regions.Count: 0, Projections.Count: 0 },
            At(null),
            "A simulation has no data, so it cannot have regions or projections.");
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
        Require.Names(options.Scenarios.Select(scenario => scenario.Name), JobPart.Scenario, "scenario");
    }

    public IMethod Open(Plan plan)
    {
        var options = plan.Job.Simulation!;
        var kept = Math.Min(options.Trajectories, plan.Regions.Sum(region => region.Grid.Combinations));
        Require.That(
            kept * (plan.Regions[0].Inputs.Rows + 1) * plan.Model.Series.Count <= Limits.TrajectoryValues,
            new(JobPart.Simulation, Key: "trajectories"),
            $"The trajectories may have {Limits.TrajectoryValues:N0} numbers at most. Keep fewer, or write rows less often.");
        return new SimulateMethod(plan, options);
    }

    public void Write(Job job, JobMessage message) => message.Simulation = job.Simulation is { } options ? Write(options) : null;

    public Job Read(JobMessage message, Job job) => message.Simulation is { } stored ? job with { Simulation = Read(stored) } : job;

    private static SimulationMessage Write(SimulationOptions options) =>
        new SimulationMessage
        {
            Until = options.Until,
            Scenarios = { options.Scenarios.Select(Write) },
            Trajectories = options.Trajectories,
        }
            .With(options.Every, (m, value) => m.Every = value);

    private static SimulationOptions Read(SimulationMessage m) =>
        new(m.Until, [.. m.Scenarios.Select(Read)])
        {
            Every = m.HasEvery ? m.Every : null,
            Trajectories = m.Trajectories,
        };

    private static ScenarioMessage Write(Scenario s) =>
        new() { Name = s.Name, Settings = { s.Settings.Select(RegionCodec.Write) }, Inputs = { s.Inputs.Select(RegionCodec.Write) } };

    private static Scenario Read(ScenarioMessage m) =>
        new(m.Name, RegionCodec.Settings(m.Settings)) { Inputs = RegionCodec.Inputs(m.Inputs) };
}
