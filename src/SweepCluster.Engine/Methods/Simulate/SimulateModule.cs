using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Summarising;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Simulate;

internal sealed class SimulateModule : IModule
{
    public IEnumerable<PhaseKind> PhaseKinds =>
    [
        new(
            "simulate",
            [
                RunsMessage.PointsFieldNumber, RunsMessage.RunsFieldNumber, RunsMessage.SummariesFieldNumber,
                RunsMessage.FurtherFieldNumber, RunsMessage.BandsFieldNumber, RunsMessage.FailedFieldNumber, RunsMessage.SuspectFieldNumber,
            ],
            (_, blank) => blank),
    ];

    public bool IsAskedFor(Job job) => job is { Simulation: not null, Sensitivity: null };

    public void Check(Job job, Model model)
    {
        SimulationChecks.Check(job, model);
        if (job.Simulation!.Table is { } table)
        {
            TableChecks.Check(table, job, model);
        }
    }

    public IMethod Open(Plan plan)
    {
        var layout = new RunLayout(plan);
        Require.That(
            layout.Runs <= Limits.Runs,
            new(JobPart.Random, Key: "runs"),
            $"A simulation may have {Limits.Runs:N0} runs in all, and {layout.RunsOfPoint:N0} runs at each of {layout.Points:N0} points "
            + $"make {layout.Runs:N0}. Set fewer runs under [random], or use fewer points.");
        SimulationChecks.CheckSizes(plan, layout.BandValues, layout.Runs);
        foreach (var scenario in plan.Job.Simulation!.Table is null ? [] : plan.Regions)
        {
            TableChecks.CheckRows(plan.Job.Simulation.Table!, scenario, isOneOfSeveral: plan.Regions.Count > 1);
        }

        new IdleParameters(plan).Check();
        ScenarioPairs.Check(plan);
        return new SimulateMethod(plan, layout);
    }

    /// <summary>Differences are worked out from the finished runs.</summary>
    public Job WithoutSettings(Job job) => job.Simulation is { } options
        ? job with { Simulation = options with { Scenarios = [.. options.Scenarios.Select(one => one with { Against = null })] } }
        : job;

    public void Write(Job job, JobMessage message) => message.Simulation = job.Simulation is { } options ? Write(options) : null;

    public Job Read(JobMessage message, Job job) => message.Simulation is { } stored ? job with { Simulation = Read(stored) } : job;

    private static SimulationMessage Write(SimulationOptions options) =>
        new SimulationMessage
        {
            Until = options.Until,
            Scenarios = { options.Scenarios.Select(Write) },
            Trajectories = options.Trajectories,
            InfectedStates = { options.InfectedStates },
            Table = options.Table is { } table ? Write(table) : null,
        }
            .With(options.Start?.DayNumber, (m, value) => m.Start = value)
            .With(options.TakeOff, (m, value) => m.TakeOff = value)
            .With(options.Every, (m, value) => m.Every = value);

    private static SimulationOptions Read(SimulationMessage m) =>
        new(m.Until, [.. m.Scenarios.Select(Read)])
        {
            Every = m.HasEvery ? m.Every : null,
            Trajectories = m.Trajectories,
            InfectedStates = [.. m.InfectedStates],
            Start = m.HasStart ? RegionCodec.Date(m.Start) : null,
            TakeOff = m.HasTakeOff ? m.TakeOff : null,
            Table = m.Table is { } table ? Read(table) : null,
        };

    private static ParameterSetsMessage Write(ParameterSets table) =>
        new() { Columns = { table.Columns.Select(RegionCodec.Write) }, Numbers = { table.Numbers }, Labels = { table.Labels } };

    private static ParameterSets Read(ParameterSetsMessage m) =>
        new(RegionCodec.Settings(m.Columns)) { Numbers = m.Numbers, Labels = m.Labels };

    private static ScenarioMessage Write(Scenario s) =>
        new ScenarioMessage
        {
            Name = s.Name,
            Settings = { s.Settings.Select(RegionCodec.Write) },
            Inputs = { s.Inputs.Select(RegionCodec.Write) },
        }
            .With(s.Against, (m, value) => m.Against = value);

    private static Scenario Read(ScenarioMessage m) =>
        new(m.Name, RegionCodec.Settings(m.Settings)) { Inputs = RegionCodec.Inputs(m.Inputs), Against = m.HasAgainst ? m.Against : null };
}
