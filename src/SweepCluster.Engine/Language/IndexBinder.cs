using System.Globalization;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>Turns a formula with indices into a formula of scalars for one element: it names elements and writes sums out.</summary>
/// <remarks>
/// What depends on indices alone is worked out here. A branch that such a condition rules out is dropped with its faults, which is how
/// <c>if(a == first, 0, S[a - 1])</c> stays in range.
/// </remarks>
internal sealed class IndexBinder
{
    private readonly List<Term> terms = [];
    private readonly Formula written;
    private readonly ArrayNames names;
    private readonly Dictionary<string, string> groups;
    private readonly IndexComparison comparison;

    // The indices that a sum may not take, because the element or an outer sum has them.
    private readonly HashSet<string> taken;

    private IndexBinder(Formula written, ArrayNames names, Dictionary<string, string> groups, bool areTaken)
    {
        this.written = written;
        this.names = names;
        this.groups = new(groups);
        comparison = new(written, names, this.groups);
        taken = areTaken ? [.. groups.Keys] : [];
    }

    /// <param name="groups">The group at which each of the element's indices stands.</param>
    /// <param name="areTaken">Whether the entry names these indices itself, so that a sum over one is a mistake.</param>
    public static Formula Bind(Formula written, ArrayNames names, Dictionary<string, string> groups, bool areTaken = true)
    {
        var binder = new IndexBinder(written, names, groups, areTaken);
        return binder.Run(written.Terms).Fault is { } fault ? throw fault : written with { Terms = binder.terms };
    }

    private Subformula Run(IEnumerable<Term> postfix)
    {
        var stack = new Stack<Subformula>();
        foreach (var term in postfix)
        {
            stack.Push(term switch
            {
                Term.Number number => Add(number) with { Value = number.Value },
                Term.Name name => Name(name),
                Term.Group group => Group(group),
                Term.Element element => Element(element),
                Term.Count count => Known(terms.Count, IndexNamed(count.Index).Groups.Count),
                Term.Sum sum => Sum(sum),
                Term.Call call => Call(call, Formula.Pop(stack, call.Operation.Arity())),
                Term.OverIndices call => OverIndices(call),
                Term.Draw or Term.Delayed => After(Formula.Pop(stack, term.Arity), term),
                _ => throw new InvalidOperationException(),
            });
        }

        return stack.Pop();
    }

    private Subformula Group(Term.Group group) =>
        Add(group) with { Word = group.Word, IsQuoted = true, Fault = Fault(group.Word, "A group can only be compared with an index.") };

    private Subformula Name(Term.Name name)
    {
        if (names.Indices.TryGetValue(name.Text, out var index))
        {
            var place = Known(terms.Count, index.PlaceOf(GroupAt(name)) + 1) with { Index = index, Word = name };
            return index.IsCounted || !index.Groups.Any(IsNumber) ? place : place with
            {
                Fault = Fault(name, $"Groups of {name.Text} are named by numbers, so {name.Text} could mean a name or a place. Compare it "
                    + $"with a group in quotes, as in {name.Text} > '{index.Groups[0]}', or keep the numbers in an array."),
            };
        }

        var fault = names.Arrays.TryGetValue(name.Text, out var array)
            ? Fault(name, $"{array} is an array, so it needs its {(array.Dimensions.Count == 1 ? "index" : "indices")}. Name one "
                + $"element, such as {array.Elements.First()}, or add them up with sum({array.Dimensions[0].Index}, ...).")
            : null;
        return Add(name) with { Word = name, Fault = fault };
    }

