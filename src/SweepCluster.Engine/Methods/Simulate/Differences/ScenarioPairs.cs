using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>A scenario and the one that it is set against. A point is paired with the other's that has the same values.</summary>
internal sealed record ScenarioPairs(RegionPlan Own, RegionPlan Other)
{
    // For each of the other's axes: its place among the scenario's own, and the place on it of each of that axis's values, or -1.
    private readonly (int Axis, int[] Places)[] matches =
        [.. Other.Grid.Axes.Take(Other.Grid.FirstColumn).Select(axis => Match(Own, axis))];

    public static IEnumerable<ScenarioPairs> Of(Plan plan)
    {
        var byName = plan.Regions.ToDictionary(scenario => scenario.Name);
        return plan.Regions.Zip(plan.Job.Simulation!.Scenarios)
            .Where(one => one.Second.Against is not null)
            .Select(one => new ScenarioPairs(one.First, byName[one.Second.Against!]));
    }

    /// <exception cref="JobException">Some point has no one point to be set against.</exception>
    public static void Check(Plan plan)
    {
        foreach (var pairs in Of(plan))
        {
            var (own, other) = (pairs.Own.Name, pairs.Other.Name);
            var place = new JobPlace(JobPart.Scenario, Key: "against") { Index = pairs.Own.Index };
            foreach (var (swept, (axis, places)) in pairs.Other.Grid.Axes.Zip(pairs.matches))
            {
                Require.That(
                    axis >= 0,
                    place,
                    $"'{other}' sweeps {swept.Parameter} and '{own}' does not, so there is no one run to set it against. "
                    + $"Set '{other}' against '{own}', or sweep {swept.Parameter} in both.");
                var lacking = Array.IndexOf(places, -1);
                if (lacking >= 0)
                {
                    var value = pairs.Own.Grid.Values[axis][lacking];
                    throw new JobException(place, $"'{own}' has {swept.Parameter} = {value}, and '{other}' has no run with that value.");
                }
            }
        }
    }

    /// <summary>Both points are at the first row of a table.</summary>
    public long OtherPointOf(long point) =>
        matches.Select((match, axis) => match.Places[Own.Grid.IndexOf(point, match.Axis)] * Other.Grid.Strides[axis]).Sum();

    private static (int Axis, int[] Places) Match(RegionPlan own, Setting swept)
    {
        var axis = own.Grid.Find(swept.Parameter);
        if (axis < 0 || axis >= own.Grid.FirstColumn)
        {
            return (-1, []);
        }

        var places = swept.Values.Index().DistinctBy(one => one.Item).ToDictionary(one => one.Item, one => one.Index);
        return (axis, Array.ConvertAll(own.Grid.Values[axis], value => places.GetValueOrDefault(value, -1)));
    }
}
