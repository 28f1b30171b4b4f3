using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>A transition with its formulas read.</summary>
/// <param name="From">The name of a state, or null. An element of an array whose rate is 0 has neither end.</param>
internal sealed record ModelTransition(string Name, string? From, string? To, Formula Rate);

/// <summary>Writes transitions out as lets and as the states' changes, so that no later step knows of them.</summary>
/// <remarks>The lets that it adds for itself have spaces in their names, so that no formula can name them.</remarks>
internal static class TransitionFlows
{
    /// <summary>The name by which they know <c>dt</c>, which a model may have taken for something else.</summary>
    public const string StepName = "the step's length";

    private static readonly Term Step = new Term.Name(StepName, 0);
    private static readonly Function Product = Function.Parse("a * b", "a", "b");
    private static readonly Function Quotient = Function.Parse("a / b", "a", "b");
    private static readonly Function Difference = Function.Parse("a - b", "a", "b");
    private static readonly Function ChanceToLeave = Function.Parse("1 - exp(-rate * dt)", "rate", "dt");
    private static readonly Function Share = Function.Parse("if(rate, rate / total, 0)", "rate", "total");
    private static readonly Function NotNegative = Function.Parse("max(state, 0)", "state");

    // A negative rate must not hide behind a larger one, so it makes the total NaN.
    private static readonly Function TotalRate = Function.Parse("if(min(a, b) >= 0, a + b, 0 / 0)", "a", "b");

    /// <summary>Each transition's flow in a differential equation.</summary>
    public static IEnumerable<(string Name, Formula Formula)> AsRates(IEnumerable<ModelTransition> all) =>
        all.Select(one => Let(one.Name, one, one.From is null ? one.Rate.Terms : Product.Of([one.Rate.Terms, Named(one.From)])));

    /// <summary>Each transition's flow in an Euler-multinomial step, and the lets that lead to it.</summary>
    /// <param name="hasOwnChange">Whether something else changes a state too, which may take it a little below 0.</param>
    public static IEnumerable<(string Name, Formula Formula)> AsSteps(IReadOnlyList<ModelTransition> all, Func<string, bool> hasOwnChange)
    {
        // One that leads back to its own state moves nobody, so it does not compete with the exits.
        var exits = all.Where(one => one.From is not null).GroupBy(one => (State: one.From!, Loop: one.From == one.To ? one.Name : null));
        return
        [
            .. all.Select(one => Let(RateOf(one), one, one.Rate.Terms)),
            .. all.Where(one => one.From is null).Select(Arrivals),
            .. exits.SelectMany(group => Exits([.. group], hasOwnChange(group.Key.State))),
            .. all.Select(one => Let(one.Name, one, Quotient.Of([Named(CountOf(one)), [Step]]))),
        ];
    }

    /// <summary>Each state's own change, if it has one, with the flows that arrive and leave.</summary>
    public static Formula[] Changes(
        IReadOnlyList<State> states, Formula?[] own, IEnumerable<ModelTransition> all, IEnumerable<ModelEvent> events)
    {
        var moving = all.Where(one => one.From != one.To);
        var (arriving, leaving) = (moving.ToLookup(one => one.To), moving.ToLookup(one => one.From));
        var jumping = events.SelectMany(jump => jump.Changes, (_, change) => states[change.State].Name);
        var moved = arriving.Concat(leaving).Select(state => state.Key ?? "").Concat(jumping).Select(ElementName.ArrayOf).ToHashSet();
        Formula ChangeOf(State state, Formula? change)
        {
            var place = new JobPlace(JobPart.State, state.Array ?? state.Name, "change");
            Require.That(
                change is not null || moved.Contains(ElementName.ArrayOf(state.Name)),
                place,
                $"{state.Name} has no change, and no transition moves it, nor any event. For a constant, write change = 0.");
            return new(Sum(change, arriving[state.Name], leaving[state.Name]), place);
        }

        return [.. states.Zip(own, ChangeOf)];
    }

    private static List<Term> Sum(Formula? own, IEnumerable<ModelTransition> arriving, IEnumerable<ModelTransition> leaving)
    {
        List<Term> terms = [.. own?.Terms ?? []];
        foreach (var flow in arriving)
        {
            terms.AddRange(terms.Count == 0 ? Named(flow.Name) : [.. Named(flow.Name), new Term.Call(Operation.Add)]);
        }

        foreach (var flow in leaving)
        {
            terms.AddRange([.. Named(flow.Name), new Term.Call(terms.Count == 0 ? Operation.Negate : Operation.Subtract)]);
        }

        return terms.Count == 0 ? [new Term.Number(0)] : terms;
    }

    private static (string, Formula) Arrivals(ModelTransition one) => one.Rate.Terms is [Term.Number { Value: 0 }]
        ? Let(CountOf(one), one, one.Rate.Terms)
        : Let(CountOf(one), one, Draw(Distributions.Poisson, [one], Product.Of([Named(RateOf(one)), [Step]])));

    /// <summary>One binomial draw gives all who leave a state.</summary>
    private static IEnumerable<(string, Formula)> Exits(ModelTransition[] exits, bool mayBeNegative)
    {
        var state = Named(exits[0].From!);
        var present = mayBeNegative ? NotNegative.Of([state]) : state;
        var leaving = Draw(Distributions.Binomial, exits, present, ChanceToLeave.Of([Named(RateOf(exits)), [Step]]));
        return Split(exits).Prepend(Let(CountOf(exits), exits[0], leaving));
    }

    /// <summary>Shares those who leave by some exits between the two halves of these, by a further binomial draw, and so on down.</summary>
    private static IEnumerable<(string, Formula)> Split(ModelTransition[] exits)
    {
        if (exits.Length == 1)
        {
            return [];
        }

        var (first, second) = (exits[..(exits.Length / 2)], exits[(exits.Length / 2)..]);
        var share = Share.Of([Named(RateOf(first)), Named(RateOf(exits))]);
        return
        [
            Let(RateOf(exits), exits[0], TotalRate.Of([Named(RateOf(first)), Named(RateOf(second))])),
            Let(CountOf(first), first[0], Draw(Distributions.Binomial, first[..1], Named(CountOf(exits)), share)),
            Let(CountOf(second), second[0], Difference.Of([Named(CountOf(exits)), Named(CountOf(first))])),
            .. Split(first),
            .. Split(second),
        ];
    }

    private static IEnumerable<Term> Draw(Distribution distribution, ModelTransition[] owners, params IEnumerable<Term>[] arguments) =>
    [
        .. arguments.SelectMany(terms => terms),
        .. owners.SelectMany(one => Named(RateOf(one))),
        new Term.Draw(distribution, 0)
        {
            Owner = owners[0].Name,
            Transitions = [.. owners.Select(one => one.Name)],
            From = owners[0].From,
        },
    ];

    private static string RateOf(params ModelTransition[] some) => $"the rate of {Describe(some)}";

    private static string CountOf(params ModelTransition[] some) => $"the count of {Describe(some)}";

    private static string Describe(ModelTransition[] some) =>
        some is [var only] ? only.Name : $"the exits {some[0].Name} to {some[^1].Name}";

    private static Term[] Named(string name) => [new Term.Name(name, 0)];

    private static (string, Formula) Let(string name, ModelTransition owner, IEnumerable<Term> terms) =>
        (name, owner.Rate with { Terms = [.. terms] });
}