    private Subformula Element(Term.Element element)
    {
        var name = element.Array;
        var array = names.Arrays.GetValueOrDefault(name.Text) ?? throw Fault(name, names.WhyNoArray(name.Text));
        if (element.Subscripts.Count != array.Dimensions.Count)
        {
            var wanted = array.Dimensions.Count == 1 ? "one index" : $"{array.Dimensions.Count} indices";
            throw Fault(name, $"{array} has {wanted}, not {element.Subscripts.Count}.");
        }

        var found = new string[array.Dimensions.Count];
        for (var i = 0; i < found.Length; i++)
        {
            var (subscript, dimension) = (element.Subscripts[i], array.Dimensions[i]);
            if (subscript.Whole.Text == Model.Weekday && dimension.Find(Model.Weekday) < 0 && !names.Indices.ContainsKey(Model.Weekday))
            {
                return ByWeekday(element, array, i);
            }

            var place = PlaceOf(subscript, array, dimension);
            if (place < 0 || place >= dimension.Groups.Count)
            {
                return Add(name) with { Fault = OutOfRange(subscript, array, dimension, isBefore: place < 0) };
            }

            found[i] = dimension.Groups[(int)place];
        }

        return Add(name with { Text = new ElementName(array.Name, found).ToString() });
    }

    private long PlaceOf(Subscript subscript, ModelArray array, ArrayDimension dimension)
    {
        if (dimension.Find(subscript.Whole.Text) is >= 0 and var named)
        {
            return named;
        }

        if (!names.Indices.TryGetValue(subscript.Start.Text, out var index))
        {
            throw Fault(subscript.Whole, IndexReader.NoGroup(array.ToString(), subscript.Whole.Text, dimension, names.Indices.Keys));
        }

        // An index may run over some of an array's groups, which are then found by name. Numbers match only by chance.
        var place = dimension.PlaceOf(GroupAt(subscript.Start));
        return place >= 0 && (!index.IsCounted || index.Groups.Count == dimension.Groups.Count)
            ? (long)place + subscript.Shift
            : throw Fault(subscript.Whole, $"{index.Index} runs over {index}, but this index of {array} runs over {dimension}.");
    }

    private JobException OutOfRange(Subscript subscript, ModelArray array, ArrayDimension dimension, bool isBefore)
    {
        var index = subscript.Start.Text;
        var end = isBefore ? "first" : "last";
        return Fault(
            subscript.Whole,
            $"Where {index} is {groups[index]}, {subscript.Whole.Text} is out of range: the groups of {array} are {dimension}. "
            + $"Say what holds at that end, as in if({index} == {end}, 0, ...).");
    }

    private Subformula Sum(Term.Sum sum)
    {
        var name = sum.Index.Text;
        var index = IndexNamed(sum.Index);
        if (!taken.Add(name))
        {
            var advice = IndexReader.SecondIndex(name);
            throw Fault(sum.Index, $"The index {name} is already in use here, so a sum cannot run over it. {advice}");
        }

        var outer = groups.GetValueOrDefault(name);
        Subformula? total = null;
        foreach (var group in index.Groups)
        {
            groups[name] = group;
            var part = Run(sum.Body).WithoutWord();
            if (part.IsZero)
            {
                Truncate(part.Start);
            }
            else
            {
                total = total is null ? part : Call(new(Operation.Add), [total, part]);
            }
        }

        taken.Remove(name);
        groups.Remove(name);
        if (outer is not null)
        {
            groups[name] = outer;
        }

        return total ?? Known(terms.Count, 0);
    }

    private Subformula Call(Term.Call call, Subformula[] parts)
    {
        var operation = call.Operation;
        var start = parts[0].Start;
        if (operation.IsComparison() && parts[0].Index is not null)
        {
            (parts[0], parts[1]) = comparison.Resolve(operation, parts[0], parts[1]);
        }
        else if (operation.IsComparison() && parts[1].Index is not null)
        {
            (parts[1], parts[0]) = comparison.Resolve(operation, parts[1], parts[0]);
        }

        if (operation == Operation.If && parts[0] is { IsOfIndices: true, Value: { } condition })
        {
            var kept = condition != 0 ? parts[1] : parts[2];
            Truncate(condition != 0 ? parts[2].Start : terms.Count);
            terms.RemoveRange(start, kept.Start - start);
            return new(start) { Value = kept.Value, IsOfIndices = kept.Value is not null, Fault = parts[0].Fault ?? kept.Fault };
        }

        if (operation is Operation.Multiply or Operation.And && parts.Any(part => part.IsZero))
        {
            return Known(start, 0);
        }

        if (operation == Operation.Or && parts.Any(part => part is { IsOfIndices: true, Value: not 0, Fault: null }))
        {
            return Known(start, 1);
        }

        var (a, b, c) = parts.AsThree();
        var fault = a.Fault ?? c.Fault ?? b.Fault;
        double? value = (a.Value, b.Value, c.Value) is ({ } x, { } y, { } z) ? operation.Apply(x, y, z) : null;
        if (value is { } known && parts.Any(part => part.IsOfIndices))
        {
            return Known(start, known) with { Fault = fault };
        }

        terms.Add(call);
        return new(start) { Value = value, Fault = fault };
    }

