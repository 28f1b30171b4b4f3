using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Summarising;

/// <summary>
/// Finds the infected states in a model's equations: the first cases, and the fewest other states that must be 0 too for those to stay 0
/// for ever. In a Petri net such a set is a minimal siphon. An array is taken whole.
/// </summary>
internal sealed class InfectedStates
{
    /// <summary>The search takes a few passes over the equations for each state or array.</summary>
    private const int MostArrays = 200;

    private readonly Model model;
    private readonly RegionInputs inputs;
    private readonly Node[] slots;
    private readonly Node[] updates;

    public InfectedStates(Model model, RegionPlan scenario)
    {
        this.model = model;
        inputs = scenario.Inputs;
        var count = model.Initials.Count;
        var recorder = new Recorder([.. model.Series.Take(count)]);
        var means = RecurrenceBuilder.Build(scenario.Kernels.Bound, inputs.Timeline, recorder);
        Node[] OfStates(IEnumerable<Node> bySlot) => [.. bySlot.Skip(recorder.Slots).Take(count)];

        slots = OfStates(means.Slots);
        updates = OfStates(means.Main.Step);
        Initial = new PointProgram(OfStates(means.Initial)).Run(inputs, scenario.Grid.ValuesOf(0));
    }

    /// <summary>Each state's mean at time 0, at the scenario's first point.</summary>
    public double[] Initial { get; }

    private List<Node> Step => field ??= Node.Reach([.. slots, .. updates]);

    /// <summary>Their places, or none, as when cases are imported.</summary>
    public int[] Find()
    {
        var states = model.Definition.States;
        List<int[]> arrays = [.. Enumerable.Range(0, states.Count).Where(state => !states[state].CanBeNegative)
            .GroupBy(state => ElementName.ArrayOf(states[state].Name), (_, array) => array.ToArray())
            .OrderByDescending(Size)];
        var firstCases = FirstCases(arrays);
        if (firstCases.Count == 0 || arrays.Count > MostArrays)
        {
            return [];
        }

        // The largest go first, since the infected would also stay at 0 if nobody were susceptible.
        var infected = StayingAtZero(arrays);
        foreach (var array in arrays.Except(firstCases))
        {
            var fewer = StayingAtZero(infected.FindAll(other => other != array));
            if (firstCases.TrueForAll(fewer.Contains))
            {
                infected = fewer;
            }
        }

        // The largest state counts as infected only in a branching process, where the infected depend on no other state.
        int[] found = [.. infected.SelectMany(array => array).Order()];
        bool NeedOthers() => Node.Reach(found.Select(state => updates[state])).Intersect(slots).Except(found.Select(i => slots[i])).Any();
        return firstCases.TrueForAll(infected.Contains) && !(infected.Contains(arrays[0]) && NeedOthers()) ? found : [];
    }

    /// <summary>An operation's value, where what is known of its arguments settles it. NaN stands for any number.</summary>
    private static double Settled(Operation operation, double a, double b, double c) => operation switch
    {
        Operation.Multiply or Operation.Min or Operation.And when a == 0 || b == 0 => 0,
        Operation.Subroutine => double.NaN,
        Operation.Divide or Operation.Power when a == 0 => 0,
        Operation.If when double.IsNaN(a) => b == c ? b : double.NaN,
        Operation.If => a == 0 ? c : b,
        _ => double.IsNaN(a + b + c) ? double.NaN : operation.Apply(a, b, c),
    };

    private double Size(int[] array) => array.Sum(state => Initial[state]);

    /// <summary>The state whose peak is reported, or else those that start with the fewest people, but with someone.</summary>
    private List<int[]> FirstCases(List<int[]> arrays)
    {
        var peaking = arrays.FindAll(array => array.Any(state => model.Series[state].Name == model.Definition.Roles.Peak));
        var fewest = arrays.Select(Size).LastOrDefault(size => size >= 1, double.NaN);
        return peaking.Count > 0 ? peaking : arrays.FindAll(array => Size(array) == fewest);
    }

    /// <summary>The largest part of some arrays that stays at 0 once all of it is 0.</summary>
    private List<int[]> StayingAtZero(List<int[]> arrays)
    {
        var values = new double[Step[^1].Id + 1];
        var zeros = arrays.SelectMany(array => array).Select(state => slots[state]).ToHashSet();
        foreach (var node in Step)
        {
            double Argument(int place) => place < node.Arguments.Length ? values[node.Arguments[place].Id] : 0;
            values[node.Id] = node switch
            {
                { Operation: { } operation } => Settled(operation, Argument(0), Argument(1), Argument(2)),
                { Leaf: { Source: Source.Parameter } parameter } when inputs.Scalar(parameter) == 0 => 0,
                _ => node.Constant ?? (zeros.Contains(node) ? 0 : double.NaN),
            };
        }

        var staying = arrays.FindAll(array => array.All(state => values[updates[state].Id] == 0));
        return staying.Count == arrays.Count ? staying : StayingAtZero(staying);
    }
}
