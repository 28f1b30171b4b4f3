using SweepCluster.Engine.Language;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Summarising;

/// <summary>What it means for a random run to die out.</summary>
/// <param name="States">The places of the infected states. A run has died out if they are all 0 at its end.</param>
/// <param name="TakeOff">It has died out early if their sum never rose by this much above its first value.</param>
internal sealed record Infection(int[] States, double TakeOff)
{
    /// <summary>At an R0 of 1.5, an outbreak that has grown by this much still dies out once in 5,000 times.</summary>
    private const double UsualTakeOff = 20;

    /// <summary>With fewer than this many besides the infected, a model is taken to be a branching process, which has no ceiling.</summary>
    private const double LeastPopulation = 5;

    /// <summary>As the job says, or else from the equations of its first scenario. Null if they show no infected states.</summary>
    public static Infection? Find(Plan plan)
    {
        if (plan.Model.Initials.Count == 0)
        {
            return null;
        }

        var options = plan.Job.Simulation!;
        var equations = new InfectedStates(plan.Model, plan.Regions[0]);
        int[] states = options.InfectedStates.Count > 0
            ? [.. options.InfectedStates.SelectMany(name => StatesNamed(plan.Model, name)).Distinct().Order()]
            : equations.Find();
        var others = equations.Initial.Where((value, state) => value > 0 && Array.BinarySearch(states, state) < 0).Sum();
        var takeOff = others >= LeastPopulation ? Math.Min(UsualTakeOff, Math.Ceiling(Math.Sqrt(others))) : UsualTakeOff;
        return states.Length == 0 ? null : new(states, options.TakeOff ?? takeOff);
    }

    /// <summary>The state with a name, or every element of the array with it.</summary>
    public static IEnumerable<int> StatesNamed(Model model, string name) => model.Definition.States.Index()
        .Where(state => state.Item.Name == name || ElementName.ArrayOf(state.Item.Name) == name)
        .Select(state => state.Index);
}
