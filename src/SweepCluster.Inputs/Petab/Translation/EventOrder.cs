using SweepCluster.Engine.Language;
using SweepCluster.Inputs.Petab.Formulas;
using SweepCluster.Inputs.Petab.Sbml;

namespace SweepCluster.Inputs.Petab.Translation;

/// <summary>The order of events that fall together. Where it matters and SBML leaves it open, they are refused.</summary>
internal sealed class EventOrder
{
    /// <summary>Times this close, as a share of their size, may fall together in a simulation.</summary>
    private const double Rounding = 1e-10;

    private readonly Func<Expr, HashSet<string>> sources;
    private readonly Dictionary<TimedEvent, Known> known;
    private readonly HashSet<TimedEvent> overtaken = [];

    /// <param name="sources">The quantities from which a formula takes its value.</param>
    public EventOrder(IReadOnlyList<TimedEvent> events, Func<Expr, HashSet<string>> sources, IReadOnlyList<Constants> conditions)
    {
        this.sources = sources;
        known = events.ToDictionary(timed => timed, timed => new Known(
            [.. timed.Values.SelectMany(one => sources(one.Value))],
            [.. conditions.Select(condition => Time.Of(condition.Of(timed.At)))],
            [.. conditions.Select(condition => timed.Priority is null ? null : (condition.Of(timed.Priority) as Expr.Number)?.Value)]));
        Events = [.. events.OrderByDescending(timed => known[timed].Priorities[0])];
        foreach (var (place, second) in Events.Index())
        {
            foreach (var first in Events.Take(place))
            {
                Compare(first, second);
            }
        }
    }

    public IReadOnlyList<TimedEvent> Events { get; }

    /// <summary>Whether an event needs values from its trigger's time which another may change before its turn.</summary>
    public bool IsOvertaken(TimedEvent timed) => overtaken.Contains(timed);

    private static string Text(Expr formula)
    {
        var writer = new FormulaWriter(id => id);
        return writer.Write(formula) + string.Concat(writer.Parts);
    }

    private void Compare(TimedEvent first, TimedEvent second)
    {
        var times = known[first].Times.Zip(known[second].Times).ToList();
        if (second.UsesValuesFromTriggerTime && Read(second, first) is not null && times.Exists(pair => pair.First.MayBe(pair.Second)))
        {
            overtaken.Add(second);
        }

        var together = Enumerable.Range(0, times.Count).Where(condition => times[condition].First.Is(times[condition].Second)).ToList();
        if (together is [])
        {
            return;
        }

        // Simulators differ on whether time > T comes true an instant after time >= T.
        if (first.IsStrict != second.IsStrict && (Read(first, second) ?? Read(second, first) ?? Contested(first, second)) is { } shared)
        {
            throw Fault(shared, "One has the trigger time > T and the other time >= T. Give them the same.");
        }

        var isSettled = together.TrueForAll(condition => known[first].Priorities[condition] > known[second].Priorities[condition]);
        if (!isSettled && Contested(first, second) is { } contested)
        {
            throw Fault(contested, "Give them different priorities that are constant and the same in every condition, or merge them.");
        }

        InputException Fault(string id, string fix) => new(
            second.Place,
            $"The event '{second.Id}' takes place at the same time as the event '{first.Id}', and their order matters to '{id}'. {fix}");
    }

    /// <summary>A variable that one event reads and another sets.</summary>
    private string? Read(TimedEvent reader, TimedEvent writer) =>
        writer.Values.Select(one => one.Id).FirstOrDefault(known[reader].Reads.Contains);

    /// <summary>A variable through which the result depends on which event goes first.</summary>
    private string? Contested(TimedEvent a, TimedEvent b)
    {
        var set = a.Values.Concat(b.Values).Select(one => one.Id).ToHashSet();
        var both = a.Values.Join(b.Values, one => one.Id, one => one.Id, (one, other) => (one.Id, A: one.Value, B: other.Value)).ToList();

        // Two doses add up in either order, if each is added to what is there at its turn.
        var doses = both.Where(one => !a.UsesValuesFromTriggerTime && !b.UsesValuesFromTriggerTime)
            .Where(one => IsDose(one.Id, one.A) && IsDose(one.Id, one.B))
            .Select(one => one.Id)
            .ToHashSet();
        return both.Where(one => !doses.Contains(one.Id) && Text(one.A) != Text(one.B)).Select(one => one.Id)
            .Concat(ReadLate(a, b))
            .Concat(ReadLate(b, a))
            .FirstOrDefault();

        bool IsDose(string id, Expr value) => value switch
        {
            Expr.Call { Operation: Operation.Add or Operation.Subtract, Arguments: [Expr.Name own, var dose] } when own.Id == id =>
                !sources(dose).Overlaps(set),
            Expr.Call { Operation: Operation.Add, Arguments: [var dose, Expr.Name own] } when own.Id == id => !sources(dose).Overlaps(set),
            _ => false,
        };

        IEnumerable<string> ReadLate(TimedEvent reader, TimedEvent writer) => reader.Values
            .Where(one => !reader.UsesValuesFromTriggerTime && !doses.Contains(one.Id))
            .SelectMany(one => sources(one.Value))
            .Intersect(writer.Values.Select(one => one.Id));
    }

    /// <param name="Times">In each condition.</param>
    /// <param name="Priorities">In each condition, if it has one that is a number there.</param>
    private sealed record Known(HashSet<string> Reads, Time[] Times, double?[] Priorities);

    /// <summary>The time of an event in a condition: a number, or the text of a formula of estimated parameters.</summary>
    private sealed record Time(double? Number, string? Formula)
    {
        public static Time Of(Expr at) => at is Expr.Number number ? new(number.Value, null) : new(null, Text(at));

        public bool Is(Time other) => (Number, other.Number) is ({ } a, { } b)
            ? a >= 0 && Math.Abs(a - b) <= Rounding * (a + 1e-3)
            : Formula == other.Formula;

        public bool MayBe(Time other) => Is(other) || Number is null || other.Number is null;
    }
}
