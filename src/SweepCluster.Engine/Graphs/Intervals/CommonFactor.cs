using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

/// <summary>
/// A factor that scales a state at the start and cancels later, as the recorded share does in <c>I = cases / share</c> and
/// <c>share * infections</c>. Intervals cannot see that, so values are enclosed in units that have the factor taken out.
/// </summary>
/// <remarks>A value of power 1 or -1 is counted in units of the factor to that power, over <see cref="Margin"/>.</remarks>
internal sealed class CommonFactor
{
    /// <summary>
    /// 2^100. The factor must be within this of 1, so no unit is above 1 and an enclosure overflows before its value does.
    /// </summary>
    public const double Margin = (double)(1L << 50) * (1L << 50);

    private readonly Dictionary<Node, int> slotPowers = [];

    // Null stands for a value that is 0 so far, and so fits any power.
    private readonly Dictionary<Node, int?> powers = [];

    private CommonFactor(Node? node) => Node = node;

    /// <summary>Null if the model has no such factor. Every power is then 0.</summary>
    public Node? Node { get; }

    /// <param name="varying">The axes that vary within a box.</param>
    public static CommonFactor Find(Recurrence source, Dependence varying)
    {
        static bool Scales(Node node) => node.Operation is Operation.Multiply or Operation.Divide or Operation.Negate;

        var inLoops = Node.Reach(source.Updates);
        foreach (var candidate in Node.Reach(source.Initial.Skip(1), Scales).Where(node => node.DependsOn(varying) && !Scales(node)))
        {
            var factor = new CommonFactor(candidate);
            factor.FollowSlots(source);
            if (inLoops.Any(factor.Cancels))
            {
                return factor;
            }
        }

        return new(null);
    }

    public int PowerOf(Node node) => Node is null ? 0 : Power(node) ?? 0;

    private static int? OfSum(int? a, int? b) => a is null || b is null || a == b ? a ?? b : 0;

    // Powers stay within 1 of 0: the second factor of a square is taken in plain units.
    private static int? OfProduct(int? a, int? b) => a == b ? a : a + b;

    private bool Cancels(Node node) => node.DependsOn(Dependence.State) && node.Operation switch
    {
        Operation.Multiply or Operation.MultiplyAdd => PowerOf(node.Arguments[0]) * PowerOf(node.Arguments[1]) < 0,
        Operation.Divide => PowerOf(node.Arguments[0]) * PowerOf(node.Arguments[1]) > 0,
        _ => false,
    };

    /// <summary>A slot has the power of its first value, or if that is 0, of what flows into it. The loss has none.</summary>
    private void FollowSlots(Recurrence source)
    {
        slotPowers[source.Slots[0]] = 0;
        var values = source.Initial;
        for (var known = 0; slotPowers.Count > known; values = source.Main.Step)
        {
            known = slotPowers.Count;
            foreach (var (slot, value) in source.Slots.Zip(values))
            {
                if (Power(value) is { } power)
                {
                    slotPowers.TryAdd(slot, power);
                }
            }

            powers.Clear();
        }

        foreach (var slot in source.Slots)
        {
            slotPowers.TryAdd(slot, 0);
        }
    }

    private int? Power(Node node)
    {
        if (powers.TryGetValue(node, out var known))
        {
            return known;
        }

        int? Of(int argument) => Power(node.Arguments[argument]);
        return powers[node] = node.Operation switch
        {
            _ when node == Node => 1,
            _ when node.Constant == 0 => null,
            _ when node.IsSlot => slotPowers.TryGetValue(node, out var power) ? power : null,
            Operation.Negate => Of(0),
            Operation.Add or Operation.Subtract => OfSum(Of(0), Of(1)),
            Operation.If => OfSum(Of(1), Of(2)),
            Operation.Multiply => OfProduct(Of(0), Of(1)),
            Operation.Divide => OfProduct(Of(0), -Of(1)),
            Operation.MultiplyAdd => OfSum(OfProduct(Of(0), Of(1)), Of(2)),
            _ => 0,
        };
    }
}