    private Subformula OverIndices(Term.OverIndices call)
    {
        var (body, indices) = new FreeIndices(written, names, groups).Of(call);
        var outer = indices.Select(index => groups.GetValueOrDefault(index.Index)).ToList();
        var newlyTaken = indices.Select(index => index.Index).Where(taken.Add).ToList();
        var parts = new List<Subformula>();

        // The rows and the columns of a matrix go in one order, however their indices list the groups.
        foreach (var element in ModelArray.Combinations([.. indices.Select(_ => indices[0].Groups)]))
        {
            Stand(indices, element);
            parts.Add(Run(body));
            FormulaReader.RequireSize(terms.Count / 2, written.Place);
        }

        Stand(indices, outer);
        taken.ExceptWith(newlyTaken);
        var bound = new Term.OfArray(call.Function, indices[0].Index, parts.Count, call.Word.Offset);
        return After(call.Rest.Count == 0 ? [.. parts] : [.. parts, Run(call.Rest)], bound);
    }

    /// <summary>Sets each index at a group, or frees it where that is null.</summary>
    private void Stand(ArrayDimension[] indices, IEnumerable<string?> at)
    {
        foreach (var (index, group) in indices.Zip(at))
        {
            groups.Remove(index.Index);
            if (group is not null)
            {
                groups[index.Index] = group;
            }
        }
    }

    /// <summary><c>effect[weekday]</c>, which is chosen as the model runs.</summary>
    private Subformula ByWeekday(Term.Element element, ModelArray array, int which)
    {
        var (word, days) = (element.Subscripts[which].Whole, array.Dimensions[which]);
        if (days.Groups.Count != 7 || days.Groups[0].StartsWith("sun", StringComparison.OrdinalIgnoreCase))
        {
            throw Fault(word, $"weekday can only choose among seven groups from Monday on, and those of {array} are {days}.");
        }

        Term.Element On(string day) => element with
        {
            Subscripts = [.. element.Subscripts.Select((one, i) => i == which ? new(word with { Text = day }, word, 0) : one)],
        };
        Subformula[] parts = [.. days.Groups.Select(On).Select(Element), Name(word)];
        return After(parts, new Term.OfArray(ArrayFunction.Interpolate, days.Index, days.Groups.Count, word.Offset));
    }

    /// <summary>Adds a term that takes some parts, and whose value is not known here.</summary>
    private Subformula After(Subformula[] parts, Term term)
    {
        terms.Add(term);
        return new(parts[0].Start) { Fault = parts.Select(part => part.Fault).FirstOrDefault(fault => fault is not null) };
    }

    private static bool IsNumber(string group) => double.TryParse(group, NumberStyles.Float, CultureInfo.InvariantCulture, out _);

    private ArrayDimension IndexNamed(Term.Name name) =>
        names.Indices.GetValueOrDefault(name.Text) ?? throw Fault(name, IndexReader.NoIndex(name.Text, names.Indices.Keys));

    private string GroupAt(Term.Name index) => groups.GetValueOrDefault(index.Text) ?? throw Fault(
        index,
        $"The index {index.Text} is left free. Add over it with sum({index.Text}, ...), put it in the entry's name, or name a group.");

    private Subformula Add(Term term)
    {
        terms.Add(term);
        return new(terms.Count - 1);
    }

    /// <summary>Puts a number that follows from the indices in the place of the terms from <paramref name="start"/> on.</summary>
    private Subformula Known(int start, double value)
    {
        Truncate(start);
        return Add(new Term.Number(value)) with { Value = value, IsOfIndices = true };
    }

    private void Truncate(int count) => terms.RemoveRange(count, terms.Count - count);

    private JobException Fault(Term.Name name, string message) => written.Fault(name, message);
}
