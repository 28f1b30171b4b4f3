using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods;

/// <summary>Makes a few random runs, to see how far rounding to whole numbers changes the initial states and the events' jumps.</summary>
internal sealed class RoundingCheck : IModelPart<RoundingCheck>
{
    private const int Runs = 128;

    /// <summary>The share by which rounding may change a value.</summary>
    private const double Tolerance = 0.1;

    /// <summary>Less than this is an error of arithmetic, as in 0.3 - 3 * 0.1.</summary>
    private const double Negligible = 1e-12;

    private readonly Model model;
    private readonly Rounding[] roundings;
    private readonly ParticleModel? totals;

    private RoundingCheck(KernelCache kernels)
    {
        model = kernels.Bound.Model;
        var atStart = model.Initials.Select((_, state) => new Rounding(state));
        var atEvents = model.Events.SelectMany(jump => jump.Changes, (jump, change) => new Rounding(change.State, jump.Name));
        roundings = [.. atStart.Concat(atEvents).Where(rounding => model.IsWhole[rounding.State])];
        totals = roundings.Length == 0 ? null : new(kernels.Random(new Totals(roundings), kernels.Timeline), Dependence.None);
    }

    public static RoundingCheck Create(KernelCache kernels) => new(kernels);

    /// <summary>One warning at most for each state or array.</summary>
    public List<Warning> Of(SimulatorPool pool, RegionInputs inputs, double[] point)
    {
        if (totals is null)
        {
            return [];
        }

        var particles = pool.For(totals);
        particles.Reset(inputs, point, Runs, key: 1);
        particles.Advance(roundings[^1].Event is null ? 0 : inputs.Rows);
        int[] sound = [.. Enumerable.Range(0, Runs).Where(run => particles.Slot(0)[run] == 0)];
        double Mean(int slot) => sound.Sum(run => particles.Slot(slot)[run]) / sound.Length;

        var warnings = roundings.Select((rounding, i) => Describe(rounding, Mean(1 + 2 * i), Mean(2 + 2 * i)));
        return [.. warnings.OfType<Warning>().DistinctBy(warning => warning.Parameter)];
    }

    private Warning? Describe(Rounding rounding, double written, double rounded)
    {
        if (!(Math.Abs(rounded - written) > Tolerance * written + Negligible))
        {
            return null;
        }

        var state = model.Series[rounding.State].Name;
        var message = rounding.Event is null
            ? $"the initial {state} of {written:G3} becomes {rounded:G3}. Count people, and not shares, or draw it, as Poisson(...) does."
            : $"the event {rounding.Event} changes it by {rounded:G4} in all, and not by {written:G4}. Draw the amount, as Poisson(...) "
                + "does, or write a transition.";
        return new(WarningKind.Run, ElementName.ArrayOf(state), $"A random run rounds {state} to whole numbers, so {message}");
    }

    /// <summary>After slot 0, each rounding has two slots: the sum of its values' sizes before it, and that after it.</summary>
    private sealed class Totals(Rounding[] roundings) : IStepObserver
    {
        public IReadOnlyList<Series> Series => [];

        public int Slots => 1 + 2 * roundings.Length;

        public int Results => Slots;

        public Node[] Observe(Graph graph, Node[] slots, SeriesValue[] values, Period period) => slots;

        public Node[] ObserveStep(Graph graph, Node[] slots, Scope scope, IReadOnlyDictionary<Rounding, Node> unrounded)
        {
            Node[] next = [.. slots];
            foreach (var (i, rounding) in roundings.Index())
            {
                if (unrounded.TryGetValue(rounding, out var value))
                {
                    next[1 + 2 * i] = graph.Add(slots[1 + 2 * i], graph.Abs(value));
                    next[2 + 2 * i] = graph.Add(slots[2 + 2 * i], graph.Abs(DrawSet.Nearest(graph, value)));
                }
            }

            return next;
        }
    }
}
