using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Summarising;

/// <summary>Checks what every job without data has, whichever method makes its runs.</summary>
internal static class SimulationChecks
{
    public static void Check(Job job, Model model)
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
        CheckAgainst(job);
        CheckDyingOut(options, model);
    }

    /// <param name="bandValues">How many numbers the bands of one point have.</param>
    /// <param name="runs">How many could keep a trajectory.</param>
    public static void CheckSizes(Plan plan, long bandValues, long runs)
    {
        Require.That(
            bandValues <= Limits.TrajectoryValues,
            At("every"),
            $"The bands of one point may have {Limits.TrajectoryValues:N0} numbers at most, and these would have {bandValues:N0}. "
            + "Write rows less often.");
        var kept = Math.Min(plan.Job.Simulation!.Trajectories, runs);
        Require.That(
            kept * (plan.Regions[0].Inputs.Rows + 1) * plan.Model.Series.Count <= Limits.TrajectoryValues,
            At("trajectories"),
            $"The trajectories may have {Limits.TrajectoryValues:N0} numbers at most. Keep fewer, or write rows less often.");
    }

    private static JobPlace At(string? key) => new(JobPart.Simulation, Key: key);

    private static void CheckAgainst(Job job)
    {
        var names = job.Simulation!.Scenarios.Select(scenario => scenario.Name).ToHashSet();
        foreach (var (index, scenario) in job.Simulation.Scenarios.Index().Where(one => one.Item.Against is not null))
        {
            var place = new JobPlace(JobPart.Scenario, Key: "against") { Index = index };
            Require.That(
                job.Sensitivity is null,
                place,
                "A sensitivity analysis treats each scenario by itself, so 'against' would have no effect. Remove it, or [sensitivity].");
            ProjectionChecks.CheckAgainst(scenario.Name, scenario.Against!, names, place);
        }
    }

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
}
