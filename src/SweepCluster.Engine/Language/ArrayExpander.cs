using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>Gives each element of an array an entry of its own. Formulas stay as they are written, for <see cref="IndexBinder"/>.</summary>
internal sealed class ArrayExpander(IReadOnlyDictionary<string, ArrayDimension> indices)
{
    /// <summary>So few elements take no memory to speak of, and their operations are counted later with all the others.</summary>
    private const int FewNames = 10_000;

    private readonly Dictionary<(JobPart Part, string Array), ElementName> declared = [];
    private double names;
    private double operations;

    /// <summary>A model that has nothing to expand is given back itself.</summary>
    public static ModelDefinition Expand(ModelDefinition model)
    {
        var all = new ArrayExpander(IndexReader.Read(model));
        var parameters = all.Plan(model.Parameters, JobPart.Parameter, one => (one.Name, one.Array));
        var inputs = all.Plan(model.Inputs, JobPart.Input, one => (one.Name, one.Array));
        var lets = all.Plan(model.Lets, JobPart.Let, one => (one.Name, one.Array));
        var states = all.Plan(model.States, JobPart.State, one => (one.Name, one.Array));
        var transitions = all.Plan(model.Transitions, JobPart.Transition, one => (one.Name, one.Array));
        var outputs = all.Plan(model.Outputs, JobPart.Output, one => (one.Name, one.Array));
        var events = all.Plan(model.Events, JobPart.Event, one => (one.Name, one.Array));
        var hasKeys = parameters.HasKeys || inputs.HasKeys || lets.HasKeys || states.HasKeys || outputs.HasKeys || events.HasKeys
            || transitions.HasKeys || model.Events.Any(jump => jump.Changes.Any(change => IsKey((change.State, change.Array))));
        if (!hasKeys)
        {
            return model;
        }

        if (all.names > FewNames)
        {
            all.CountOperations(parameters, one => one.Default, "default");
            all.CountOperations(lets, one => one.Formula, null);
            all.CountOperations(states, one => one.Initial, "initial");
            all.CountOperations(states, one => one.Change.Length == 0 ? null : one.Change, "change");
            all.CountOperations(transitions, one => one.Rate, "rate");
            all.CountOperations(outputs, one => one.Value, "value");
        }

        return model with
        {
            Parameters = parameters.Expand((one, name) => one with { Name = name, Array = one.Name }),
            Inputs = inputs.Expand((one, name) => one with { Name = name, Array = one.Name }),
            Lets = lets.Expand((one, name) => one with { Name = name, Array = one.Name }),
            States = states.Expand((one, name) => one with { Name = name, Array = one.Name }),
            Transitions = transitions.Expand((one, name) => one with { Name = name, Array = one.Name }),
            Outputs = outputs.Expand((one, name) => one with { Name = name, Array = one.Name }),
            Events = [.. events.Expand((one, name) => one with { Name = name, Array = one.Name }).Select(all.WithChanges)],
        };
    }

    private static bool IsKey((string Name, string? Array) entry) => entry.Array is null && entry.Name.Contains('[');

    private Entries<T> Plan<T>(IReadOnlyList<T> entries, JobPart part, Func<T, (string Name, string? Array)> nameOf)
    {
        var keys = entries.Select(nameOf).Select(entry => IsKey(entry) ? ReadKey(entry.Name, new(part, entry.Name)) : null).ToArray();
        Count(keys.Count(key => key is null), new(JobPart.Model));
        foreach (var array in keys.OfType<Key>().GroupBy(key => key.Name.Array))
        {
            var whole = array.FirstOrDefault(key => key.NamedGroups == 0) ?? throw NoIndex(array.First());
            declared[(part, array.Key)] = whole.Name;
            Count(whole.Elements, whole.Place);
            foreach (var key in array.Where(key => key != whole))
            {
                Require.That(key.NamedGroups > 0, key.Place, $"The array {array.Key} is already declared, as {whole.Name}.");
                whole.Exceptions.Add(Within(key, whole.Name));
                Count(key.Elements, key.Place);
            }
        }

        return new(entries, keys);
    }

    private Key ReadKey(string text, JobPlace place)
    {
        Require.Name(text, place);
        var name = ElementName.Parse(text)
            ?? throw new JobException(place, $"'{text}' cannot be a name. An array is written as S[a] or contacts[a, b].");
        Require.That(name.Subscripts.Count <= Limits.ArrayIndices, place, $"An array may have {Limits.ArrayIndices} indices at most.");
        foreach (var twice in name.Subscripts.Where(indices.ContainsKey).CountBy(index => index).Where(index => index.Value > 1))
        {
            throw new JobException(place, $"{name} has the index {twice.Key} twice. {IndexReader.SecondIndex(twice.Key)}");
        }

        IReadOnlyList<string>[] choices = [.. name.Subscripts.Select(one => indices.GetValueOrDefault(one)?.Groups ?? [one])];
        return new(name, place, choices, name.Subscripts.Count(one => !indices.ContainsKey(one)));
    }

    private JobException NoIndex(Key key)
    {
        var unknown = key.Name.Subscripts.First(one => !indices.ContainsKey(one));
        return new(key.Place, indices.Values.FirstOrDefault(index => index.Find(unknown) >= 0) is { } owner
            ? $"{key.Name} is a part of an array that is not declared. Add an entry for the whole, with {owner.Index} for {unknown}."
            : IndexReader.NoIndex(unknown, indices.Keys));
    }

