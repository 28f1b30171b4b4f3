using SweepCluster.Engine.Jobs;
using Tomlyn;
using Tomlyn.Syntax;

namespace SweepCluster.Inputs.Toml;

/// <summary>Builds sections from a syntax tree, refusing any key or table that is given twice.</summary>
internal sealed class TomlTree(TomlSource source)
{
    private readonly HashSet<TomlSection> declared = [];
    private readonly HashSet<List<TomlValue>> tableArrays = [];

    public TomlSection Build(DocumentSyntax document)
    {
        var root = new TomlSection(source, "the file's top level", 0);
        Fill(root, document.KeyValues);
        foreach (var table in document.Tables)
        {
            Fill(Declare(root, table), table.Items);
        }

        return root;
    }

    private TomlSection Declare(TomlSection root, TableSyntaxBase table)
    {
        var path = Parts(table.Name!);
        var parent = Descend(root, path);
        var (name, at) = path[^1];
        var dotted = string.Join('.', path.Select(part => part.Name));
        var existing = parent.Find(name);
        if (table is TableArraySyntax)
        {
            if (existing is null)
            {
                existing = new(source, name, at, at, new List<TomlValue>());
                parent.Add(existing);
                tableArrays.Add((List<TomlValue>)existing.Content);
            }

            var items = existing.Content is List<TomlValue> list && tableArrays.Contains(list) ? list : throw GivenTwice(existing, at);
            items.Add(new(source, name, at, at, new TomlSection(source, $"[[{dotted}]]", at)));
            return items[^1].AsSection();
        }

        if (existing is null)
        {
            existing = new(source, name, at, at, new TomlSection(source, $"[{dotted}]", at));
            parent.Add(existing);
        }

        return existing.Content is TomlSection section && declared.Add(section) ? section : throw GivenTwice(existing, at);
    }

    private void Fill(TomlSection section, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            var path = Parts(pair.Key!);
            var parent = Descend(section, path);
            var (name, at) = path[^1];
            if (parent.Find(name) is { } existing)
            {
                throw GivenTwice(existing, at);
            }

            parent.Add(Value(name, at, pair.Value!));
        }
    }

    /// <summary>The section that holds the last part of a dotted key. An array of tables stands for its latest table.</summary>
    private TomlSection Descend(TomlSection section, List<(string Name, int Offset)> path)
    {
        foreach (var (name, at) in path.SkipLast(1))
        {
            var next = section.Find(name);
            if (next is null)
            {
                next = new(source, name, at, at, new TomlSection(source, $"'{name}'", at));
                section.Add(next);
            }

            section = next.Content switch
            {
                TomlSection inner => inner,
                List<TomlValue> items when tableArrays.Contains(items) => items[^1].AsSection(),
                _ => throw GivenTwice(next, at),
            };
        }

        return section;
    }

    private TomlValue Value(string key, int keyOffset, ValueSyntax syntax)
    {
        var at = syntax.Span.Offset;
        object content = syntax switch
        {
            StringValueSyntax text => text.Value ?? "",
            IntegerValueSyntax whole => whole.Value,
            FloatValueSyntax real => real.Value,
            BooleanValueSyntax truth => truth.Value,
            DateTimeValueSyntax { Value.Kind: TomlDateTimeKind.LocalDate } day => DateOnly.FromDateTime(day.Value.DateTime.DateTime),
            DateTimeValueSyntax time => time.Value,
            ArraySyntax list => list.Items.Select(item => Value(key, item.Value!.Span.Offset, item.Value)).ToList(),
            _ => Inline(key, (InlineTableSyntax)syntax),
        };
        return new(source, key, keyOffset, at, content);
    }

    private TomlSection Inline(string key, InlineTableSyntax table)
    {
        var section = new TomlSection(source, $"'{key}'", table.Span.Offset);
        declared.Add(section);
        Fill(section, table.Items.Select(item => item.KeyValue!));
        return section;
    }

    private List<(string Name, int Offset)> Parts(KeySyntax key)
    {
        if (key.DotKeys.ChildrenCount >= TomlFile.MaxDepth)
        {
            throw source.Error(key.Span.Offset, TomlFile.TooDeep);
        }

        return [Part(key.Key!), .. key.DotKeys.Select(dotted => Part(dotted.Key!))];
    }

    private (string Name, int Offset) Part(BareKeyOrStringValueSyntax part)
    {
        var name = (part is BareKeySyntax bare ? bare.Key?.Text : ((StringValueSyntax)part).Value) ?? "";
        return name.Length <= Limits.NameLength
            ? (name, part.Span.Offset)
            : throw source.Error(part.Span.Offset, $"This key is longer than the limit of {Limits.NameLength} characters.");
    }

    private InputException GivenTwice(TomlValue first, int offset) =>
        source.Error(offset, $"'{first.Key}' is given twice: here and on line {first.Line}. Keep one.");
}
