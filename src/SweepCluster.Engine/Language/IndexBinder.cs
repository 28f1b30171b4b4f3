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

    // The indices that a sum may not take, because the element or an outer sum has them.
    private readonly HashSet<string> taken;

    private IndexBinder(Formula written, ArrayNames names, Dictionary<string, string> groups, bool areTaken)
    {
        this.written = written;
        this.names = names;
        this.groups = new(groups);
        taken = areTaken ? [.. groups.Keys] : [];
    }

    /// <param name="groups">The group at which each of the element's indices stands.</param>
    /// <param name="areTaken">Whether the entry names these indices itself, so that a sum over one is a mistake.</param>
    public static Formula Bind(Formula written, ArrayNames names, Dictionary<string, string> groups, bool areTaken = true)
    {
        var binder = new IndexBinder(written, names, groups, areTaken);
        return binder.Run(written.Terms).Fault is { } fault ? throw fault : written with { Terms = binder.terms };
    }

    /// <summary>The most operations that a formula has once its sums are written out.</summary>
    public static double Operations(IEnumerable<Term> terms, IReadOnlyDictionary<string, ArrayDimension> indices) =>
        terms.Sum(term => term switch
        {
            Term.Call => 1,
            Term.Sum sum => (Operations(sum.Body, indices) + 1) * (indices.GetValueOrDefault(sum.Index.Text)?.Groups.Count ?? 1),
            _ => 0,
        });

    /// <summary>The group at which each index of an entry's key stands in one of its elements.</summary>
    public static Dictionary<string, string> GroupsOf(string element, string? key, IReadOnlyDictionary<string, ArrayDimension> indices)
    {
        var groups = new Dictionary<string, string>();
        if (key is not null && ElementName.Parse(key) is { } declared && ElementName.Parse(element) is { } named)
        {
            foreach (var (index, group) in declared.Subscripts.Zip(named.Subscripts))
            {
                if (indices.GetValueOrDefault(index)?.PlaceOf(group) >= 0)
                {
                    groups[index] = group;
                }
            }
        }

        return groups;
    }

    public static string SecondIndex(string index) => $"Declare a second index over the same groups, such as {index}2 = \"{index}\".";

    public static string NoIndex(string name, IEnumerable<string> indices) =>
        $"'{name}' is not an index.{Suggestion.For(name, indices)} Indices are declared under [indices].";

    public static string NoGroup(string array, string group, ArrayDimension dimension, IEnumerable<string> indices) =>
        $"'{group}' is neither an index nor a group of {array}.{Suggestion.For(group, dimension.Groups.Concat(indices))} "
        + $"The groups of {dimension.Index} are {dimension}.";

    private Part Run(IEnumerable<Term> postfix)
    {
        var stack = new Stack<Part>();
        foreach (var term in postfix)
        {
            stack.Push(term switch
            {
                Term.Number number => Add(number) with { Value = number.Value },
                Term.Name name => Name(name),
                Term.Group group =>
                    Add(group) with { Word = group.Word, Fault = Fault(group.Word, "A group can only be compared with an index.") },
                Term.Element element => Element(element),
                Term.Count count => Known(terms.Count, IndexNamed(count.Index).Groups.Count),
                Term.Sum sum => Sum(sum),
                Term.Call call => Call(call, Formula.Pop(stack, call.Operation.Arity())),
                _ => throw new InvalidOperationException(),
            });
        }

        return stack.Pop();
    }

    private Part Name(Term.Name name)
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

    private Part Element(Term.Element element)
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
            throw Fault(subscript.Whole, NoGroup(array.ToString(), subscript.Whole.Text, dimension, names.Indices.Keys));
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

    private Part Sum(Term.Sum sum)
    {
        var name = sum.Index.Text;
        var index = IndexNamed(sum.Index);
        if (!taken.Add(name))
        {
            throw Fault(sum.Index, $"The index {name} is already in use here, so a sum cannot run over it. {SecondIndex(name)}");
        }

        var outer = groups.GetValueOrDefault(name);
        Part? total = null;
        foreach (var group in index.Groups)
        {
            groups[name] = group;
            var part = Run(sum.Body).Plain();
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

    private Part Call(Term.Call call, Part[] parts)
    {
        var operation = call.Operation;
        var start = parts[0].Start;
        if (operation.IsComparison())
        {
            (parts[0], parts[1]) = parts[0].Index is null && parts[1].Index is not null
                ? Swapped(Compared(operation, parts[1], parts[0]))
                : Compared(operation, parts[0], parts[1]);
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

        var fault = parts[0].Fault ?? parts[^1].Fault ?? parts[parts.Length / 2].Fault;
        double? value = parts.All(part => part.Value is not null)
            ? operation.Apply(parts[0].Value!.Value, parts[parts.Length / 2].Value!.Value, parts[^1].Value!.Value)
            : null;
        if (value is { } known && parts.Any(part => part.IsOfIndices))
        {
            return Known(start, known) with { Fault = fault };
        }

        terms.Add(call);
        return new(start) { Value = value, Fault = fault };
    }

    /// <summary>Gives a group that is compared with an index its place among that index's groups.</summary>
    private (Part, Part) Compared(Operation comparison, Part left, Part right)
    {
        if (left.Index is not { } index)
        {
            return (left, right);
        }

        (Part, Part) Places(int mine, int other) =>
            (left with { Value = mine + 1, Fault = null }, right with { Value = other + 1, Fault = null });

        var group = groups[index.Index];
        if (right.Index is { } second)
        {
            var common = index.Groups.Count >= second.Groups.Count ? index : second;
            return common.PlaceOf(group) is >= 0 and var mine && common.PlaceOf(groups[second.Index]) is >= 0 and var other
                ? Places(mine, other)
                : throw Fault(right.Word!, $"{index.Index} and {second.Index} run over different groups, so they cannot be compared.");
        }

        if (right.Word is { } word)
        {
            var isScalar = terms[right.Start] is Term.Name && names.IsScalar(word.Text);
            return (index.Find(word.Text), isScalar) switch
            {
                ( < 0, true) => (left, right),
                ( < 0, false) => throw Fault(word, $"'{word.Text}' is not a group of {index.Index}, whose groups are {index}."),
                (_, true) => throw Fault(word, $"{word.Text} names both a group and a value. Write the group in quotes: '{word.Text}'."),
                var (place, _) => Places(index.PlaceOf(group), place),
            };
        }

        // A group such as 0-4 reads as a subtraction, and the comparison would then never hold.
        var isEquality = comparison is Operation.Equal or Operation.NotEqual;
        if (right is { IsOfIndices: false, Value: { } number }
            && (number < 0 || (isEquality && (number < 1 || number > index.Groups.Count))))
        {
            throw Fault(
                left.Word!,
                $"{index.Index} counts from 1 to {index.Groups.Count}, and is compared with {number}."
                + (index.IsCounted ? "" : $" A group is written in quotes, as in {index.Index} == '{index.Groups[0]}'."));
        }

        return (left, right);
    }

    private static (Part, Part) Swapped((Part First, Part Second) pair) => (pair.Second, pair.First);

    private static bool IsNumber(string group) => double.TryParse(group, NumberStyles.Float, CultureInfo.InvariantCulture, out _);

    private ArrayDimension IndexNamed(Term.Name name) =>
        names.Indices.GetValueOrDefault(name.Text) ?? throw Fault(name, NoIndex(name.Text, names.Indices.Keys));

    private string GroupAt(Term.Name index) => groups.GetValueOrDefault(index.Text) ?? throw Fault(
        index,
        $"The index {index.Text} is left free. Add over it with sum({index.Text}, ...), put it in the entry's name, or name a group.");

    private Part Add(Term term)
    {
        terms.Add(term);
        return new(terms.Count - 1);
    }

    /// <summary>Puts a number that follows from the indices in the place of the terms from <paramref name="start"/> on.</summary>
    private Part Known(int start, double value)
    {
        Truncate(start);
        return Add(new Term.Number(value)) with { Value = value, IsOfIndices = true };
    }

    private void Truncate(int count) => terms.RemoveRange(count, terms.Count - count);

    private JobException Fault(Term.Name name, string message) => written.Fault(name, message);

    /// <summary>A part of the formula, whose terms run from <paramref name="Start"/> to those of the next part.</summary>
    private sealed record Part(int Start)
    {
        /// <summary>Its value, if it names nothing but indices.</summary>
        public double? Value { get; init; }

        /// <summary>Whether it has a <see cref="Value"/> that follows from an index.</summary>
        public bool IsOfIndices { get; init; }

        /// <summary>The one word of which it consists, which a comparison may read as a group.</summary>
        public Term.Name? Word { get; init; }

        /// <summary>The index that this word names.</summary>
        public ArrayDimension? Index { get; init; }

        /// <summary>What is wrong with it, unless it is dropped or a comparison gives it a meaning.</summary>
        public JobException? Fault { get; init; }

        public bool IsZero => this is { IsOfIndices: true, Value: 0, Fault: null };

        public Part Plain() => this with { Word = null, Index = null };
    }
}
