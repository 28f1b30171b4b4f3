using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Planning;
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

    public bool IsAskedFor(Job job) => job.Simulation is not null;

    public void Check(Job job, Model model)
    {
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
        CheckDyingOut(options, model);
        if (options.Table is { } table)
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
        Require.That(
            layout.BandValues <= Limits.TrajectoryValues,
            At("every"),
            $"The bands of one point may have {Limits.TrajectoryValues:N0} numbers at most, and these would have {layout.BandValues:N0}. "
            + "Write rows less often.");
        var kept = Math.Min(plan.Job.Simulation!.Trajectories, layout.Runs);
        Require.That(
            kept * (plan.Regions[0].Inputs.Rows + 1) * plan.Model.Series.Count <= Limits.TrajectoryValues,
            At("trajectories"),
            $"The trajectories may have {Limits.TrajectoryValues:N0} numbers at most. Keep fewer, or write rows less often.");
        foreach (var scenario in plan.Job.Simulation.Table is null ? [] : plan.Regions)
        {
            TableChecks.CheckRows(plan.Job.Simulation.Table!, scenario, isOneOfSeveral: plan.Regions.Count > 1);
        }

        return new SimulateMethod(plan, layout);
    }

    public void Write(Job job, JobMessage message) => message.Simulation = job.Simulation is { } options ? Write(options) : null;

    public Job Read(JobMessage message, Job job) => message.Simulation is { } stored ? job with { Simulation = Read(stored) } : job;

    private static JobPlace At(string? key) => new(JobPart.Simulation, Key: key);

    private static void CheckDyingOut(SimulationOptions options, Model model)
    {
        Require.That(
            model.IsRandom || options is { InfectedStates.Count: 0, TakeOff: null },
            At(options.TakeOff is null ? "infected_states" : "take_off"),
            "Only a random run can die out, so this would have no effect. Remove it, or add [random].");
        Require.That(options.TakeOff is null or (> 0 and < double.PositiveInfinity), At("take_off"), "take_off must be a number above 0.");
        if (options.InfectedStates.FirstOrDefault(name => !Infection.StatesNamed(model, name).Any()) is { } unknown)
        {
            var names = model.Definition.States.Select(state => ElementName.ArrayOf(state.Name));
            throw new JobException(At("infected_states"), $"The model has no state '{unknown}'.{Suggestion.For(unknown, names)}");
        }
    }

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
        new() { Name = s.Name, Settings = { s.Settings.Select(RegionCodec.Write) }, Inputs = { s.Inputs.Select(RegionCodec.Write) } };

    private static Scenario Read(ScenarioMessage m) =>
        new(m.Name, RegionCodec.Settings(m.Settings)) { Inputs = RegionCodec.Inputs(m.Inputs) };
}
