using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>Refuses the uses of <c>delayed</c> and <c>weekday</c> that a model's kind of time cannot serve.</summary>
internal static class TimeChecks
{
    public static void Check(Model model)
    {
        if (model.IsContinuous)
        {
            CheckContinuousDelays(model);
        }
        else
        {
            CheckCycles(model);
        }

        if (model.FirstUseOfWeekday is { } place)
        {
            var unit = model.Definition.Unit;
            Require.That(
                model.IsContinuous || unit == TimeUnit.Days,
                place,
                $"This model steps in {unit.ToString().ToLowerInvariant()}, so a step has no one weekday.");
            Require.That(
                model.Outputs.All(output => output.Delay is null),
                place,
                "A model that names weekday cannot give an output a delay, which would shift its weekdays too. Use delayed(...) instead.");
        }
    }

    private static void CheckContinuousDelays(Model model)
    {
        if (model.Delays.FirstOrDefault(delay => !PartialMoments.Families.Contains(delay.Distribution.Family)) is { } other)
        {
            var advice = other.Distribution.IsDiscrete ? " It counts whole steps, so it needs time = \"discrete\"." : "";
            throw new JobException(
                other.Place,
                $"In continuous time a delay cannot be {other.Distribution.Name}.{advice} "
                + $"Choose one of {string.Join(", ", PartialMoments.Families)}.");
        }
    }

    private static void CheckCycles(Model model)
    {
        foreach (var group in model.DelayGroups.Where(group => group.Feedback == Feedback.Direct))
        {
            Require.That(
                group.Members.Length <= Limits.DelaysInCycle,
                model.Delays[group.Members[0]].Place,
                $"In discrete time {Limits.DelaysInCycle} delays at most may feed each other within one step, and here "
                + $"{group.Members.Length} do. Keep each flow in a state, and delay that.");
        }
    }
}