    /// <summary>Checks that a key lies within its array, and spells out <c>first</c> and <c>last</c>.</summary>
    private Key Within(Key key, ElementName array)
    {
        Require.That(key.Choices.Length == array.Subscripts.Count, key.Place, $"{key.Name} does not have the shape of {array}.");
        foreach (var (place, dimension) in array.Subscripts.Select(index => indices[index]).Index())
        {
            key.Choices[place] =
            [
                .. key.Choices[place].Select(group => dimension.Find(group) is >= 0 and var found
                    ? dimension.Groups[found]
                    : throw new JobException(key.Place, IndexReader.NoGroup(array.ToString(), group, dimension, indices.Keys))),
            ];
        }

        return key;
    }

    // An event's own indices hold in the names of the states that it changes, and any other index runs over its groups.
    private Jump WithChanges(Jump jump)
    {
        var own = IndexReader.GroupsIn(jump.Name, jump.Array, indices);
        var changes = new List<StateJump>();
        foreach (var change in jump.Changes)
        {
            if (!IsKey((change.State, change.Array)))
            {
                changes.Add(change);
                continue;
            }

            var key = ReadKey(change.State, new(JobPart.Event, jump.Array ?? jump.Name, change.State));
            foreach (var (place, index) in key.Name.Subscripts.Index().Where(index => own.ContainsKey(index.Item)))
            {
                key.Choices[place] = [own[index]];
            }

            key = declared.TryGetValue((JobPart.State, key.Name.Array), out var array) ? Within(key, array) : key;
            Count(key.Elements, key.Place);
            changes.AddRange(key.Names.Select(name => change with { State = name, Array = change.State }));
        }

        return jump with { Changes = changes };
    }

    private void Count(double more, JobPlace place)
    {
        names += more;
        Require.That(
            names <= Limits.ModelNames,
            place,
            $"A model may have {Limits.ModelNames:N0} names at most, counting each element of an array, and this has {names:N0} or more.");
    }

    /// <summary>Refuses a model whose arrays alone have too many operations, before their elements are made.</summary>
    private void CountOperations<T>(Entries<T> entries, Func<T, string?> formulaOf, string? field)
    {
        foreach (var (key, entry) in entries.Wholes)
        {
            var elements = key.Elements - key.Exceptions.Sum(exception => exception.Elements);
            if (elements > 0 && formulaOf(entry) is { } text)
            {
                var place = key.Place with { Key = field };
                operations += elements * FormulaReader.CountOperations(FormulaParser.Parse(text, place).Terms, indices);
                FormulaReader.RequireSize(operations, place);
            }
        }
    }

    /// <summary>The name of an entry that stands for elements.</summary>
    /// <param name="Choices">The groups over which each subscript runs.</param>
    /// <param name="NamedGroups">How many of the subscripts are groups, and not indices.</param>
    private sealed record Key(ElementName Name, JobPlace Place, IReadOnlyList<string>[] Choices, int NamedGroups)
    {
        /// <summary>The entries that take the place of this one for some of its elements.</summary>
        public List<Key> Exceptions { get; } = [];

        public double Elements => Choices.Aggregate(1.0, (product, groups) => product * groups.Count);

        public IEnumerable<string> Names =>
            ModelArray.Combinations(Choices).Select(groups => (Name with { Subscripts = groups }).ToString());
    }

    /// <summary>One section's entries, checked and counted, with the key of each that has one.</summary>
    private sealed class Entries<T>(IReadOnlyList<T> entries, Key?[] keys)
    {
        public bool HasKeys => keys.Any(key => key is not null);

        /// <summary>The entries that declare an array.</summary>
        public IEnumerable<(Key Key, T Entry)> Wholes => keys.Zip(entries).Where(pair => pair.First is { NamedGroups: 0 })!;

        public List<T> Expand(Func<T, string, T> element)
        {
            var entryOf = keys.Zip(entries).Where(pair => pair.First is not null).ToDictionary(pair => pair.First!, pair => pair.Second);
            var expanded = new List<T>();
            foreach (var (key, entry) in keys.Zip(entries))
            {
                if (key is null)
                {
                    expanded.Add(entry);
                }
                else if (key.NamedGroups == 0)
                {
                    var exceptions = ExceptionsOf(key);
                    expanded.AddRange(key.Names.Select(name => element(entryOf[exceptions.GetValueOrDefault(name, key)], name)));
                }
            }

            return expanded;
        }

        // The entry that names more groups wins.
        private static Dictionary<string, Key> ExceptionsOf(Key whole)
        {
            var winners = new Dictionary<string, Key>();
            foreach (var key in whole.Exceptions.OrderByDescending(key => key.NamedGroups))
            {
                foreach (var name in key.Names)
                {
                    if (!winners.TryAdd(name, key) && winners[name].NamedGroups == key.NamedGroups)
                    {
                        throw new JobException(
                            key.Place, $"Both {winners[name].Name} and {key.Name} give {name}. Give it one entry of its own.");
                    }
                }
            }

            return winners;
        }
    }
}
